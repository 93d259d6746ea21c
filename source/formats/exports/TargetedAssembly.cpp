#include <map>
#include <set>

#include "TableAssembly.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::exports {
namespace {

class TargetedAssembly final : public TableAssembly {
 public:
  using TableAssembly::TableAssembly;

  void addRow(MeasurementRows& row) override {
    if (sources_.empty() || sources_.back() != row.reader().path()) sources_.push_back(row.reader().path());
    Area area{transitionOf(row),
              runs_.add(row.name(Field::Run)).index,
              noIndex,
              row.number(Field::Intensity),
              row.number(Field::Rt),
              row.number(Field::Mz),
              row.number(Field::ProductMz),
              sources_.size() - 1,
              row.reader().line()};
    const auto add = [&](std::string_view label, double value) {
      area.label = labels_.add(lowerCase(label)).index;
      area.value = value;
      areas_.push_back(area);
    };
    if (row.has(Field::Ratio)) {
      table_.hasOnlyRatios = true;
      add("light", row.number(Field::Ratio));
      add("heavy", 1);
    } else if (!row.wideColumns().empty()) {
      for (const auto& [label, column] : row.wideColumns()) add(label, row.reader().number(column));
    } else if (row.has(Field::Label)) {
      add(row.name(Field::Label), area.value);
    } else {
      areas_.push_back(area);
    }
  }

  IonTable finish() override {
    labelByPrecursorMass();
    const std::vector<std::string> channelOfLabel = interpretLabels();
    const std::vector<std::string> runs = runs_.texts();
    std::map<std::pair<IonIndex, ColumnIndex>, const Area*> seen;
    std::vector<IonIndex> ionOfMeasurement;
    for (const Area& area : areas_) {
      const std::string& channel = channelOfLabel[area.label];
      const ColumnIndex light = columnFor(runs[area.run], "light");
      if (channel.empty()) continue;
      const ColumnIndex column = channel == "light" ? light : columnFor(runs[area.run], channel);
      if (const Area* earlier = seen.try_emplace({area.transition, column}, &area).first->second; earlier != &area) {
        throw MalformedInput(sources_[area.source], area.line,
                             "the " + channel + " transition " + inQuotes(transitions_.texts()[area.transition]) +
                                 " of run " + inQuotes(runs[area.run]) + " already has a row, on line " +
                                 std::to_string(earlier->line) + ". " + std::string(duplicateAdvice));
      }
      if (channel == "light") table_.ions[area.transition].mz = area.precursorMz;
      table_.measurements.add(column, screen_(area.value), area.rt, area.productMz);
      ionOfMeasurement.push_back(area.transition);
    }
    for (Column& column : table_.columns) column.label = column.channel == "light" ? 1 : 2;
    sortColumns();
    table_.groupMeasurements(ionOfMeasurement);
    for (IonIndex ion = 0; ion < table_.ions.size(); ++ion) {
      if (table_.first[ion] < table_.first[ion + 1]) identify(ion, peptides_[ion], missing);
    }
    screen_.report(summary_);
    return std::move(table_);
  }

 private:
  struct Area {
    IonIndex transition;
    std::uint32_t run;
    std::uint32_t label;
    double value;
    double rt;
    double precursorMz;
    double productMz;
    std::size_t source;
    std::size_t line;
  };

  IonIndex transitionOf(MeasurementRows& row) {
    const PeptideIndex peptide = row.peptide(table_.identifications);
    if (peptide == noIndex) row.reader().fail("the peptide is missing.");
    std::string fragment(row.text(Field::Fragment).empty() ? "precursor" : row.text(Field::Fragment));
    if (const int charge = row.charge(Field::ProductCharge); charge != 0) fragment += "_" + std::to_string(charge);
    const auto [index, isNew] = transitions_.add(table_.identifications.peptides[peptide].sequence + "_" +
                                                 std::to_string(row.charge()) + "_" + fragment);
    if (isNew) {
      table_.ions.push_back({.charge = row.charge(), .name = fragment});
      peptides_.push_back(peptide);
    }
    return index;
  }

  /// Skyline's Transition Results has no label, only each precursor's two m/z values.
  void labelByPrecursorMass() {
    std::map<std::pair<PeptideIndex, int>, double> lightest;
    const auto keyOf = [&](const Area& area) {
      return std::pair(peptides_[area.transition], table_.ions[area.transition].charge);
    };
    for (const Area& area : areas_) {
      double& mz = lightest.try_emplace(keyOf(area), missing).first->second;
      mz = std::fmin(mz, area.precursorMz);
    }
    constexpr double leastShift = 0.1;
    for (Area& area : areas_) {
      if (area.label == noIndex)
        area.label = labels_.add(area.precursorMz > lightest[keyOf(area)] + leastShift ? "heavy" : "light").index;
    }
  }

  /// Any name but a light one is a standard's. Beside a label that is plainly heavy, other names are left out.
  std::vector<std::string> interpretLabels() {
    const auto isHeavy = [](const std::string& label) { return label == "h" || label == "heavy"; };
    const std::vector<std::string> labels = labels_.texts();
    if (!labels.empty() && std::ranges::none_of(labels, isLightLabel)) {
      throw IncompatibleInput(join(sources_, ", ") + " has no light signals. Its labels are: " + listed(labels) +
                              ". Name the endogenous one 'light' or 'L'.");
    }
    std::vector<std::string> channels;
    for (std::uint32_t l = 0; l < labels.size(); ++l) {
      const bool isOther = !isLightLabel(labels[l]) && !isHeavy(labels[l]) && std::ranges::any_of(labels, isHeavy);
      if (isOther)
        summary_.dropped("areas of the label " + inQuotes(labels[l]), std::ranges::count(areas_, l, &Area::label));
      const char* channel = isLightLabel(labels[l]) ? "light" : "heavy";
      channels.emplace_back(isOther ? "" : channel);
    }
    return channels;
  }

  std::vector<Area> areas_;
  std::vector<PeptideIndex> peptides_;
  std::vector<std::string> sources_;
  Dictionary runs_;
  Dictionary labels_;
  Dictionary transitions_;
};

}  // namespace

std::unique_ptr<TableAssembly> targetedAssembly(Summary& summary) {
  return std::make_unique<TargetedAssembly>(summary);
}

}  // namespace preciquant::exports
