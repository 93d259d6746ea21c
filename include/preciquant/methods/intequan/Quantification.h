#pragma once

#include <string>
#include <vector>

#include "preciquant/core/base/ProcessingRecord.h"
#include "preciquant/core/model/Panel.h"
#include "preciquant/methods/intequan/Areas.h"

/// Light/heavy ratios, normalised by a panel of endogenous proteins (Li et al. 2015, doi:10.1186/1559-0275-12-3).
/// Given the panel, a sample's result depends on nothing else in its batch.
namespace preciquant::intequan {

enum class Method {
  InteQuan,  ///< The ratio over the normalisers' median ratio (eq. 2).
  SisQuan,   ///< The ratio of light to heavy.
  Epn,       ///< The light area over the normalisers' median area (eq. 1).
  Raw,       ///< The light area.
};

inline bool usesRatios(Method method) { return method == Method::InteQuan || method == Method::SisQuan; }
inline bool usesNormalizers(Method method) { return method == Method::InteQuan || method == Method::Epn; }

struct QuantificationOptions {
  Method method = Method::InteQuan;
  double largestPatternDifference =
      0.15;  ///< The share of a peptide's light area that is in other transitions than the heavy's.
  void validate() const;
};

struct Flag {
  AssayIndex assay;
  std::uint32_t protein;  ///< `noIndex` where it concerns the whole sample.
  std::string_view name;
  std::string reason;
};

struct Quantification {
  ProteinMatrix proteins;
  std::vector<bool> isNormalizer;
  std::vector<double> factors;  ///< By assay: what its values were divided by. `missing` where it cannot be had.
  std::vector<double> spreads;  ///< By assay: the SD of its normalisers' log2 values.
  std::vector<Flag> flags;      ///< By assay.
  AbundanceMatrix lotFactors;   ///< Transitions by assays.
  Summary summary;
};

/// Throws IncompatibleInput if the data lacks the heavy signals or the areas that the method needs.
void checkMethodFits(const Areas& areas, Method method);

/// `lots` has each assay's lot of standards, and is empty where the design names none.
/// Throws IncompatibleInput for an unknown lot, an absent normaliser, or ratios of data that has no heavy signals.
Quantification quantify(const Areas& areas, const Panel& panel, const std::vector<std::string>& assays,
                        const std::vector<std::string>& lots, const QuantificationOptions& options);

/// The same values for each precursor of the panel.
PeptideMatrix quantifyPeptides(const Areas& areas, const Panel& panel, const Quantification& result, Method method);

void recordFactors(const Panel& panel, const Quantification& result, const std::vector<std::string>& lots,
                   Method method, ProcessingRecord& record);

/// Light areas times their lot's factor over the sample's factor, and heavy areas as they are. Their ratio is the
/// result.
std::vector<double> normalizedAreas(const IonTable& table, const Layout& layout, const Areas& areas,
                                    const Quantification& result);

}  // namespace preciquant::intequan
