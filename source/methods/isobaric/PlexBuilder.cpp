#include "PlexBuilder.h"

#include <map>
#include <utility>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/core/identify/ProteinGrouping.h"
#include "preciquant/core/stats/Descriptive.h"

namespace preciquant::isobaric {
namespace {

/// The reporters of one scan. An ion has several of these only if a linker has joined runs.
struct Scan {
  IonIndex ion;
  std::size_t begin;
  std::size_t end;
};

class PlexBuilder {
 public:
  PlexBuilder(const PlexInput& input, std::span<const AssayIndex> assays, std::span<const std::uint32_t> psms,
              PlexLabels& labels)
      : input_(input), assays_(assays), psms_(psms), labels_(labels), summary_(labels.summary) {}

  Plex build(const std::vector<Scan>& scans) {
    collectIntensities(scans);
    chooseChannels();
    std::vector<std::uint32_t> rows = filter();
    const std::size_t used = rows.size();
    Plex plex = arrange(std::move(rows));
    summary_.changed("spectra used", used);
    const bool underHalfOfIdentified = 2 * used < spectra_.size();
    const bool underATenthOfAll = 10 * used < scans.size();
    if (underHalfOfIdentified || underATenthOfAll) {
      summary_.warn("MOST SPECTRA ARE LOST in " + labels_.name + ": " + std::to_string(used) + " are used, of " +
                    std::to_string(spectra_.size()) + " identified and " + std::to_string(scans.size()) +
                    " in all. See what was dropped, and name any empty channel.");
    }
    return plex;
  }

 private:
  [[nodiscard]] const Assay& assayAt(Eigen::Index k) const { return input_.layout.assays.assays[assays_[k]]; }

  void lose(std::string_view spectra, std::size_t count) {
    summary_.dropped(spectra, count);
    labels_.lostSpectra.dropped(spectra, count);
  }

  void collectIntensities(const std::vector<Scan>& scans) {
    const Measurements& all = input_.table.measurements;
    const auto isIdentified = [&](const Scan& scan) { return input_.peptideOfSpectrum[scan.ion] != noIndex; };
    intensities_ = missingMatrix(std::ranges::count_if(scans, isIdentified), assays_.size());
    for (const Scan& scan : scans) {
      if (!isIdentified(scan)) continue;
      for (std::size_t m = scan.begin; m < scan.end; ++m) {
        const auto channel = std::ranges::find(assays_, input_.layout.assayOfColumn[all.column[m]]);
        if (channel != assays_.end()) intensities_(spectra_.size(), channel - assays_.begin()) = all.intensity[m];
      }
      spectra_.push_back(scan.ion);
    }
    lose("spectra with no accepted identification", scans.size() - spectra_.size());
  }

  void checkForUnitChannel(Eigen::Index k, Eigen::Index present) {
    const bool nineInTenAreOne = 10 * (intensities_.col(k).array() == 1).count() >= 9 * present;
    if (present < 3 || !nineInTenAreOne) return;
    const std::string finding = "Channel " + assayAt(k).channel + " of " + labels_.name +
                                " is 1 throughout. IsobaricAnalyzer's normalization has "
                                "turned the intensities into ratios to this reference channel. ";
    if (input_.options.leastIntensity > 0) throw IncompatibleInput(finding + "-min_intensity cannot apply to ratios.");
    summary_.warn(finding +
                  "They are still usable, but weak spectra cannot be told from strong ones. It is better to run "
                  "IsobaricAnalyzer without normalization.");
  }

  /// A channel with only stray values is quantified like a reference, and so takes no part in the plex's centre.
  std::vector<ChannelRole> rolesInFit() {
    constexpr double sparse = 0.25;  // Of the values that the median channel has.
    const Eigen::RowVectorXd present = (!intensities_.array().isNaN()).cast<double>().colwise().sum();
    std::vector<ChannelRole> roles;
    std::vector<double> ofSamples;
    for (Eigen::Index k = 0; k < present.size(); ++k) {
      roles.push_back(input_.roles[assays_[k]]);
      if (roles.back() == ChannelRole::Sample && present(k) > 0) ofSamples.push_back(present(k));
    }
    if (input_.options.sweep.method != Method::WeightedSweep || ofSamples.size() < 3) return roles;
    const double typical = stats::median(std::move(ofSamples));
    for (Eigen::Index k = 0; k < present.size(); ++k) {
      if (roles[k] != ChannelRole::Sample || present(k) == 0 || present(k) >= sparse * typical) continue;
      roles[k] = ChannelRole::Reference;
      summary_.warn("The channel " + inQuotes(assayAt(k).name) + " has only " + formatPercent(present(k) / typical) +
                    " as many values as the others, and is kept out of its plex's centre. If it holds no sample, name "
                    "it as empty.");
    }
    return roles;
  }

