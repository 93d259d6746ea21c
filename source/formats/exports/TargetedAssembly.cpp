#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>

#include "PrecursorForms.h"
#include "TableAssembly.h"
#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"

namespace preciquant::exports {
namespace {

class TargetedAssembly final : public TableAssembly {
 public:
  TargetedAssembly(bool keepsPrecursorTraces, Summary& summary)
      : TableAssembly(summary), keepsPrecursorTraces_(keepsPrecursorTraces) {}

  void add(const Reading& reading) override {
    const RowParser& table = *reading.table;
    const bool isOfPrecursors =
        table.dialect().acquisition == Acquisition::LabelFree && table.dialect().rows != RowKind::Transitions;
    if (reading.peptide == noIndex && isOfPrecursors) return summary_.dropped("rows with no sequence", 1);
    if (reading.peptide == noIndex) reading.fail("the peptide is missing.");
    if (reading.channel.empty() && table.has(Field::Label))
      reading.fail("column " + inQuotes(table.headingOf(Field::Label)) + ": the cell is empty.");
    if (sources_.size() == 0 || sources_[source_] != table.path()) source_ = sources_.add(table.path()).index;
    Area area{.run = reading.run,
              .line = reading.line,
              .value = reading.intensity,
              .rt = reading.rt,
              .precursorMz = reading.mz,
              .productMz = reading.productMz,
              .peptide = reading.peptide,
              .charge = reading.charge,
              .fragment = fragmentOf(reading),
              .source = source_,
              .mayRepeat = isOfPrecursors,
              .repeatsAdd = table.dialect().rows == RowKind::Signals};
    if (table.has(Field::Ratio)) {
      table_.hasOnlyRatios = true;
      area.label = labels_.add("light").index;
      areas_.push_back(area);
      area.label = labels_.add("heavy").index;
      area.value = 1;
    } else if (!reading.channel.empty()) {
      const auto [spelling, isNew] = labelSpellings_.add(reading.channel);
      if (isNew) labelOfSpelling_.push_back(labels_.add(lowerCase(reading.channel)).index);
      area.label = labelOfSpelling_[spelling];
    }
    areas_.push_back(area);
  }

  void expect(std::size_t count) override {
    if (const std::size_t room = roomFor(count, areas_.size(), areas_.capacity()); room > 0) reserveLarge(areas_, room);
  }

  IonTable finish() override {
    separateForms();
    if (!keepsPrecursorTraces_) dropPrecursorTraces();
    measure(locate(interpretLabels()));
    areas_ = std::vector<Area>();
    for (Column& column : table_.columns) column.label = column.channel == "light" ? 1 : 2;
    sortColumns();
    table_.completeIons();
    for (IonIndex ion = 0; ion < table_.ions.size(); ++ion) {
      if (table_.first[ion] < table_.first[ion + 1]) identify(ion, peptides_[ion], missing);
    }
    screen_.report(summary_);
    return std::move(table_);
  }

 private:
  struct Area {
    const StatedRun* run;
    std::size_t line;
    double value;
    double rt;
    double precursorMz;
    double productMz;
    PeptideIndex peptide;
    int charge;
    std::uint32_t fragment;
    std::uint32_t label = noIndex;
    std::uint32_t source;
    bool mayRepeat;   ///< It is from a search, and not from an assay.
    bool repeatsAdd;  ///< They are other features, and not other spectra of one.
  };
  enum class Channel { Light, Heavy, Unused };
  /// For each area. One that is not used has no transition.
  struct Cells {
    std::vector<IonIndex> transition;
    std::vector<ColumnIndex> column;
  };

  std::uint32_t fragmentOf(const Reading& reading) {
    name_ = reading.fragment.empty() ? "precursor" : reading.fragment;
    if (!reading.loss.empty() && reading.loss != "noloss") name_.append("-").append(reading.loss);
    if (reading.productCharge != 0) (name_ += '_') += std::to_string(reading.productCharge);
    if (std::abs(reading.voltage) > 0) name_ += " at " + formatNumber(reading.voltage) + " V";
    return fragments_.add(name_).index;
  }

  Cells locate(const std::vector<Channel>& channelOfLabel) {
    Cells cells{largeArray<IonIndex>(areas_.size()), largeArray<ColumnIndex>(areas_.size())};
    using Key = std::tuple<PeptideIndex, int, std::uint32_t>;
    std::unordered_map<Key, IonIndex, boost::hash<Key>> known;
    std::vector<std::array<ColumnIndex, 2>> columnsOfRun;
    for (std::size_t a = 0; a < areas_.size(); ++a) {
      const Area& area = areas_[a];
      const auto [entry, isNew] = known.try_emplace({area.peptide, area.charge, area.fragment});
      if (isNew) entry->second = transitionOf(area);
      if (area.run->index >= columnsOfRun.size()) columnsOfRun.resize(area.run->index + 1, {noIndex, noIndex});
      auto& [light, heavy] = columnsOfRun[area.run->index];
      const Channel channel = channelOfLabel[area.label];
      if (light == noIndex) light = columnFor(*area.run, "light");
      if (heavy == noIndex && channel == Channel::Heavy) heavy = columnFor(*area.run, "heavy");
      cells.transition[a] = channel == Channel::Unused ? noIndex : entry->second;
      cells.column[a] = channel == Channel::Heavy ? heavy : light;
    }
    return cells;
  }

