#include "ProteinAssociator/Figures.h"
#include "preciquant/app/cli/MatrixInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/mztab/MzTab.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/inference/Association.h"
#include "preciquant/methods/quality/Checks.h"

namespace preciquant {
namespace {

using inference::Association;

const auto& statisticColumns() {
  static const std::vector<std::pair<std::string, double Association::*>> columns{
      {"estimate", &Association::estimate},   {"std_error", &Association::standardError},
      {"df", &Association::degreesOfFreedom}, {"p_value", &Association::pValue},
      {"q_value", &Association::qValue},      {"r_squared", &Association::rSquared}};
  return columns;
}

class ProteinAssociator final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"ProteinAssociator",
            "Tests proteins against an outcome, across plexes or batches.",
            "Statistics",
            {cli::citations::herbrich()},
            {},
            "-in study.mzTab -design samples.xlsx -outcome age -out tests.tsv",
            "proteinGroups.txt, pg_matrix, combined_protein.tsv, and any matrix of proteins"};
  }

  void declare(cli::OptionList& options) override {
    options.input("in", in_, {"tsv", "csv", "mzTab"}, "Protein matrix or mzTab").required();
    options.input("design", design_, {"tsv", "csv", "xlsx"}, "Experimental design with the outcome").required();
    options.output("out", out_, "tsv", "Each protein's estimate and test");
    options.output("out_mztab", mzTab_, "mzTab", "The proteins with their abundances and statistics");
    options.text("outcome", options_.outcome, "column", "Design column: numeric, or with levels to compare").required();
    options.text("case", options_.caseLevel, "level", "The outcome's level to compare with the control");
    options.text("control", options_.controlLevel, "level", "The outcome's level to compare against");
    options.text("batch", options_.batch, "column", "Design column of the plex or batch");
    options.text("subject", options_.subject, "column",
                 "Design column that technical replicates share. By default MSstats_BioReplicate, or else Sample");
    options.text("covariates", options_.covariates, "columns", "Design columns to adjust for");
    options.text("joint_proteins", options_.jointProteins, "accessions",
                 "Numeric outcome: test only these proteins, together in one model");
    options.flag("moderate", options_.moderate, "Two levels: moderate the variances across proteins, as limma does");
  }

  void run(cli::Job& job) override {
    const Design design = design::readDesign(design_, job.summary);
    cli::MatrixStudy study = cli::readMatrixStudy(in_, &design, job.summary);
    const auto result = inference::associate(study.matrix, study.assays, options_, job.progress("Testing"));
    job.summary.merge(result.summary);
    std::vector<double> pValues;
    for (const inference::Association& protein : result.proteins) pValues.push_back(protein.pValue);
    quality::checkPValues(pValues, inQuotes(options_.outcome), job.summary);
    if (job.report) reportAssociations(study.matrix, result, options_, *job.report);
    if (out_) writeTable(study.matrix, result.proteins);
    if (mzTab_) writeMzTab(study, design, result, job);
  }

 private:
  void writeTable(const ProteinMatrix& matrix, const std::vector<Association>& proteins) const {
    std::vector<std::string> header{"protein", "n"};
    for (const auto& [name, member] : statisticColumns()) header.push_back(name);
    table::TableWriter(*out_, header, {"status", "between_batch_share", "r_squared_stacked"})
        .rows(proteins.size(), [&](std::size_t p, table::Row& row) {
          const Association& protein = proteins[p];
          row << matrix.proteins[protein.protein] << protein.n;
          for (const auto& [name, member] : statisticColumns()) row << protein.*member;
          row << protein.status << protein.betweenBatchShare << protein.stackedRSquared;
        });
  }

  void writeMzTab(cli::MatrixStudy& study, const Design& design, const inference::AssociationResult& result,
                  const cli::Job& job) const {
    auto statistics = statisticColumns();
    statistics.insert(statistics.end(), {{"between_batch_share", &Association::betweenBatchShare},
                                         {"r_squared_stacked", &Association::stackedRSquared}});
    std::vector<mztab::ProteinColumn> columns{{"n", {}}, {"status", {}}};
    for (const auto& [name, member] : statistics) columns.push_back({name, {}});
    std::vector<std::uint32_t> rows;
    for (const Association& protein : result.proteins) {
      rows.push_back(protein.protein);
      columns[0].cells.push_back(std::to_string(protein.n));
      columns[1].cells.push_back(protein.status);
      for (std::size_t s = 0; s < statistics.size(); ++s) {
        const double value = protein.*statistics[s].second;
        columns[s + 2].cells.push_back(isMissing(value) ? "" : formatNumber(value));
      }
    }
    study.matrix.keepRows(rows);
    mztab::writeMzTab(*mzTab_, {.description = "Protein associations. The estimate is " + result.estimateMeaning,
                                .method = mztab::quantificationMethodOf(study.assays),
                                .record = &job.record,
                                .assays = &study.assays,
                                .runs = mztab::MzTabRuns::of(design, study.assays),
                                .studyVariables = study.assays.conditions(),
                                .proteins = &study.matrix,
                                .proteinColumns = columns});
  }

  std::string in_;
  std::string design_;
  cli::Output out_;
  cli::Output mzTab_;
  inference::AssociationOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ProteinAssociator().main(argc, argv); }
