#include "preciquant/methods/isobaric/Summarization.h"

#include "Bridges.h"
#include "PlexBuilder.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/base/Reserve.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::isobaric {
namespace {

struct RowNames {
  explicit RowNames(const std::vector<PlexLabels>& labels) {
    Dictionary distinct;
    for (const PlexLabels& plex : labels) {
      std::vector<std::uint32_t>& own = ofPlex.emplace_back();
      for (const std::string& name : plex.proteins) own.push_back(name.empty() ? noIndex : distinct.add(name).index);
    }
    std::vector<std::uint32_t> rows(distinct.size());
    for (const std::uint32_t name : orderBy(rows.size(), [&](std::uint32_t k) { return distinct[k]; })) {
      rows[name] = toIndex(names.size());
      names.emplace_back(distinct[name]);
    }
    for (std::vector<std::uint32_t>& own : ofPlex) {
      for (std::uint32_t& row : own) row = row == noIndex ? noIndex : rows[row];
    }
  }

  std::vector<std::string> names;
  std::vector<std::vector<std::uint32_t>> ofPlex;  ///< The row of each of its proteins, or `noIndex`.
};

/// Each file's own groups know only its own peptides. So where several files state groups, all peptides decide.
ProteinGroups groupsOfStudy(const Identifications& identifications, std::span<const PeptideIndex> peptides,
                            const Layout& layout) {
  const std::vector<StatedGroup>& stated = identifications.statedGroups;
  const bool isOneStatement =
      layout.assays.levels("Fraction_Group").names.size() == 1 ||
      std::ranges::all_of(stated, [&](const StatedGroup& group) { return group.file == stated.front().file; });
  Summary countedByPlex;
  return groupProteins(identifications, peptides, isOneStatement ? std::span(stated) : std::span<const StatedGroup>(),
                       countedByPlex);
}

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
      if (rows.ofPlex[p][i] == noIndex) continue;
      for (std::size_t j = plexes[p].firstPeptide[i]; j < plexes[p].firstPeptide[i + 1]; ++j)
        sources[rows.ofPlex[p][i]].push_back({identifications.peptides[labels[p].peptides[j]].sequence, p, toIndex(j)});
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
  const ProteinGroups groups = groupsOfStudy(table.identifications, peptideOfSpectrum, layout);
  buildPlexes({table, peptideOfSpectrum, layout, roles, options, groups}, plexes, labels);
  std::vector<SweepResult> swept = sweep(plexes, options.sweep, progress);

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
    if (options.acrossPlexes == AcrossPlexes::Reference) relateToReferences(labels[p], roles, swept[p], result.summary);
    for (std::size_t i = 0; i < labels[p].proteins.size(); ++i) {
      const std::uint32_t row = rows.ofPlex[p][i];
      if (row == noIndex) continue;
      result.proteins.values(row, assays) = swept[p].proteins.row(i).unaryExpr(&linear);
      result.standardErrors(row, assays) = swept[p].standardErrors.row(i);
      result.spectrumCounts(row, assays) = swept[p].spectrumCounts.row(i);
    }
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
  std::vector<double> intensity = largeArray<double>(all.size());
  parallelBlocks(all.size(), 1U << 16U, [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) intensity[m] = all.intensity[m] * factors[all.column[m]];
  });
  return intensity;
}

}  // namespace preciquant::isobaric