  /// An area whose cell has an earlier one.
  struct Repeat {
    std::uint32_t area;
    std::uint32_t earlier;
  };

  /// Takes the repeats out of the cells, and returns them in the order of the input.
  std::vector<Repeat> takeRepeats(Cells& cells) const {
    constexpr std::size_t parts = 16;
    const Buckets ofTransition(table_.ions.size(), cells.transition);
    std::vector<std::vector<Repeat>> found(ofTransition.size());
    parallelBlocks(ofTransition.size(), ofTransition.size() / parts + 1, [&](std::size_t begin, std::size_t end) {
      std::vector<std::uint32_t> firstOfColumn(table_.columns.size(), noIndex);
      for (std::size_t transition = begin; transition < end; ++transition) {
        for (const std::uint32_t a : ofTransition[transition]) {
          std::uint32_t& first = firstOfColumn[cells.column[a]];
          if (first == noIndex) first = a;
          if (first != a) found[transition].push_back({a, first});
        }
        for (const std::uint32_t a : ofTransition[transition]) firstOfColumn[cells.column[a]] = noIndex;
      }
    });
    std::vector<Repeat> repeats;
    for (const std::vector<Repeat>& own : found) repeats.insert(repeats.end(), own.begin(), own.end());
    std::ranges::sort(repeats, {}, &Repeat::area);
    for (const Repeat repeat : repeats) cells.transition[repeat.area] = noIndex;
    return repeats;
  }

  /// Makes one measurement of each cell's areas.
  void measure(Cells cells) {
    const std::vector<Repeat> repeats = takeRepeats(cells);
    const Buckets ofTransition(table_.ions.size(), cells.transition);
    const std::vector<std::uint32_t>& areaOf = ofTransition.items();
    table_.first = ofTransition.offsets();
    Measurements& all = table_.measurements;
    all.column = largeArray<ColumnIndex>(areaOf.size());
    for (std::vector<double>* values : {&all.intensity, &all.rt, &all.mz}) *values = largeArray<double>(areaOf.size());
    std::vector<bool> isLight;
    for (const Column& column : table_.columns) isLight.push_back(column.channel == "light");
    parallelFor(ofTransition.size(), [&](std::size_t transition) {
      for (MeasurementIndex m = table_.first[transition]; m < table_.first[transition + 1]; ++m) {
        const Area& area = areas_[areaOf[m]];
        all.column[m] = cells.column[areaOf[m]];
        std::tie(all.intensity[m], all.rt[m], all.mz[m]) = std::tie(area.value, area.rt, area.productMz);
        if (isLight[all.column[m]]) table_.ions[transition].mz = area.precursorMz;
      }
    });
    for (double& intensity : all.intensity) intensity = screen_(intensity);
    for (const auto [area, earlier] : repeats) {
      const IonIndex transition = cells.transition[earlier];
      const std::span own = ofTransition[transition];
      const std::size_t m = table_.first[transition] + (std::ranges::lower_bound(own, earlier) - own.begin());
      mergeRepeat(areas_[area], areas_[earlier],
                  "the " + table_.columns[all.column[m]].channel + " transition " + inQuotes(transitions_[transition]),
                  all.intensity[m]);
    }
  }

  void mergeRepeat(const Area& area, const Area& earlier, const std::string& what, double& intensity) {
    if (area.value == earlier.value || (isMissing(area.value) && isMissing(earlier.value)))
      return summary_.dropped("rows that repeat another's run, transition and area", 1);
    if (!area.mayRepeat) {
      throw MalformedInput(std::string(sources_[area.source]), area.line,
                           what + " of run " + inQuotes(area.run->name) + " already has a row, on line " +
                               std::to_string(earlier.line) + ". " + std::string(duplicateAdvice));
    }
    const double value = screen_(area.value);
    summary_.changed(area.repeatsAdd ? "further signals of a precursor in one run (added up)"
                                     : "further spectra of a precursor in one run (the strongest counts)",
                     1);
    intensity = area.repeatsAdd && !isMissing(value + intensity) ? value + intensity : std::fmax(value, intensity);
  }

  IonIndex transitionOf(const Area& area) {
    const std::string fragment(fragments_[area.fragment]);
    const auto [index, isNew] = transitions_.add(table_.identifications.peptides[area.peptide].sequence + "_" +
                                                 std::to_string(area.charge) + "_" + fragment);
    if (isNew) {
      table_.ions.push_back({.charge = area.charge, .name = fragment});
      peptides_.push_back(area.peptide);
    }
    return index;
  }

