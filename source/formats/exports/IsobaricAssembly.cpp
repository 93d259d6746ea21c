#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "TableAssembly.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"

namespace preciquant::exports {
namespace {

class IsobaricAssembly final : public TableAssembly {
 public:
  explicit IsobaricAssembly(Summary& summary) : TableAssembly(summary) {
    table_.identifications.keepsProteinListsApart = true;
  }

  void add(const Reading& reading) override { addReporter(reading, spectrumOf(reading)); }

  IonTable finish() override {
    nameNumberedChannels();
    sortColumns();
    table_.groupMeasurements(spectrumOfMeasurement_);
    for (IonIndex ion = 0; ion < table_.ions.size(); ++ion) identify(ion, spectra_[ion].peptide, spectra_[ion].qValue);
    screen_.report(summary_);
    return std::move(table_);
  }

 private:
  struct Spectrum {
    PeptideIndex peptide;
    double qValue;
    MeasurementIndex last = noIndex;
    bool isDisputed = false;
  };

  /// One spelling for all aliases of a channel.
  const std::string& channelName(std::string_view text) {
    if (text.ends_with(".0") && parseDouble(text))
      text.remove_suffix(2);  // A number that has passed through a data frame.
    if (const auto known = nameOfText_.find(text); known != nameOfText_.end()) return known->second;
    const std::string& name =
        nameOfKey_.try_emplace(channelKey(text), reporterName(text).value_or(std::string(text))).first->second;
    return nameOfText_[std::string(text)] = name;
  }

  /// Some programs give a channel only its number in the kit, which is the design's `Label`.
  void nameNumberedChannels() {
    std::vector<double> numbers;
    for (const Column& column : table_.columns) {
      const std::string key = looseName(column.channel);
      numbers.push_back(parseDouble(key.starts_with("channel") ? key.substr(7) : key).value_or(missing));
    }
    const int offset = std::ranges::count(numbers, 0) > 0 ? 1 : 0;
    for (std::size_t c = 0; c < numbers.size(); ++c) {
      if (numbers[c] >= 0 && numbers[c] < 100) table_.columns[c].label = static_cast<int>(numbers[c]) + offset;
    }
  }

  /// A table of peptides has no spectra, and its rows stand in for them.
  static std::string nameOf(const Reading& row) {
    return row.spectrum.empty() ? "line=" + std::to_string(row.line) : std::string(row.spectrum);
  }

  IonIndex spectrumOf(const Reading& row) {
    if (std::tuple(row.table, row.line, row.run) == lastRow_) return lastSpectrum_;
    key_.assign(std::to_string(row.run->index)).append(1, ' ').append(nameOf(row));
    if (row.table->dialect().timeTellsSpectraApart) appendExact(key_ += ' ', row.rt);
    const auto [index, isNew] = spectrumKeys_.add(key_);
    if (isNew) {
      table_.ions.push_back({0, row.rt, row.mz, row.charge, row.purity, nameOf(row)});
      spectra_.push_back({row.peptide, row.qValue});
    } else if (row.peptide != spectra_[index].peptide && !spectra_[index].isDisputed) {
      mergeHits(row, spectra_[index], row.peptide);
    }
    lastRow_ = {row.table, row.line, row.run};
    return lastSpectrum_ = index;
  }

  /// A spectrum may be repeated for each of its proteins, but it has one sequence.
  void mergeHits(const Reading& row, Spectrum& spectrum, PeptideIndex other) {
    PeptideIndex& known = spectrum.peptide;
    Identifications& identifications = table_.identifications;
    if (known == noIndex || other == noIndex ||
        identifications.peptides[known].sequence != identifications.peptides[other].sequence) {
      if (row.table->dialect().rows == RowKind::Spectra) {
        known = noIndex;
        spectrum.isDisputed = true;
        return summary_.dropped("identifications of spectra that have two sequences", 1);
      }
      row.fail("spectrum " + inQuotes(nameOf(row)) +
               " has another sequence in an earlier row. Keep only each spectrum's best hit.");
    }
    Peptide merged = identifications.peptides[known];
    merged.proteins.insert(merged.proteins.end(), identifications.peptides[other].proteins.begin(),
                           identifications.peptides[other].proteins.end());
    known = identifications.addPeptide(merged.sequence, merged.proteins);
  }

  void addReporter(const Reading& row, IonIndex spectrum) {
    const std::string& channel = channelName(row.channel);
    Measurements& all = table_.measurements;
    const ColumnIndex column = columnFor(*row.run, channel, row.sample);
    const double intensity = screen_(row.intensity);
    for (MeasurementIndex m = spectra_[spectrum].last; m != noIndex; m = previous_[m]) {
      if (all.column[m] != column) continue;
      if (all.intensity[m] == intensity || (isMissing(intensity) && isMissing(all.intensity[m])))
        return summary_.dropped("reporter intensities that repeat another row's", 1);
      row.fail("spectrum " + inQuotes(nameOf(row)) + " already has another intensity for channel " + inQuotes(channel) +
               ".");
    }
    previous_.push_back(std::exchange(spectra_[spectrum].last, toIndex(all.size())));
    spectrumOfMeasurement_.push_back(spectrum);
    all.add(column, intensity, table_.ions[spectrum].rt, missing);
  }

  std::vector<Spectrum> spectra_;
  std::vector<IonIndex> spectrumOfMeasurement_;
  std::vector<MeasurementIndex> previous_;  ///< Of the same spectrum.
  Dictionary spectrumKeys_;
  TextMap<std::string> nameOfText_;
  TextMap<std::string> nameOfKey_;
  std::string key_;
  std::tuple<const RowParser*, std::size_t, const StatedRun*> lastRow_;
  IonIndex lastSpectrum_ = 0;
};

}  // namespace

std::unique_ptr<TableAssembly> isobaricAssembly(Summary& summary) {
  return std::make_unique<IsobaricAssembly>(summary);
}

}  // namespace preciquant::exports
