#include <map>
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

  void addRow(MeasurementRows& row) override {
    const IonIndex spectrum = spectrumOf(row);
    if (row.has(Field::Channel))
      addReporter(row, spectrum, channelName(row.name(Field::Channel)), row.number(Field::Intensity));
    for (const auto& [channel, index] : row.wideColumns())
      addReporter(row, spectrum, channelName(channel), row.reader().number(index));
  }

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
    if (text.ends_with(".0")) text.remove_suffix(2);  // A number that has passed through a data frame.
    if (const auto known = nameOfText_.find(text); known != nameOfText_.end()) return known->second;
    const std::string& name =
        nameOfKey_.try_emplace(channelKey(text), reporterName(text).value_or(std::string(text))).first->second;
    return nameOfText_[std::string(text)] = name;
  }

  /// Some programs give a channel only its number in the kit, which is the design's `Label`.
  void nameNumberedChannels() {
    for (Column& column : table_.columns) {
      const std::string key = looseName(column.channel);
      const auto number = parseDouble(key.starts_with("channel") ? key.substr(7) : key);
      if (number && *number >= 1 && *number < 100) column.label = static_cast<int>(*number);
    }
  }

  IonIndex spectrumOf(MeasurementRows& row) {
    const PeptideIndex peptide = row.peptide(table_.identifications);
    key_.assign(row.name(Field::Run)).append(1, '\0').append(row.name(Field::Spectrum));
    if (row.dialect().timeTellsSpectraApart) key_.append(1, '\0').append(row.text(Field::Rt));
    const auto [index, isNew] = spectrumKeys_.add(key_);
    if (isNew) {
      table_.ions.push_back({0, row.number(Field::Rt), row.number(Field::Mz), row.charge(), row.number(Field::Purity),
                             std::string(row.name(Field::Spectrum))});
      spectra_.push_back({peptide, row.number(Field::QValue)});
    } else if (peptide != spectra_[index].peptide && !spectra_[index].isDisputed) {
      mergeHits(row, spectra_[index], peptide);
    }
    return index;
  }

  /// A spectrum may be repeated for each of its proteins, but it has one sequence.
  void mergeHits(const MeasurementRows& row, Spectrum& spectrum, PeptideIndex other) {
    PeptideIndex& known = spectrum.peptide;
    Identifications& identifications = table_.identifications;
    if (known == noIndex || other == noIndex ||
        identifications.peptides[known].sequence != identifications.peptides[other].sequence) {
      if (row.dialect().rows == RowKind::Spectra) {
        known = noIndex;
        spectrum.isDisputed = true;
        return summary_.dropped("identifications of spectra that have two sequences", 1);
      }
      row.reader().fail("spectrum " + inQuotes(row.name(Field::Spectrum)) +
                        " has another sequence in an earlier row. Keep only each spectrum's best hit.");
    }
    Peptide merged = identifications.peptides[known];
    merged.proteins.insert(merged.proteins.end(), identifications.peptides[other].proteins.begin(),
                           identifications.peptides[other].proteins.end());
    known = identifications.addPeptide(merged.sequence, merged.proteins);
  }

  void addReporter(const MeasurementRows& row, IonIndex spectrum, const std::string& channel, double value) {
    Measurements& all = table_.measurements;
    const ColumnIndex column = columnFor(row.name(Field::Run), channel);
    const double intensity = screen_(value);
    for (MeasurementIndex m = spectra_[spectrum].last; m != noIndex; m = previous_[m]) {
      if (all.column[m] != column) continue;
      if (all.intensity[m] == intensity || (isMissing(intensity) && isMissing(all.intensity[m])))
        return summary_.dropped("reporter intensities that repeat another row's", 1);
      row.reader().fail("spectrum " + inQuotes(row.name(Field::Spectrum)) +
                        " already has another intensity for channel " + inQuotes(channel) + ".");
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
};

}  // namespace

std::unique_ptr<TableAssembly> isobaricAssembly(Summary& summary) {
  return std::make_unique<IsobaricAssembly>(summary);
}

}  // namespace preciquant::exports
