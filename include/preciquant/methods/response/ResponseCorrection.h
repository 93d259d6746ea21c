#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonReference.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"
#include "preciquant/core/stats/Curve.h"

/// Removes drift of the instrument's response from label-free runs (Lyutvinskiy et al. 2013,
/// doi:10.1074/mcp.O112.023804). Most ions do not change between runs, so what co-eluting ions have in common is the
/// instrument's doing. Each fraction has its own drift, and its scale is judged by sums over the fractions.
namespace preciquant::response {

enum class Method {
  Joint,     ///< Ion levels and all runs' responses in one robust fit, with cross-validated terms.
  Pairwise,  ///< As published: a sliding median of the ratios to a reference run.
  Median,    ///< One factor a run.
  None,
};

/// What a run's response can depend on.
enum class Axis { RetentionTime, Mz, Charge, Level };
inline constexpr std::array<Axis, 4> allAxes{Axis::RetentionTime, Axis::Mz, Axis::Charge, Axis::Level};

std::string_view nameOf(Axis axis);
/// The inverse. "none" names no axis. Throws InvalidOption for any other word.
std::vector<Axis> axesNamed(const std::vector<std::string>& names);

struct CorrectionOptions {
  Method method = Method::Joint;
  double window = 60;                       ///< Pairwise: seconds to each side.
  int leastPerWindow = 10;                  ///< Pairwise: a window with fewer ratios widens.
  std::vector<std::string> referenceRuns;   ///< Pairwise: at most one a fraction. By default the fullest run.
  int leastSharedIons = 20;                 ///< A run with fewer is only scaled.
  const IonReference* reference = nullptr;  ///< Joint: if given, each run is fitted to it alone.
  bool makesReference = false;              ///< Joint: fill in the result's reference.
  std::vector<Axis> terms{allAxes.begin(), allAxes.end()};  ///< Joint: the smooth terms that may be used.
  void validate() const;
};

template <class Value>
struct PerAxis {
  std::array<Value, allAxes.size()> values{};
  Value& operator[](Axis axis) { return values[static_cast<std::size_t>(axis)]; }
  const Value& operator[](Axis axis) const { return values[static_cast<std::size_t>(axis)]; }
};

/// A smooth term that cross-validation accepted.
struct ChosenTerm {
  Axis axis;
  double width;
  double errorReduction;  ///< The share of the held-out squared error that it removed.
};

/// log2 response = scale + the sum of the curves. A corrected intensity is the measured one over 2^response.
struct RunResponse {
  enum class Fit { Full, ScaledOnly, Unchanged };

  Fit fit = Fit::Unchanged;
  double scale = 0;
  PerAxis<stats::Curve> curves;
  std::vector<ChosenTerm> terms;
  std::size_t sharedIons = 0;
  bool isReference = false;
  double misfit = missing;  ///< Against a saved reference: the robust SD of the residuals, over what it expects.
};

struct CorrectionResult {
  std::vector<double> intensity;  ///< Corrected, one for each measurement.
  std::vector<RunResponse> runs;  ///< One for each column.
  Summary summary;
  IonReference reference{};
};

/// The part that each ion plays in the fit.
struct IonRoles {
  std::vector<bool> excluded;          ///< Corrected, but kept out of the fit.
  std::vector<PeptideIndex> peptides;  ///< Charge states co-elute and change together, so they are held out together.
  std::vector<std::uint32_t>
      proteins{};  ///< Any number that the ions of a protein share. Empty or `noIndex` where unknown.
};

/// Excludes oxidised and deamidated peptides, and any ion with a hit on a protein that `excludedProteins` marks.
IonRoles assignRoles(const IonTable& table, const Annotation& annotation, const std::vector<bool>& excludedProteins,
                     Summary& summary);

/// There is only one run, or no run shares enough ions with another.
class NothingToCompare : public IncompatibleInput {
 public:
  using IncompatibleInput::IncompatibleInput;
};

/// Throws NothingToCompare, and IncompatibleInput for labelled data.
CorrectionResult correctResponse(const IonTable& table, const Layout& layout, const IonRoles& roles,
                                 const CorrectionOptions& options, const Progress& progress = {});

void recordScales(const std::vector<Column>& columns, const CorrectionResult& result, ProcessingRecord& record);

}  // namespace preciquant::response