  void chooseChannels() {
    const std::vector<ChannelRole> roles = rolesInFit();
    for (const ChannelRole role : {ChannelRole::Sample, ChannelRole::Reference}) {
      for (Eigen::Index k = 0; k < intensities_.cols(); ++k) {
        if (roles[k] != role) continue;
        const Eigen::Index absent = intensities_.col(k).array().isNaN().count();
        labels_.missingShares.emplace_back(assays_[k],
                                           static_cast<double>(absent) / static_cast<double>(intensities_.rows()));
        summary_.dropped("missing values in channel " + assayAt(k).channel, absent);
        if (absent == intensities_.rows() && absent > 0) {
          summary_.warn("Channel " + assayAt(k).channel + " of " + labels_.name + " (" + inQuotes(assayAt(k).name) +
                        ") has no values, and is treated as empty.");
          continue;
        }
        checkForUnitChannel(k, intensities_.rows() - absent);
        channels_.push_back(k);
        labels_.assays.push_back(assays_[k]);
        if (role == ChannelRole::Sample) ++sampleCount_;
      }
    }
    const bool aboutPool = needsPool(input_.options.sweep.method);
    const bool hasReference =
        std::ranges::any_of(labels_.assays, [&](AssayIndex a) { return input_.roles[a] == ChannelRole::Reference; });
    if (!hasReference && (aboutPool || input_.options.acrossPlexes == AcrossPlexes::Reference)) {
      throw IncompatibleInput(
          std::string(aboutPool ? "The pool methods need" : "-across_plexes reference needs") +
          " a reference channel, but " + labels_.name +
          " has none with values. Name it with -reference_channels, or in the design's column is_reference.");
    }
    if (sampleCount_ < (aboutPool ? 1 : 2))
      throw IncompatibleInput("There are fewer than two sample channels with values in " + labels_.name + ".");
  }

  /// Why a spectrum cannot be used, or null.
  [[nodiscard]] const char* fault(std::uint32_t row) const {
    const SummarizationOptions& options = input_.options;
    if (input_.table.ions[spectra_[row]].purity < options.leastPurity && options.leastPurity > 0)
      return "spectra below the purity limit";
    double sum = 0;
    Eigen::Index present = 0;
    Eigen::Index samples = 0;
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      const double value = intensities_(row, channels_[c]);
      if (isMissing(value)) continue;
      sum += value;
      ++present;
      if (std::cmp_less(c, sampleCount_)) ++samples;
    }
    if (sum < options.leastIntensity * static_cast<double>(present)) return "spectra below the intensity limit";
    if (options.sweep.method == Method::WeightedSweep)
      return samples < 2 ? "spectra with fewer than two sample channels" : nullptr;
    return present < std::ssize(channels_) ? "spectra with a missing channel" : nullptr;
  }

  std::vector<std::uint32_t> filter() {
    std::vector<PeptideIndex> evidence;
    for (const IonIndex ion : spectra_) evidence.push_back(input_.peptideOfSpectrum[ion]);
    const Identifications& identifications = input_.table.identifications;
    Summary ofGrouping;
    ownGroups_ = groupProteins(identifications, evidence, identifications.groupsStatedWith(psms_), ofGrouping);

    if (input_.options.leastPurity > 0) {
      const auto unknown =
          std::ranges::count_if(spectra_, [&](IonIndex ion) { return isMissing(input_.table.ions[ion].purity); });
      if (unknown > 0)
        summary_.warn("-min_purity does not apply to spectra whose purity the input does not give. They are kept.");
    }
    std::vector<std::uint32_t> kept = indices(spectra_.size());
    std::vector<int> spectraOfGroup(ownGroups_.names.size());
    std::erase_if(kept, [&](std::uint32_t row) {
      const char* reason =
          groupOf(row) == noIndex ? "spectra of peptides that are shared or have no protein" : fault(row);
      if (reason == nullptr) {
        ++spectraOfGroup[groupOf(row)];
      } else {
        lose(reason, 1);
      }
      return reason != nullptr;
    });
    lose("spectra of proteins with too few spectra", std::erase_if(kept, [&](std::uint32_t row) {
           return spectraOfGroup[groupOf(row)] < input_.options.leastSpectra;
         }));
    return kept;
  }

  [[nodiscard]] PeptideIndex peptideOf(std::uint32_t row) const { return input_.peptideOfSpectrum[spectra_[row]]; }
  [[nodiscard]] GroupIndex groupOf(std::uint32_t row) const { return ownGroups_.groupOfPeptide[peptideOf(row)]; }

  [[nodiscard]] GroupIndex studyGroupOf(std::uint32_t row) const {
    return input_.groups.groupOfPeptide[peptideOf(row)];
  }
  [[nodiscard]] std::string_view sequenceOf(std::uint32_t row) const {
    return input_.table.identifications.peptides[peptideOf(row)].sequence;
  }

  using Rows = std::vector<std::uint32_t>;

