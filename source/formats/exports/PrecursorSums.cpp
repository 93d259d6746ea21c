#include "PrecursorSums.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "PartSums.h"

namespace preciquant::exports {

void PrecursorSums::add(const Reading& reading, const PrecursorSignal& signal) {
  const bool isFragment = !reading.fragment.empty();
  // An area of 0 was looked for, and adds nothing. An empty cell is unknown.
  if (isMissing(signal.intensity) && !(isFragment && reading.intensity == 0)) return;
  key_.assign(reading.fragment)
      .append(1, '\0')
      .append(reading.loss)
      .append(1, static_cast<char>(reading.productCharge));
  if (!isMissing(reading.voltage)) appendNumber(key_, reading.voltage);
  parts_.push_back({signal, names_.add(key_).index, sources_.add(reading.table->path()).index, reading.line, isFragment,
                    isPrecursorTrace(reading.fragment)});
  if (isMissing(signal.intensity)) parts_.back().signal.intensity = 0;
}

std::vector<PrecursorSums::Part> PrecursorSums::distinct(std::span<const Part> parts, Summary& summary) const {
  const bool hasFragments =
      std::ranges::any_of(parts, [](const Part& part) { return part.isFragment && !part.isTrace; });
  std::vector<Part> kept;
  for (const Part& part : parts) {
    if (hasFragments && part.isTrace) {
      summary.dropped("MS1 traces of precursors that have fragments", 1);
    } else if (kept.empty() || kept.back().signal.column != part.signal.column || kept.back().name != part.name) {
      kept.push_back(part);
    } else if (!part.isFragment) {
      summary.dropped("rows of a precursor that has a stronger row in their run", 1);
      if (part.signal.intensity > kept.back().signal.intensity) kept.back() = part;
    } else if (part.signal.intensity == kept.back().signal.intensity) {
      summary.dropped("rows that repeat another's run, transition and area", 1);
    } else {
      throw MalformedInput(std::string(sources_[part.source]), part.line,
                           "this transition of this run already has a row. " + std::string(duplicateAdvice) +
                               " For light/heavy data, use InteQuan.");
    }
  }
  return kept;
}

void PrecursorSums::sum(const std::vector<Part>& parts, const std::function<void(const PrecursorSignal&)>& take,
                        Summary& summary) {
  std::vector<PrecursorSignal> strongest;
  std::vector<std::size_t> counts;
  std::map<std::uint32_t, std::uint32_t> numbers;
  std::vector<PartValue> values;
  for (const Part& part : parts) {
    if (strongest.empty() || strongest.back().column != part.signal.column) {
      strongest.push_back(part.signal);
      counts.push_back(0);
    }
    if (part.signal.intensity > strongest.back().intensity) strongest.back() = part.signal;
    ++counts.back();
    values.push_back({toIndex(strongest.size() - 1),
                      numbers.try_emplace(part.name, toIndex(numbers.size())).first->second, part.signal.intensity});
  }
  // A signal at one voltage is a measurement in its own right. A few weak fragments are mostly noise.
  const double leastShare = parts.front().isFragment ? 0.25 : 0;
  const std::vector<double> sums = completeSums(values, strongest.size(), numbers.size(), leastShare);
  for (std::size_t r = 0; r < sums.size(); ++r) {
    if (strongest[r].intensity == 0) continue;
    if (isMissing(sums[r])) {
      summary.dropped("precursors that lack most of their transitions or voltages in a run (missing there)", 1);
      continue;
    }
    if (counts[r] < numbers.size())
      summary.changed("sums that lack a transition or voltage (completed by its share in other runs)", 1);
    strongest[r].intensity = sums[r];
    take(strongest[r]);
  }
}

void PrecursorSums::finish(const std::function<void(const PrecursorSignal&)>& take, Summary& summary) {
  const auto precursorOf = [](const Part& part) { return std::pair(part.signal.peptide, part.signal.charge); };
  std::ranges::stable_sort(
      parts_, {}, [&](const Part& part) { return std::tuple(precursorOf(part), part.signal.column, part.name); });
  for (auto begin = parts_.begin(); begin != parts_.end();) {
    const auto end =
        std::find_if(begin, parts_.end(), [&](const Part& part) { return precursorOf(part) != precursorOf(*begin); });
    sum(distinct({begin, end}, summary), take, summary);
    begin = end;
  }
  parts_ = std::vector<Part>();
}

}  // namespace preciquant::exports
