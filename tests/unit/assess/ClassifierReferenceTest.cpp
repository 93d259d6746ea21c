#include "preciquant/core/stats/Classification.h"
#include "preciquant/core/stats/Distributions.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/table/TableReader.h"
#include "unit/Testing.h"

namespace preciquant::assess {
namespace {

TEST(DeLong, ThePairedTestWithTiesMatchesPRoc) {
  Summary summary;
  const std::string study = std::string(PRECIQUANT_REFERENCE) + "/assessments";
  const AbundanceMatrix values = matrix::readProteinFile(study + ".matrix.tsv", summary).matrix.values;
  std::vector<bool> ill;
  for (const std::string& answer : design::readDesign(study + ".design.tsv", summary).assays().values("ill"))
    ill.push_back(answer == "yes");
  const AbundanceMatrix rounded = values.unaryExpr([](double value) { return std::round(10 * std::log2(value)); });
  const AbundanceMatrix negated = -rounded;
  const stats::Estimate difference =
      stats::Roc(cellsOf(rounded.row(0)), ill).differenceFrom({cellsOf(negated.row(1)), ill});

  table::TableReader expected(study + ".expected.tsv",
                              {"answers", [](const table::Header& header) { return header.has("value"); }}, summary);
  while (expected.next() && expected.text(0) != "delong_p") {
  }
  EXPECT_NEAR(stats::twoSidedP(difference.value / difference.standardError, INFINITY), expected.number(1), 1e-8);
}

}  // namespace
}  // namespace preciquant::assess
