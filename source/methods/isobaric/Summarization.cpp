#include "preciquant/methods/isobaric/Summarization.h"

#include <map>
#include <set>

#include "PlexBuilder.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::isobaric {
namespace {

/// Joins the plexes' own protein groups into rows. A group goes to the row of its member that leads a group in the most
/// plexes. That decides only names: a plex's numbers stay its own.
class RowNames {
 public:
  explicit RowNames(const std::vector<PlexLabels>& labels) {
    TextMap<int> leads;
    for (const PlexLabels& plex : labels) {
      for (const GroupIndex group : plex.proteins) {
        const std::vector<std::string_view> members = split(plex.groups.names[group], ";");
        // Standing alone says more than heading a tie by the alphabet.
        if (!members.empty()) leads[std::string(members.front())] += members.size() == 1 ? 2 : 1;
      }
    }
    std::map<std::string, std::set<std::string>> membersOfLeader;
    std::vector<std::vector<std::string>> leaders(labels.size());
    for (std::size_t p = 0; p < labels.size(); ++p) {
      for (const GroupIndex group : labels[p].proteins) {
        const std::vector<std::string_view> members = split(labels[p].groups.names[group], ";");
        const auto best =
            std::ranges::max_element(members, {}, [&](std::string_view member) { return leads[std::string(member)]; });
        const std::string& leader = leaders[p].emplace_back(best == members.end() ? std::string_view() : *best);
        for (const std::string_view member : members) membersOfLeader[leader].emplace(member);
      }
    }
    Dictionary rowOfLeader;
    for (auto& [leader, members] : membersOfLeader) {
      rowOfLeader.add(leader);
      members.erase(leader);
      std::string& name = names.emplace_back(leader);
      for (const std::string& member : members) name += ';' + member;
    }
    for (const auto& ofPlex : leaders) {
      std::vector<std::uint32_t>& rows = rowOfProtein.emplace_back();
      for (const std::string& leader : ofPlex) rows.push_back(rowOfLeader.find(leader).value());
    }
  }

  std::vector<std::string> names;
  std::vector<std::vector<std::uint32_t>> rowOfProtein;  ///< By plex.
};

double linear(double log2) { return std::exp2(log2); }

void warnOfFaintChannels(const std::vector<AssayIndex>& plex, Summarization& result) {
  const double faint = std::log2(0.05);
  std::vector<double> shifts;
  for (const AssayIndex assay : plex) shifts.push_back(result.loadingShift[assay]);
  const double typical = stats::median(shifts);
  for (const AssayIndex assay : plex) {
    if (result.loadingShift[assay] - typical >= faint) continue;
    result.summary.warn(
        "The channel " + inQuotes(result.proteins.assays[assay]) +
        " has under 5% of the signal of its plex's median channel. If it holds no sample, name it as empty.");
  }
}

void joinPeptides(const Identifications& identifications, const std::vector<Plex>& plexes,
                  const std::vector<PlexLabels>& labels, const std::vector<SweepResult>& swept, const RowNames& rows,
                  Summarization& result) {
  struct Source {
    std::string_view sequence;
    std::uint32_t plex;
    std::uint32_t peptide;
    std::size_t row = 0;
  };
  std::vector<std::vector<Source>> sources(rows.names.size());
  for (std::uint32_t p = 0; p < plexes.size(); ++p) {
    for (std::size_t i = 0; i < plexes[p].proteinCount(); ++i) {
      for (std::size_t j = plexes[p].firstPeptide[i]; j < plexes[p].firstPeptide[i + 1]; ++j) {
        sources[rows.rowOfProtein[p][i]].push_back(
            {identifications.peptides[labels[p].peptides[j]].sequence, p, toIndex(j)});
      }
    }
  }
  parallelFor(sources.size(),
              [&](std::size_t protein) { std::ranges::stable_sort(sources[protein], {}, &Source::sequence); });
  PeptideMatrix& peptides = result.peptides;
  for (std::uint32_t protein = 0; protein < sources.size(); ++protein) {
    for (Source& source : sources[protein]) {
      if (peptides.rows.empty() || peptides.rows.back().group != protein ||
          peptides.rows.back().sequence != source.sequence)
        peptides.rows.push_back({std::string(source.sequence), 0, rows.names[protein], protein});
      source.row = peptides.rows.size() - 1;
    }
  }
  peptides.values = missingMatrix(peptides.rows.size(), result.proteins.assays.size());
  const Buckets byProtein = peptides.byGroup(sources.size());
  result.proteins.peptideCounts.resize(sources.size());
  parallelFor(sources.size(), [&](std::size_t protein) {
    for (const Source& source : sources[protein])
      peptides.values(source.row, labels[source.plex].assays) =
          swept[source.plex].peptides.row(source.peptide).unaryExpr(&linear);
    result.proteins.peptideCounts[protein] = peptides.distinctSequences(byProtein[protein]);
  });
}

}  // namespace

