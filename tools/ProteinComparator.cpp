#include "ProteinComparator/Figures.h"
#include "preciquant/app/cli/MatrixInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/design/DesignFile.h"
#include "preciquant/formats/exports/Fasta.h"
#include "preciquant/formats/mztab/MzTab.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/inference/ProteinComparison.h"
#include "preciquant/methods/quality/Checks.h"
#include "preciquant/methods/quality/SampleProfiles.h"

namespace preciquant {
namespace {

using inference::ContrastResult;
using inference::ProteinTest;

class ProteinComparator final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"ProteinComparator",
            "Says which proteins differ between conditions, from their ions.",
            "Statistics",
            {cli::citations::smyth()},
            {},
            "-in study.mzTab -design samples.xlsx -out hits.tsv -out_report hits.html",
            "proteinGroups.txt, pg_matrix, combined_protein.tsv, and any matrix of proteins"};
  }

  void declare(cli::OptionList& options) override {
    options
        .input("in", in_, {"tsv", "csv", "mzTab", "consensusXML"},
               "Peptide matrix, mzTab or consensusXML of a quantifying tool, or a protein matrix")
        .required();
    options.input("design", design_, {"tsv", "csv", "xlsx"}, "Experimental design with the conditions").required();
    options.input("fasta", fasta_, {"fasta"}, "Protein database, for gene names and descriptions that the input lacks");
    options.output("out", out_, "tsv", "The hit list: one row a contrast and protein, the strongest evidence first");
    options.output("out_mztab", mzTab_, "mzTab", "The proteins with their abundances and tests");
    options.text("condition", options_.condition, "column",
                 "Design column of the conditions. By default MSstats_Condition or Condition");
    options.text("case", options_.caseLevel, "level", "The condition to compare with the control. By default each");
    options.text("control", options_.controlLevel, "level",
                 "The condition to compare against. By default one with a name such as control, or else each");
    options.text("contrasts", options_.contrasts, "contrasts",
                 "Several comparisons, each as 'CASE vs CONTROL' or CASE-CONTROL");
    options.flag("f_test", options_.testsAllLevels, "Test whether any of the conditions differ");
    options.text("interaction", options_.interaction, "columns",
                 "Two design columns: test whether the first's effect depends on the second");
    options.text("batch", options_.batch, "column", "Design column of the batch. Plexes need none");
    options.text("subject", options_.subject, "column",
                 "Design column that technical replicates and pairs share. By default Subject or MSstats_BioReplicate, "
                 "or else Sample");
    options.text("covariates", options_.covariates, "columns", "Design columns to adjust for");
    options.number("min_fold_change", options_.leastFoldChange,
                   "Test whether a change is larger than this ratio, such as 1.5");
    options.choice(
        "centring", options_.centres, {{"mode", true}, {"none", false}},
        "mode: the commonest change is taken as none. Use none where most proteins change, as in a pull-down");
    options.number("min_peptides", options_.leastPeptides, "Unique peptides that a protein needs").advanced();
    options.flag("keep_oxidised", options_.keepsOxidised, "Let oxidised and deamidated forms count for their proteins")
        .advanced();
  }

  void run(cli::Job& job) override {
    options_.validate();
    const Design design = design::readDesign(design_, job.summary);
    cli::PeptideInput input = cli::readPeptideStudy(in_, design, job.summary);
    if (!fasta_.empty()) input.study.descriptions.merge(exports::readFasta(fasta_, job.summary));
    requireOption(input.hasPeptides || options_.leastPeptides == 1, "min_peptides", "needs an input with peptides.");
    if (!input.hasPeptides)
      job.summary.result("evidence",
                         "proteins only. Peptides would also show how precise each value is, and whether they agree");
    const inference::ComparisonResult result =
        inference::compareProteins(input.study, input.assays, options_, job.progress("Testing"));
    job.summary.merge(result.summary);
    std::vector<bool> isUsed;
    for (const std::uint32_t condition : result.conditions.ofAssay) isUsed.push_back(condition != noIndex);
    quality::checkSamples(quality::profilesOf(result.proteins, isUsed), input.assays, result.conditions, job.summary);
    if (job.report) {
      reportComparison(input.hasPeptides ? &input.study.peptides : nullptr, result, options_, *job.report);
      report::addOverview(quality::overviewOf(result.proteins, result.conditions), input.assays, result.conditions,
                          *job.report);
    }
    if (out_) writeHits(result);
    if (mzTab_) writeMzTab(result, design, input.assays, job);
  }

 private:
  void writeHits(const inference::ComparisonResult& result) const {
    const ProteinMatrix& proteins = result.proteins;
    table::TableWriter writer(*out_, {"contrast", "protein", "gene", "description", "log2_fold_change", "ci_low",
                                      "ci_high", "p_value", "q_value", "peptides", "samples_case", "samples_control",
                                      "mean_log2_case", "mean_log2_control", "status"});
    for (const ContrastResult& contrast : result.contrasts) {
      writer.rows(contrast.tests.size(), [&](std::size_t k, table::Row& row) {
        const ProteinTest& test = contrast.tests[k];
        const Description about = proteins.descriptions.of(proteins.proteins[test.protein]);
        row << contrast.name << proteins.proteins[test.protein] << about.gene << about.text;
        row << test.log2FoldChange << test.low << test.high << test.pValue << test.qValue;
        row << (proteins.peptideCounts.empty() ? missing : proteins.peptideCounts[test.protein]);
        row << test.ofCase.samples << (contrast.caseName.empty() ? missing : test.ofControl.samples) << test.ofCase.mean
            << test.ofControl.mean << contrast.statusOf(test);
      });
    }
  }

  void writeMzTab(const inference::ComparisonResult& result, const Design& design, const AssayTable& assays,
                  cli::Job& job) const {
    std::vector<mztab::ProteinColumn> columns;
    for (std::size_t c = 0; c < result.contrasts.size(); ++c) {
      const ContrastResult& contrast = result.contrasts[c];
      const std::string prefix = "contrast[" + std::to_string(c + 1) + "]";
      job.record.factors.push_back({prefix, contrast.name});
      const auto add = [&](const std::string& name, const auto& cellOf) {
        columns.push_back({prefix + "_" + name, std::vector<std::string>(result.proteins.proteins.size())});
        for (const ProteinTest& test : contrast.tests) columns.back().cells[test.protein] = cellOf(test);
      };
      for (const auto& statistic : {std::pair{"log2_fold_change", &ProteinTest::log2FoldChange},
                                    {"ci_low", &ProteinTest::low},
                                    {"ci_high", &ProteinTest::high},
                                    {"p_value", &ProteinTest::pValue},
                                    {"q_value", &ProteinTest::qValue}})
        add(statistic.first, [&](const ProteinTest& test) {
          return isMissing(test.*statistic.second) ? "" : formatNumber(test.*statistic.second);
        });
      add("status", [&](const ProteinTest& test) { return contrast.statusOf(test); });
    }
    mztab::writeMzTab(*mzTab_, {.description = "Protein comparisons: " + result.model,
                                .method = mztab::quantificationMethodOf(assays),
                                .record = &job.record,
                                .assays = &assays,
                                .runs = mztab::MzTabRuns::of(design, assays),
                                .studyVariables = result.conditions,
                                .proteins = &result.proteins,
                                .proteinColumns = columns});
  }

  std::string in_;
  std::string design_;
  std::string fasta_;
  cli::Output out_;
  cli::Output mzTab_;
  inference::ComparisonOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ProteinComparator().main(argc, argv); }
