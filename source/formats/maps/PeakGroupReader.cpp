#include <map>

#include "preciquant/core/base/Error.h"
#include "preciquant/formats/maps/OpenSwath.h"
#include "preciquant/formats/maps/Readers.h"
#include "preciquant/formats/xml/Fragment.h"

namespace preciquant::maps {
namespace {

struct PeakGroup {
  double quality = 0;
  double rt = 0;
  double from = 0;
  double to = 0;
  std::vector<std::pair<std::uint32_t, double>> areas;  ///< By library entry.
};

class PeakGroupReader {
 public:
  PeakGroupReader(const TransitionLibrary& library, Summary& summary)
      : library_(library), summary_(summary), ionOfPair_(library.entries.size(), noIndex) {
    for (const auto& entry : library.entries) {
      if (!ids_.add(entry.id).isNew)
        throw MalformedInput(library.source, "the transition " + inQuotes(entry.id) + " is listed twice.");
    }
  }

  void readRun(const std::string& path) {
    std::string name;
    groups_.clear();
    xml::forEachItem(path, {"featureList"}, [&](const xml::Fragment& fragment, pugi::xml_node node) {
      if (xml::isNamed(node, "feature")) addPeakGroup(fragment, node);
      if (!xml::isUserParam(node) || node.attribute("name").value() != std::string_view("spectra_data")) return;
      if (const auto files = xml::stringList(node.attribute("value").value()); files.size() == 1) name = files.front();
    });
    const bool isGuessed = !namesARun(name);
    if (isGuessed) name = path;
    if (std::ranges::find(table_.columns, runStem(name), &Column::run) != table_.columns.end()) {
      throw IncompatibleInput(path + " holds the run " + inQuotes(runStem(name)) +
                              ", as an earlier file does. Give each run once.");
    }
    table_.columns.push_back({runStem(name), name, "light", 1, 1, isGuessed});
    table_.columns.push_back({runStem(name), name, "heavy", 2, 1, isGuessed});
    if (groups_.empty()) summary_.warn(path + " has no peak groups.");
    for (const auto& [precursor, candidates] : groups_) choose(candidates);
  }

  IonTable finish() {
    table_.groupMeasurements(ionOfMeasurement_);
    screen_.report(summary_);
    return std::move(table_);
  }

 private:
  void addPeakGroup(const xml::Fragment& fragment, pugi::xml_node node) {
    constexpr double defaultHalfWidth = 10;
    const auto numberIn = [&](pugi::xml_node child) {
      return fragment.toNumber(node, child.empty() ? "a required element" : child.name(), xml::textOf(child));
    };
    const auto param = [&](const char* key, double fallback) {
      return parseDouble(xml::userParam(node, key).value()).value_or(fallback);
    };
    const double rt = numberIn(node.find_child_by_attribute("position", "dim", "0"));
    PeakGroup group{numberIn(node.child("overallquality")),
                    rt,
                    param("leftWidth", rt - defaultHalfWidth),
                    param("rightWidth", rt + defaultHalfWidth),
                    {}};
    if (isMissing(group.quality)) group.quality = std::numeric_limits<double>::lowest();
    for (const pugi::xml_node part : node.child("subordinate").children("feature")) {
      if (xml::userParam(part, "FeatureLevel").value() == std::string_view("MS1")) continue;
      const std::string_view id = xml::userParam(part, "native_id").value();
      const auto entry = ids_.find(id);
      if (!entry)
        throw IncompatibleInput(fragment.path() + " has the transition " + inQuotes(id) + ", which " + library_.source +
                                " lacks.");
      group.areas.emplace_back(*entry, numberIn(part.child("intensity")));
    }
    if (group.areas.empty())
      fragment.fail(node, "the feature has no transitions as subordinates, so this is not OpenSWATH's output.");
    const auto& entry = library_.entries[group.areas.front().first];
    if (entry.decoy) return summary_.dropped("decoy peak groups", 1);
    groups_[{entry.sequence, entry.charge}].push_back(std::move(group));
  }

  void choose(const std::vector<PeakGroup>& candidates) {
    const auto has = [&](const PeakGroup& group, bool heavy) {
      return std::ranges::any_of(group.areas,
                                 [&](const auto& area) { return library_.entries[area.first].isHeavy == heavy; });
    };
    const auto bestOf = [&](const auto& qualifies) {
      const PeakGroup* best = nullptr;
      for (const PeakGroup& group : candidates) {
        if (qualifies(group) && (best == nullptr || group.quality > best->quality)) best = &group;
      }
      return best;
    };
    const PeakGroup* heavy = bestOf([&](const PeakGroup& group) { return has(group, true); });
    const PeakGroup* light = heavy != nullptr && has(*heavy, false) ? nullptr : bestOf([&](const PeakGroup& group) {
      return !has(group, true) && (heavy == nullptr || (group.rt >= heavy->from && group.rt <= heavy->to));
    });
    summary_.dropped("peak groups other than the best",
                     candidates.size() - (heavy != nullptr ? 1 : 0) - (light != nullptr ? 1 : 0));
    for (const PeakGroup* group : {light, heavy}) {
      if (group == nullptr) continue;
      for (const auto& [entry, area] : group->areas) addArea(library_.entries[entry], area, group->rt);
    }
  }

  void addArea(const TransitionLibrary::Entry& entry, double area, double rt) {
    const ColumnIndex column = toIndex(table_.columns.size() - (entry.isHeavy ? 1 : 2));
    IonIndex& ion = ionOfPair_[entry.pair];
    if (ion == noIndex) {
      const auto& light = library_.entries[entry.pair];
      ion = toIndex(table_.ions.size());
      table_.ions.push_back({0, missing, light.precursorMz, light.charge, missing, light.fragment});
      Identifications& identifications = table_.identifications;
      std::vector<ProteinIndex> proteins;
      for (const std::string& accession : light.proteins) proteins.push_back(identifications.addProtein(accession));
      identifications.psms.push_back({.peptide = identifications.addPeptide(light.sequence, proteins),
                                      .owner = ion,
                                      .column = column,
                                      .charge = static_cast<std::int8_t>(light.charge),
                                      .rt = rt,
                                      .mz = light.precursorMz});
    }
    table_.measurements.add(column, screen_(area), rt, entry.productMz);
    ionOfMeasurement_.push_back(ion);
  }

  const TransitionLibrary& library_;
  Summary& summary_;
  Dictionary ids_;
  std::vector<IonIndex> ionOfPair_;
  std::map<std::pair<std::string, int>, std::vector<PeakGroup>> groups_;
  IonTable table_;
  std::vector<IonIndex> ionOfMeasurement_;
  IntensityScreen screen_;
};

}  // namespace

IonTable readPeakGroups(const std::vector<std::string>& paths, const TransitionLibrary& library, Summary& summary) {
  PeakGroupReader reader(library, summary);
  for (const std::string& path : paths) reader.readRun(path);
  return reader.finish();
}

}  // namespace preciquant::maps