void SummarizationOptions::validate() const {
  requireOption(leastPurity >= 0 && leastPurity <= 1, "min_purity", "must be between 0 and 1.");
  requireOption(leastIntensity >= 0, "min_intensity", "must not be negative.");
  requireOption(leastSpectra >= 1, "min_spectra", "must be at least 1.");
}

Summarization summarize(const IonTable& table, std::span<const PeptideIndex> peptideOfSpectrum, const Layout& layout,
                        const std::vector<ChannelRole>& roles, const SummarizationOptions& options,
                        const Progress& progress) {
  options.validate();
  requireIsobaric(table.columns, "The input");
  if (std::ranges::count(peptideOfSpectrum, noIndex) == std::ssize(peptideOfSpectrum)) {
    throw IncompatibleInput(
        "No spectrum has an accepted identification. Give the search results with -ids, or check -max_q_value.");
  }
  std::vector<Plex> plexes;
  std::vector<PlexLabels> labels;
  buildPlexes({table, peptideOfSpectrum, layout, roles, options}, plexes, labels);
  const std::vector<SweepResult> swept = sweep(plexes, options.sweep, progress);

  const RowNames rows(labels);
  Summarization result;
  result.summary.read("plexes", plexes.size());
  result.summary.dropped("channels that are named as empty or excluded",
                         std::ranges::count(roles, ChannelRole::Unused));
  result.proteins = {rows.names, layout.assays.names(), missingMatrix(rows.names.size(), layout.assays.size()), {}};
  result.standardErrors = result.proteins.values;
  result.spectrumCounts = AbundanceMatrix::Zero(rows.names.size(), layout.assays.size());
  result.loadingShift.assign(layout.assays.size(), 0);
  result.missingShare.assign(layout.assays.size(), missing);
  for (std::size_t p = 0; p < plexes.size(); ++p) {
    const std::vector<AssayIndex>& assays = labels[p].assays;
    result.proteins.values(rows.rowOfProtein[p], assays) = swept[p].proteins.unaryExpr(&linear);
    result.standardErrors(rows.rowOfProtein[p], assays) = swept[p].standardErrors;
    result.spectrumCounts(rows.rowOfProtein[p], assays) = swept[p].spectrumCounts;
    const double centre = swept[p].loadingShift.head(plexes[p].sampleCount).mean();
    for (std::size_t c = 0; c < assays.size(); ++c) result.loadingShift[assays[c]] = swept[p].loadingShift(c) - centre;
    for (const auto& [assay, share] : labels[p].missingShares) result.missingShare[assay] = share;
    warnOfFaintChannels(assays, result);
    result.varianceTrends.push_back(swept[p].varianceTrend);
    result.summary.merge(labels[p].summary);
    constexpr std::size_t fewProteins = 30;
    if (options.sweep.loading != Loading::None && plexes[p].proteinCount() < fewProteins &&
        plexes[p].proteinCount() > 0) {
      result.summary.warn(
          "A plex has fewer than 30 proteins, and its loading is taken from them. If many of them change, use -loading "
          "none.");
    }
  }
  if (rows.names.empty()) {
    Summary lost;
    for (const PlexLabels& plex : labels) lost.merge(plex.lostSpectra);
    std::vector<std::string> counts;
    for (const Summary::Entry& entry : lost.entries()) counts.push_back(entry.value() + " " + entry.what);
    throw IncompatibleInput("All spectra are lost: " + join(counts, ", ") + ".");
  }
  joinPeptides(table.identifications, plexes, labels, swept, rows, result);
  return result;
}

std::vector<double> correctLoading(const IonTable& table, const Layout& layout, const Summarization& result) {
  std::vector<double> factors;
  for (const AssayIndex assay : layout.assayOfColumn)
    factors.push_back(assay == noIndex ? 1 : std::exp2(-result.loadingShift[assay]));
  const Measurements& all = table.measurements;
  std::vector<double> intensity;
  reserveLarge(intensity, all.size());
  for (std::size_t m = 0; m < all.size(); ++m) intensity.push_back(all.intensity[m] * factors[all.column[m]]);
  return intensity;
}

}  // namespace preciquant::isobaric
