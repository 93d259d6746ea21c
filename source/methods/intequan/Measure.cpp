#include "Measure.h"

#include <map>

#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::intequan {
namespace {

/// The weighted mean of the values near their centre, and its weight.
stats::WeightedValue screenedMean(const std::vector<stats::WeightedValue>& values, bool screen) {
  std::vector<double> plain;
  for (const auto& entry : values) plain.push_back(entry.value);
  const double centre = undisturbedCentre(std::move(plain));
  stats::WeightedValue sum{0, 0};
  for (const auto& [value, weight] : values) {
    if (screen && std::abs(value - centre) > interferenceLimit) continue;
    sum = {sum.value + weight * value, sum.weight + weight};
  }
  return {sum.value / sum.weight, sum.weight};
}

/// Of two transitions that disagree, the one whose standard has too much is disturbed. Otherwise the stronger is, if it
/// is the higher, or the weaker is badly integrated. The value nearer the constant is then the cautious choice.
stats::WeightedValue betterOfTwo(const std::vector<stats::WeightedValue>& values,
                                 const std::vector<double>& standards) {
  if (std::abs(values[0].value - values[1].value) <= interferenceLimit) return screenedMean(values, true);
  const std::size_t low = values[0].value < values[1].value ? 0 : 1;
  const std::size_t high = 1 - low;
  if (standards[low] - standards[high] > interferenceLimit) return values[high];
  return values[values[low].weight < values[high].weight && std::abs(values[high].value) < std::abs(values[low].value)
                    ? high
                    : low];
}

template <class Name>
std::vector<Analyte> groupRows(std::size_t count, const Name& nameOf) {
  Dictionary names;
  std::vector<Analyte> analytes;
  for (std::uint32_t row = 0; row < count; ++row) {
    const std::string name = nameOf(row);
    if (name.empty()) continue;
    const auto [index, isNew] = names.add(name);
    if (isNew) analytes.push_back({name, {}});
    analytes[index].rows.push_back(row);
  }
  return analytes;
}

}  // namespace

double undisturbedCentre(std::vector<double> log2Values) {
  std::erase_if(log2Values, isMissing);
  std::ranges::sort(log2Values);
  return log2Values.empty() ? missing : log2Values[(log2Values.size() - 1) / 2];
}

Measurer::Measurer(const Areas& areas, const Panel& panel, bool ofRatios)
    : areas_(areas), panel_(panel), ofRatios_(ofRatios) {
  TextMap<std::uint32_t> byKey;
  for (std::uint32_t t = 0; t < areas.transitions.size(); ++t) byKey.emplace(areas.transitions[t].key(), t);
  for (const PanelRow& row : panel.rows) {
    const auto found = byKey.find(row.transition);
    transitionOfRow_.push_back(found != byKey.end() ? found->second : findTransition(areas, row.transition));
  }
  proteins_ = groupRows(panel.rows.size(), [&](std::uint32_t row) { return panel.rows[row].protein; });
}

std::vector<Analyte> Measurer::precursors() const {
  return groupRows(panel_.rows.size(), [&](std::uint32_t row) {
    return transitionOf(row) == noIndex ? "" : areas_.transitions[transitionOf(row)].precursor();
  });
}

double Measurer::valueOf(std::uint32_t row, Eigen::Index assay, const AbundanceMatrix& lotFactors) const {
  const std::uint32_t t = transitionOf(row);
  if (t == noIndex) return missing;
  const double lotFactor = lotFactors.size() == 0 ? 1 : lotFactors(t, assay);
  const double value = ofRatios_ ? areas_.light(t, assay) / areas_.heavy(t, assay) * lotFactor : areas_.light(t, assay);
  return std::isnormal(value) ? value : missing;
}

double Measurer::standardShift(std::uint32_t row, Eigen::Index assay, const AbundanceMatrix& lotFactors) const {
  const std::uint32_t t = transitionOf(row);
  if (t == noIndex || !ofRatios_) return missing;
  const PanelRow& own = panel_.rows[row];
  return std::log2(areas_.heavy(t, assay) * own.ratioConstant / own.areaConstant /
                   (lotFactors.size() == 0 ? 1 : lotFactors(t, assay)));
}

/// Each transition says how far the sample is from its own constant, so one that is missing does not shift the scale.
double Measurer::combine(const Analyte& analyte, Eigen::Index assay, const AbundanceMatrix& lotFactors) const {
  std::map<std::string, std::vector<stats::WeightedValue>> byPrecursor;
  std::map<std::string, std::vector<double>> standards;
  for (const std::uint32_t row : analyte.rows) {
    const double deviation = std::log2(valueOf(row, assay, lotFactors) / constantOf(row));
    const double area = panel_.rows[row].areaConstant;
    if (isMissing(deviation)) continue;
    const std::string precursor = areas_.transitions[transitionOf(row)].precursor();
    byPrecursor[precursor].push_back({deviation, isMissing(area) ? 1 : std::sqrt(area)});
    standards[precursor].push_back(standardShift(row, assay, lotFactors));
  }
  std::vector<stats::WeightedValue> precursors;
  for (const auto& [name, values] : byPrecursor)
    precursors.push_back(values.size() == 2 ? betterOfTwo(values, standards[name]) : screenedMean(values, true));
  // Of two peptides that disagree, neither can be blamed.
  return precursors.empty() ? missing
                            : constantOf(analyte) * std::exp2(screenedMean(precursors, precursors.size() > 2).value);
}

AbundanceMatrix Measurer::measure(const std::vector<Analyte>& analytes, const AbundanceMatrix& lotFactors) const {
  AbundanceMatrix values(analytes.size(), areas_.light.cols());
  parallelFor(analytes.size(), [&](std::size_t i) {
    const bool combines = analytes[i].rows.size() > 1 && panel_.rule == TransitionRule::Robust;
    for (Eigen::Index a = 0; a < values.cols(); ++a)
      values(i, a) = combines ? combine(analytes[i], a, lotFactors) : valueOf(analytes[i].rows.front(), a, lotFactors);
  });
  return values;
}

}  // namespace preciquant::intequan
