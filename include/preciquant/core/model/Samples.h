#pragma once

#include <span>

#include "preciquant/core/base/Summary.h"
#include "preciquant/core/model/Design.h"

/// The one account of a study's samples, for all statistical tools.
namespace preciquant {

struct SampleOptions {
  std::string subject;  ///< The column that technical replicates share. By default it is found by its usual names.
  std::vector<std::string> technical{};  ///< Further columns in which technical replicates may differ, such as a batch.
};

/// Which assays are one sample, which samples are of one subject, and which were measured together.
struct Samples {
  Levels samples;   ///< Technical replicates and repeat injections share one.
  Levels subjects;  ///< Its samples are not independent.
  Levels plexes;    ///< Repeat injections share one. Without labels, each assay has its own.
  bool hasPlexes = false;
  std::string subjectFactor;
  /// The subjects are only numbers, such as 1 to 3 in each condition. They may be pairs, or just be counted anew.
  bool subjectsAreNumbered = false;

  /// Assays that differ in any factor that is not technical are never one sample.
  static Samples of(const AssayTable& assays, const SampleOptions& options, Summary& summary);
};

/// Assays that agree in both groupings.
Levels crossed(const Levels& a, const Levels& b);
/// Whether assays of one level of `inner` always have one level of `outer`.
bool isNested(const Levels& inner, const Levels& outer);
/// Batches that hold the same samples are repeats, and become one. Assays of the sample `noIndex` do not count.
Levels mergeRepeats(const Levels& batches, std::span<const std::uint32_t> sampleOfAssay);

}  // namespace preciquant
