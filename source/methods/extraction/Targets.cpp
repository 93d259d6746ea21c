#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "Envelope.h"
#include "Extraction.h"
#include "RunModel.h"
#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::extraction {
namespace {

using TargetKey = std::tuple<int, std::string_view, int>;

/// Of a peptide in a fraction. Its charge states elute together.
struct Sightings {
  PeptideIndex peptide = noIndex;
  std::map<int, std::vector<double>> massesOfCharge;
  std::map<ColumnIndex, std::vector<double>> times;
  double consensus = missing;
};

using Sighted = std::map<std::pair<int, std::string_view>, Sightings>;

bool isUsable(const Psm& psm, const Identifications& identifications, const IdentificationFilter& filter) {
  return psm.column != noIndex && psm.charge > 0 && psm.mz > 0 && std::isfinite(psm.rt + psm.mz) &&
         judge(psm, identifications, filter) == PsmVerdict::Accepted;
}

TargetKey keyOf(const Psm& psm, const Identifications& identifications, std::span<const int> fractions) {
  return {fractions[psm.column], identifications.peptides[psm.peptide].sequence, psm.charge};
}

/// The instrument may have picked another isotope. `missing` if the sequence does not fit even so.
double fittingMass(const std::string& text, int charge, double observed, double ppm) {
  const auto sequence = Sequence::parse(text);
  const double calculated = sequence ? sequence->fragmentMz("precursor_" + std::to_string(charge)) : missing;
  const double isotopes = std::round((observed - calculated) * charge / isotopeSpacing);
  const double error = observed - calculated - isotopes * isotopeSpacing / charge;
  return std::abs(isotopes) <= 3 && std::abs(error) <= 1e-6 * ppm * observed ? calculated : missing;
}

/// Runs join from the fullest on, each aligned to those before it. Then each is aligned to all others.
void alignTimes(Sighted& ions, const std::vector<Column>& runs) {
  std::vector<std::vector<std::pair<Sightings*, double>>> ofRun(runs.size());
  for (auto& [key, ion] : ions) {
    for (auto& [run, times] : ion.times) {
      times = {stats::median(times)};
      ofRun[run].emplace_back(&ion, times.front());
    }
  }
  const auto order = orderBy(runs.size(), [&](ColumnIndex run) {
    return std::pair(-std::ssize(ofRun[run]), std::string_view(runs[run].run));
  });
  for (int round = 0; round < 2; ++round) {
    for (const ColumnIndex run : order) {
      std::vector<double> times;
      std::vector<double> shifts;
      for (const auto& [ion, time] : ofRun[run]) {
        times.push_back(time);
        shifts.push_back(ion->times.size() > 1 ? ion->consensus - time : missing);
      }
      const stats::Curve shift = fitShift(times, shifts);
      for (const auto& [ion, time] : ofRun[run]) {
        ion->times[run].front() = time + shift(time);
        if (isMissing(ion->consensus)) ion->consensus = time + shift(time);
      }
    }
    for (auto& [key, ion] : ions) {
      std::vector<double> aligned;
      for (const auto& [run, times] : ion.times) aligned.push_back(times.front());
      ion.consensus = stats::median(aligned);
    }
  }
}

}  // namespace

