#include "preciquant/methods/intequan/Areas.h"

#include <map>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::intequan {
namespace {

enum class Channel { Light, Heavy, Other };

std::vector<Channel> channelsOf(const std::vector<Column>& columns, Summary& summary) {
  const auto rank = [](const Column& column) {
    const std::string name = lowerCase(column.channel);
    return std::pair(static_cast<int>(name == "heavy") - static_cast<int>(name == "light"), column.label);
  };
  std::map<std::string, std::vector<const Column*>> columnsOfRun;
  for (const Column& column : columns) columnsOfRun[column.run].push_back(&column);
  std::vector<Channel> channels;
  for (const Column& column : columns) {
    const auto [lightest, heaviest] =
        std::ranges::minmax(columnsOfRun[column.run], {}, [&](const Column* other) { return rank(*other); });
    channels.push_back(&column == heaviest ? Channel::Heavy : Channel::Other);
    if (&column == lightest && lowerCase(column.channel) != "heavy") channels.back() = Channel::Light;
    if (channels.back() == Channel::Other)
      summary.warn("The channel " + inQuotes(column.channel) +
                   " is neither the lightest nor the heaviest, and is not used.");
  }
  return channels;
}

std::vector<std::optional<Transition>> describeIons(const IonTable& table, const Annotation& annotation,
                                                    const std::vector<Channel>& channels, Summary& summary) {
  const bool noneIsIdentified = std::ranges::count(annotation.peptideOfIon, noIndex) == std::ssize(table.ions);
  if (noneIsIdentified)
    summary.warn("No feature is identified, so each is reported as an analyte of its own, under its id.");
  std::vector<std::optional<Transition>> described(table.ions.size());
  for (IonIndex i = 0; i < table.ions.size(); ++i) {
    const Ion& ion = table.ions[i];
    const PeptideIndex peptide = annotation.peptideOfIon[i];
    if (peptide == noIndex && !noneIsIdentified) continue;
    const std::string id = "e_" + std::to_string(ion.id);
    Transition& transition =
        described[i].emplace(Transition{id, id, ion.charge, ion.name.empty() ? "precursor" : ion.name, ion.mz});
    if (peptide != noIndex) {
      transition.protein = annotation.groupOfIon(i) == noIndex ? "" : annotation.groups.names[annotation.groupOfIon(i)];
      transition.peptide = withoutIsotopeLabels(table.identifications.peptides[peptide].sequence);
    }
    for (MeasurementIndex m = table.first[i]; m < table.first[i + 1]; ++m) {
      if (channels[table.measurements.column[m]] == Channel::Light) transition.productMz = table.measurements.mz[m];
    }
  }
  summary.dropped("ions with no accepted identification",
                  std::ranges::count(described, false, &std::optional<Transition>::has_value));
  return described;
}

/// The name's last two parts, if they are Q1 and Q3.
bool matchesByMass(const Transition& transition, std::string_view name) {
  constexpr double tolerance = 0.3;
  if (!name.starts_with(transition.peptide + "_")) return false;
  const std::vector<std::string_view> parts = split(name.substr(transition.peptide.size()), "_");
  if (parts.size() != 2) return false;
  const auto sequence = Sequence::parse(transition.peptide);
  const auto fits = [&](std::string_view text, double stated, const std::string& fragment) {
    const double known = isMissing(stated) && sequence ? sequence->fragmentMz(fragment) : stated;
    return std::abs(known - parseDouble(text).value_or(missing)) < tolerance;
  };
  return fits(parts[0], transition.precursorMz, "precursor_" + std::to_string(transition.charge)) &&
         fits(parts[1], transition.productMz, transition.fragment);
}

}  // namespace

Areas Areas::subset(const std::vector<AssayIndex>& assays) const {
  return {transitions, light(Eigen::all, assays), heavy(Eigen::all, assays), {}, {}, hasOnlyRatios};
}

Areas collectAreas(const IonTable& table, const Annotation& annotation, const Layout& layout, Summary& summary) {
  const std::vector<Channel> channels = channelsOf(table.columns, summary);
  const auto described = describeIons(table, annotation, channels, summary);
  std::map<std::pair<std::string, std::string>, std::vector<IonIndex>> ionsOfTransition;
  for (IonIndex ion = 0; ion < described.size(); ++ion) {
    if (described[ion]) ionsOfTransition[{described[ion]->protein, described[ion]->key()}].push_back(ion);
  }

  Areas areas{{},
              missingMatrix(ionsOfTransition.size(), layout.assays.size()),
              missingMatrix(ionsOfTransition.size(), layout.assays.size()),
              std::vector(table.ions.size(), noIndex),
              {},
              table.hasOnlyRatios};
  for (const Channel channel : channels) areas.isLightColumn.push_back(channel == Channel::Light);
  for (const auto& [key, ions] : ionsOfTransition) {
    const std::uint32_t row = toIndex(areas.transitions.size());
    areas.transitions.push_back(described[ions.front()].value());
    for (const IonIndex ion : ions) areas.transitionOfIon[ion] = row;
  }
  const Buckets ionsOfRow(areas.transitions.size(), areas.transitionOfIon);
  parallelFor(ionsOfRow.size(), [&](std::size_t row) {
    for (const IonIndex ion : ionsOfRow[row]) {
      for (MeasurementIndex m = table.first[ion]; m < table.first[ion + 1]; ++m) {
        const ColumnIndex column = table.measurements.column[m];
        if (channels[column] == Channel::Other || layout.assayOfColumn[column] == noIndex) continue;
        accumulate((channels[column] == Channel::Light ? areas.light : areas.heavy)(row, layout.assayOfColumn[column]),
                   table.measurements.intensity[m]);
      }
    }
  });
  summary.read("transitions", areas.transitions.size());
  return areas;
}

std::uint32_t findTransition(const Areas& areas, const std::string& name) {
  std::vector<std::uint32_t> fits;
  std::vector<std::string> keys;
  for (std::uint32_t t = 0; t < areas.transitions.size(); ++t) {
    const Transition& transition = areas.transitions[t];
    if (transition.fragment == name || transition.fragment == name + "_1") return t;
    if (!name.starts_with(transition.peptide)) continue;
    if (transition.key() == name) return t;
    if (transition.peptide != name && transition.precursor() != name && !matchesByMass(transition, name)) continue;
    fits.push_back(t);
    keys.push_back(transition.key());
  }
  if (fits.size() > 1)
    throw IncompatibleInput("The panel's transition " + inQuotes(name) + " fits several in the data: " + listed(keys) +
                            ". Name one of these.");
  return fits.empty() ? noIndex : fits.front();
}

}  // namespace preciquant::intequan