  void dropPrecursorTraces() {
    if (std::ranges::none_of(fragments_.texts(), isPrecursorTrace)) return;
    std::set<std::pair<PeptideIndex, int>> withFragments;
    for (const Area& area : areas_) {
      if (!isPrecursorTrace(fragments_[area.fragment]) && area.value > 0)
        withFragments.emplace(area.peptide, area.charge);
    }
    summary_.dropped(
        "MS1 traces of precursors that have fragments", std::erase_if(areas_, [&](const Area& area) {
          return isPrecursorTrace(fragments_[area.fragment]) && withFragments.contains({area.peptide, area.charge});
        }));
  }

  /// Skyline's Transition Results has neither labels nor modifications, only each precursor's m/z.
  void separateForms() {
    std::map<std::pair<PeptideIndex, int>, std::vector<Area*>> ofPrecursor;
    for (Area& area : areas_) {
      if (area.precursorMz > 0 && !area.mayRepeat) {
        ofPrecursor[{area.peptide, area.charge}].push_back(&area);
      } else if (area.label == noIndex) {
        area.label = labels_.add("light").index;
      }
    }
    for (auto& [precursor, own] : ofPrecursor) separateFormsOf(own);
  }

  void separateFormsOf(std::vector<Area*>& own) {
    using enum PrecursorForm::Label;
    constexpr double leastShift = 0.1;
    std::ranges::stable_sort(own, {}, &Area::precursorMz);
    const double charge = std::max(1, std::abs(own.front()->charge));
    std::vector<PrecursorForm> forms;
    std::vector<std::size_t> formOfArea;
    std::map<std::uint32_t, double> productOfLightest;
    for (const Area* area : own) {
      if (forms.empty() || area->precursorMz > forms.back().mass / charge + leastShift)
        forms.push_back({area->precursorMz * charge});
      formOfArea.push_back(forms.size() - 1);
      if (area->label != noIndex && forms.back().label != Light)
        forms.back().label = isLightLabel(labels_[area->label]) ? Light : Heavy;
      if (!fragments_[area->fragment].starts_with('y')) continue;
      if (forms.size() == 1) productOfLightest[area->fragment] = area->productMz;
      const auto lightest = productOfLightest.find(area->fragment);
      forms.back().sharesYIon |=
          lightest != productOfLightest.end() && std::abs(lightest->second - area->productMz) < leastShift;
    }
    interpretForms(forms);
    const Peptide bare = table_.identifications.peptides[own.front()->peptide];
    for (std::size_t k = 0; k < own.size(); ++k) {
      const PrecursorForm& form = forms[formOfArea[k]];
      if (own[k]->label == noIndex) own[k]->label = labels_.add(form.label == Light ? "light" : "heavy").index;
      if (form.modification == 0) continue;
      own[k]->peptide =
          table_.identifications.addPeptide(withModification(bare.sequence, form.modification), bare.proteins);
      summary_.changed("rows of modified forms that only their m/z shows (kept apart)", 1);
    }
  }

  /// Any name but a light one is a standard's. Beside a label that is plainly heavy, other names are left out.
  std::vector<Channel> interpretLabels() {
    const auto isHeavy = [](const std::string& label) { return label == "h" || label == "heavy"; };
    const std::vector<std::string> labels = labels_.texts();
    if (!labels.empty() && std::ranges::none_of(labels, isLightLabel)) {
      throw IncompatibleInput(join(sources_.texts(), ", ") + " has no light signals. Its labels are: " +
                              listed(labels) + ". Name the endogenous one 'light' or 'L'.");
    }
    if (std::ranges::none_of(labels, isHeavy) &&
        std::ranges::count_if(labels, [](const std::string& label) { return parseDouble(label) > 0; }) > 1)
      throw IncompatibleInput(join(sources_.texts(), ", ") + " has the channels " + listed(labels) +
                              ". InteQuan takes a light one and one standard, so remove the rows of the others.");
    std::vector<Channel> channels;
    for (std::uint32_t l = 0; l < labels.size(); ++l) {
      const bool isOther = !isLightLabel(labels[l]) && !isHeavy(labels[l]) && std::ranges::any_of(labels, isHeavy);
      if (isOther)
        summary_.dropped("areas of the label " + inQuotes(labels[l]), std::ranges::count(areas_, l, &Area::label));
      const Channel channel = isLightLabel(labels[l]) ? Channel::Light : Channel::Heavy;
      channels.push_back(isOther ? Channel::Unused : channel);
    }
    return channels;
  }

  bool keepsPrecursorTraces_;
  std::vector<Area> areas_;
  std::vector<PeptideIndex> peptides_;
  Dictionary sources_;
  std::uint32_t source_ = 0;
  Dictionary labels_;
  Dictionary labelSpellings_;
  std::vector<std::uint32_t> labelOfSpelling_;
  std::string name_;
  Dictionary fragments_;
  Dictionary transitions_;
};

}  // namespace

std::unique_ptr<TableAssembly> targetedAssembly(bool keepsPrecursorTraces, Summary& summary) {
  return std::make_unique<TargetedAssembly>(keepsPrecursorTraces, summary);
}

}  // namespace preciquant::exports