  /// The plex's own groups come first, and set its loading. Where other plexes show that a group is not one analyte,
  /// its spectra follow again under the study's groups.
  Plex arrange(Rows rows) {
    std::ranges::stable_sort(rows, {}, [&](std::uint32_t row) { return sequenceOf(row); });
    std::vector<Rows> proteins(ownGroups_.names.size());
    std::map<GroupIndex, Rows> ofStudyGroup;
    for (const std::uint32_t row : rows) {
      proteins[groupOf(row)].push_back(row);
      ofStudyGroup[studyGroupOf(row)].push_back(row);
    }
    std::size_t shared = ofStudyGroup[noIndex].size();
    ofStudyGroup.erase(noIndex);
    std::erase(proteins, Rows());
    const std::vector<std::string>& names = input_.groups.names;
    for (const Rows& own : proteins) {
      std::string& name = labels_.proteins.emplace_back();
      const std::string& ownName = ownGroups_.names[groupOf(own.front())];
      const auto isShared = [&](std::uint32_t row) { return studyGroupOf(row) == noIndex; };
      if (const auto found = ofStudyGroup.find(studyGroupOf(own.front()));
          found != ofStudyGroup.end() && found->second == own) {
        name = names[found->first];
        ofStudyGroup.erase(found);
      } else if (std::ranges::all_of(own, isShared) && !std::ranges::binary_search(names, ownName)) {
        name = ownName;  // What several proteins share is an analyte too.
        shared -= own.size();
      }
    }
    lose("spectra of peptides that other plexes show to be shared", shared);
    Plex plex{{}, sampleCount_};
    for (auto& [group, own] : ofStudyGroup) {
      if (std::ssize(own) < input_.options.leastSpectra) {
        lose("spectra of proteins with too few spectra", own.size());
        continue;
      }
      labels_.proteins.push_back(names[group]);
      proteins.push_back(std::move(own));
      ++plex.repeatedProteins;
    }
    fill(proteins, plex);
    return plex;
  }

  void fill(const std::vector<Rows>& proteins, Plex& plex) {
    Rows all;
    for (const Rows& own : proteins) {
      for (std::size_t r = 0; r < own.size(); ++r) {
        all.push_back(own[r]);
        if (r + 1 < own.size() && sequenceOf(own[r + 1]) == sequenceOf(own[r])) continue;
        plex.firstSpectrum.push_back(std::ssize(all));
        labels_.peptides.push_back(peptideOf(own[r]));
      }
      plex.firstPeptide.push_back(plex.peptideCount());
    }
    plex.log2 = intensities_(all, channels_).unaryExpr([](double value) { return std::log2(value); });
  }

  const PlexInput& input_;
  std::span<const AssayIndex> assays_;
  std::span<const std::uint32_t> psms_;
  PlexLabels& labels_;
  Summary& summary_;
  ProteinGroups ownGroups_;  ///< From this plex's peptides alone.
  std::vector<IonIndex> spectra_;
  AbundanceMatrix intensities_;  ///< Identified spectra by all the plex's assays.
  std::vector<Eigen::Index> channels_;
  Eigen::Index sampleCount_ = 0;
};

}  // namespace

void buildPlexes(const PlexInput& input, std::vector<Plex>& plexes, std::vector<PlexLabels>& labels) {
  const IonTable& table = input.table;
  const Levels groups = input.layout.assays.levels("Fraction_Group");
  const Buckets assaysOfPlex(groups.names.size(), groups.ofAssay);
  Dictionary runs;
  std::vector<std::uint32_t> runOfColumn;
  std::map<std::uint32_t, std::uint32_t> plexOfRun;
  labels.resize(groups.names.size());
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    runOfColumn.push_back(runs.add(table.columns[c].run).index);
    const AssayIndex assay = input.layout.assayOfColumn[c];
    if (assay == noIndex) continue;
    const std::uint32_t plex = groups.ofAssay[assay];
    plexOfRun[runOfColumn.back()] = plex;
    if (labels[plex].name.empty())
      labels[plex].name = "plex " + groups.names[plex] + " (run " + inQuotes(table.columns[c].run) + ")";
  }

  std::vector<std::vector<Scan>> scans(labels.size());
  std::vector<std::uint32_t> plexOfIon(table.ions.size(), noIndex);
  const auto runAt = [&](std::size_t m) { return runOfColumn[table.measurements.column[m]]; };
  for (IonIndex ion = 0; ion < table.ions.size(); ++ion) {
    for (std::size_t begin = table.first[ion], end = begin; begin < table.first[ion + 1]; begin = end) {
      while (end < table.first[ion + 1] && runAt(end) == runAt(begin)) ++end;
      plexOfIon[ion] = plexOfRun.at(runAt(begin));
      scans[plexOfIon[ion]].push_back({ion, begin, end});
    }
  }
  const std::vector<Psm>& psms = table.identifications.psms;
  const Buckets psmsOfPlex(labels.size(), psms.size(), [&](std::uint32_t psm) {
    return psms[psm].owner == noIndex ? noIndex : plexOfIon[psms[psm].owner];
  });
  plexes.resize(labels.size());
  parallelFor(plexes.size(), [&](std::size_t p) {
    plexes[p] = PlexBuilder(input, assaysOfPlex[p], psmsOfPlex[p], labels[p]).build(scans[p]);
  });
}

}  // namespace preciquant::isobaric
