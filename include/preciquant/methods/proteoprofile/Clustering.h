#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"
#include "preciquant/core/stats/Curve.h"

/// Aligns feature maps and links their features into clusters (IRIC's ProteoProfile technical documentation, module 3).
/// Each fraction is clustered on its own, and the order of the maps does not matter.
namespace preciquant::proteoprofile {

enum class Method {
  Adaptive,  ///< Learns alignment and tolerances, settles competing links together, and tests transferred identities.
  Classic,   ///< As published.
};

struct ClusteringOptions {
  Method method = Method::Adaptive;
  double rtTolerance = 0;  ///< Seconds. 0 is 60 for Classic. For Adaptive, an upper limit on what is learnt.
  double mzTolerance = 0;  ///< ppm. 0 is 15 for Classic.
  double firstPassRtFactor = 3;
  double firstPassMzFactor = 1.2;
  int gridSize = 2;
  double maxTransferQValue = 0.01;
  void validate() const;
};

struct RunAlignment {
  stats::Curve rtShift;  ///< To add to the run's own time. The sum never falls as the time rises.

  std::function<double(double rt, double mz)> ppmShift{};  ///< Empty for a run that was not aligned.

  [[nodiscard]] double alignedRt(double rt) const { return rt + rtShift(rt); }
};

struct Cluster {
  /// Derived from the run and id of the strongest feature. It does not depend on the order of the inputs, and a
  /// curation file cannot hit another cluster by accident.
  std::uint64_t id = 0;
  PeptideIndex peptide = noIndex;
  bool dropped = false;  ///< By a reviewer.
};

struct Clustering {
  std::vector<Cluster> clusters;
  std::vector<IonIndex> clusterOfFeature;  ///< Every feature has one.
  std::vector<float> transferQValue;     ///< By feature. NaN unless its identity came from another run and was tested.
  std::vector<RunAlignment> alignments;  ///< By run.
  Summary summary;
};

/// `peptides` has each feature's own identification.
Clustering clusterFeatures(const FeatureSet& features, std::span<const PeptideIndex> peptides, const Layout& layout,
                           const IdentificationFilter& filter, const ClusteringOptions& options,
                           const Progress& progress = {});

/// The clusters as ions. Measurements keep their runs' own times, and an ion has the mean aligned time.
struct ClusterTable {
  IonTable table;
  std::vector<PeptideIndex> peptideOfIon;
  std::vector<bool> dropped;
  std::vector<float> transferQValue;  ///< By measurement.
  std::vector<RunAlignment> alignments;
};

/// A PSM that disagrees with its cluster's peptide loses its owner, so that later tools see the same identities.
ClusterTable tabulate(FeatureSet features, Clustering clustering, const Layout& layout,
                      const IdentificationFilter& filter);

}  // namespace preciquant::proteoprofile
