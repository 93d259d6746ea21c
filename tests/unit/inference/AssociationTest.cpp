#include <map>

#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/matrix/ProteinFile.h"
#include "preciquant/formats/table/TableReader.h"
#include "preciquant/methods/inference/Association.h"
#include "unit/Testing.h"

namespace preciquant::inference {
namespace {

/// Holds the tests against lmerTest's and limma's answers, which tests/reference/associations.R wrote.
void expectAnswersOfR(std::string_view name, const AssociationOptions& options) {
  Summary summary;
  const std::string study = std::string(PRECIQUANT_REFERENCE) + "/associations";
  const ProteinMatrix proteins = matrix::readProteinFile(study + ".matrix.tsv", summary).matrix;
  const AssayTable assays =
      matchAssays(proteins.assays, "matrix", design::readDesign(study + ".design.tsv", summary), summary);
  std::map<std::string, Association, std::less<>> found;
  for (const Association& protein : associate(proteins, assays, options).proteins)
    found[proteins.proteins[protein.protein]] = protein;

  table::TableReader expected(study + ".expected.tsv",
                              {"answers", [](const table::Header& header) { return header.has("df"); }}, summary);
  int compared = 0;
  while (expected.next()) {
    if (expected.text(0) != name) continue;
    const Association& ours = found.at(std::string(expected.text(1)));
    const auto overR = [&](double value, std::string_view column) {
      return value / expected.number(expected.require(column));
    };
    EXPECT_NEAR(overR(ours.estimate, "estimate"), 1, 1e-4);
    EXPECT_NEAR(overR(ours.standardError, "std_error"), 1, 1e-4);
    EXPECT_NEAR(overR(ours.degreesOfFreedom, "df"), 1, 1e-3);
    EXPECT_NEAR(overR(ours.pValue, "p_value"), 1, 1e-2);
    ++compared;
  }
  EXPECT_GE(compared, 3);
}

TEST(Association, RemlMatchesLmerTest) {
  expectAnswersOfR("unbalanced", {.outcome = "outcome"});
  expectAnswersOfR("singular", {.outcome = "flat"});
  expectAnswersOfR("covariates", {.outcome = "outcome", .covariates = {"age", "sex"}});
  expectAnswersOfR("joint", {.outcome = "outcome", .jointProteins = {"P1", "P2", "P5"}});
}

TEST(Association, TwoLevelsMatchLimma) {
  expectAnswersOfR("levels", {.outcome = "status"});
  expectAnswersOfR("moderated", {.outcome = "status", .moderate = true});
}

}  // namespace
}  // namespace preciquant::inference