std::vector<Target> collectTargets(const Identifications& identifications, const std::vector<Column>& runs,
                                   std::span<const int> fractions, const IdentificationFilter& filter, double ppm,
                                   Summary& summary) {
  Sighted ions;
  for (const Psm& psm : identifications.psms) {
    if (!isUsable(psm, identifications, filter)) {
      summary.dropped("identifications that are not accepted, or lack a run, time, m/z or charge", 1);
      continue;
    }
    Sightings& ion = ions[{fractions[psm.column], identifications.peptides[psm.peptide].sequence}];
    ion.peptide = psm.peptide;
    ion.massesOfCharge[psm.charge].push_back(psm.mz);
    ion.times[psm.column].push_back(psm.rt);
  }
  alignTimes(ions, runs);
  // As a saved list has them, so that it gives the same numbers.
  const auto rounded = [](double value) { return parseDouble(formatNumber(value)).value_or(value); };
  std::vector<Target> targets;
  for (const auto& [key, ion] : ions) {
    const std::string sequence(key.second);
    const std::string accessions = accessionsOf(ion.peptide, identifications);
    const std::vector<std::string_view> proteins = split(accessions, ";");
    for (const auto& [charge, masses] : ion.massesOfCharge) {
      const double observed = stats::median(masses);
      const double mz = fittingMass(sequence, charge, observed, ppm);
      summary.changed("ions that are traced at their precursor's m/z, which their sequence does not fit",
                      isMissing(mz) ? 1 : 0);
      targets.push_back({sequence,
                         charge,
                         key.first,
                         rounded(isMissing(mz) ? observed : mz),
                         rounded(ion.consensus),
                         static_cast<int>(ion.times.size()),
                         {proteins.begin(), proteins.end()}});
    }
  }
  return targets;
}

std::vector<std::uint32_t> targetsOfPsms(const Identifications& identifications, std::span<const Target> targets,
                                         std::span<const int> fractions, const IdentificationFilter& filter) {
  const auto ofTarget = [](const Target& target) { return TargetKey(target.fraction, target.sequence, target.charge); };
  std::vector<std::uint32_t> found;
  for (const Psm& psm : identifications.psms) {
    found.push_back(noIndex);
    if (!isUsable(psm, identifications, filter)) continue;
    const TargetKey key = keyOf(psm, identifications, fractions);
    const auto match = std::ranges::lower_bound(targets, key, {}, ofTarget);
    if (match != targets.end() && ofTarget(*match) == key) found.back() = toIndex(match - targets.begin());
  }
  return found;
}

std::vector<std::vector<double>> timesIn(ColumnIndex run, const Identifications& identifications,
                                         std::span<const std::uint32_t> targetOfPsm, std::size_t targets) {
  std::vector<std::vector<double>> times(targets);
  for (std::size_t p = 0; p < targetOfPsm.size(); ++p) {
    const Psm& psm = identifications.psms[p];
    if (psm.column == run && targetOfPsm[p] != noIndex) times[targetOfPsm[p]].push_back(psm.rt);
  }
  return times;
}

void spreadOverClusters(std::span<const ClusterMember> members,
                        const std::function<ColumnIndex(const std::string&)>& runOf, Identifications& identifications,
                        Summary& summary) {
  constexpr double sameTime = 0.5;  // Search engines round.
  constexpr double sameMass = 0.01;
  std::multimap<double, const ClusterMember*> searched;
  std::multimap<std::uint32_t, const ClusterMember*> ofCluster;
  for (const ClusterMember& member : members) {
    if (member.isRepresentative) searched.emplace(member.rt, &member);
    ofCluster.emplace(member.cluster, &member);
  }
  for (const Psm& psm : std::vector(identifications.psms)) {
    const ClusterMember* best = nullptr;
    const auto distance = [&](const ClusterMember* member) {
      return std::abs(member->rt - psm.rt) / sameTime + std::abs(member->mz - psm.mz) / sameMass;
    };
    for (auto near = searched.lower_bound(psm.rt - sameTime);
         near != searched.end() && near->first <= psm.rt + sameTime; ++near) {
      if (distance(near->second) < (best == nullptr ? 2 : distance(best))) best = near->second;
    }
    summary.dropped("identifications of no spectrum in the table of members", best == nullptr ? 1 : 0);
    if (best == nullptr) continue;
    for (auto [entry, end] = ofCluster.equal_range(best->cluster); entry != end; ++entry) {
      Psm copy = psm;
      std::tie(copy.column, copy.rt, copy.mz, copy.source) =
          std::tuple(runOf(entry->second->run), entry->second->rt, entry->second->mz, SourceText{});
      if (copy.column != noIndex) identifications.psms.push_back(copy);
    }
  }
}

}  // namespace preciquant::extraction
