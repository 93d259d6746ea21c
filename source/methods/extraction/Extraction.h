// Quantifies identified ions in every run from the MS1 scans, after Quanti (Lyutvinskiy et al. 2013,
// doi:10.1074/mcp.O112.023804).
// 1. The identifications give each ion a mass, and a time on a scale that the runs share.
// 2. A run's own identified peaks calibrate its masses, and align it to that scale.
// 3. Each ion's isotopes are traced near its predicted place, and its peaks are scored.
// 4. Decoys, at masses where the ions are not, give each peak that the run did not identify a q-value.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "PeakIndex.h"
#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Target.h"
#include "preciquant/core/stats/Curve.h"

namespace preciquant::extraction {

struct ExtractionOptions {
  double ppm = 20;     ///< How far a run's masses may be off. It then learns its own tolerance.
  double seconds = 0;  ///< An upper limit on the learnt tolerance in time. 0 is none.
  double maxQValue = 0.01;

  void validate() const;
};

/// Sorted by fraction, sequence and charge. `fractions` has each run's.
std::vector<Target> collectTargets(const Identifications& identifications, const std::vector<Column>& runs,
                                   std::span<const int> fractions, const IdentificationFilter& filter, double ppm,
                                   Summary& summary);

/// Each PSM's target, or `noIndex`.
std::vector<std::uint32_t> targetsOfPsms(const Identifications& identifications, std::span<const Target> targets,
                                         std::span<const int> fractions, const IdentificationFilter& filter);

/// For each target, the times of its spectra in one run.
std::vector<std::vector<double>> timesIn(ColumnIndex run, const Identifications& identifications,
                                         std::span<const std::uint32_t> targetOfPsm, std::size_t targets);

/// Gives each identification of a clustered search to the members of its cluster. `runOf` is `noIndex` for an absent
/// run.
void spreadOverClusters(std::span<const ClusterMember> members,
                        const std::function<ColumnIndex(const std::string&)>& runOf, Identifications& identifications,
                        Summary& summary);

struct ExtractedPeak {
  std::uint32_t target = 0;
  double voltage = 0;
  double area = 0;  ///< Of the whole isotope pattern, in intensity times seconds.
  double rt = 0;
  double from = 0;
  double to = 0;
  double mz = 0;
  double qValue = missing;  ///< `missing` where the run has its own identification in the peak.
};

struct RunExtraction {
  std::vector<ExtractedPeak> peaks;
  stats::Curve rtShift;  ///< From the targets' times to the run's.
  double rtScatter = missing;
  double ppmShift = missing;
  double ppmScatter = missing;
  Summary summary;
};

/// It depends on nothing but its arguments, so runs give the same alone as together.
RunExtraction extractRun(const std::string& name, const RunPeaks& run, int fraction, std::span<const Target> targets,
                         std::vector<std::vector<double>> timesOfTarget, const ExtractionOptions& options);

struct ExtractedTable {
  IonTable table;
  std::vector<PeptideIndex> peptideOfIon;
  std::vector<ExtractedPeak> peaks;  ///< By measurement.
};

/// One ion for each target and voltage that has a value.
ExtractedTable tabulate(std::vector<Column> columns, Identifications identifications, std::span<const Target> targets,
                        std::span<const std::uint32_t> targetOfPsm, std::span<const RunExtraction> runs);

}  // namespace preciquant::extraction
