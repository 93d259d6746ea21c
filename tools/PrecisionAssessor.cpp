#include "PrecisionAssessor/Figures.h"
#include "preciquant/app/cli/MatrixInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/assess/Comparison.h"
#include "preciquant/methods/assess/VarianceSources.h"

namespace preciquant {
namespace {

class PrecisionAssessor final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"PrecisionAssessor",
            "Says how precise a quantitative result is, and which of several is better.",
            "Statistics",
            {cli::citations::li(), cli::citations::herbrich(), cli::citations::lyutvinskiy()},
            {},
            "-in before.tsv after.tsv -design samples.xlsx -out_report precision.html",
            "proteinGroups.txt, pg_matrix, combined_protein.tsv, and any matrix of proteins"};
  }

  void declare(cli::OptionList& options) override {
    input_.declare(options, true);
    options.output("out", out_, "tsv",
                   "One row an input: CVs, fold changes among replicates, and the replicates needed");
    options.output("out_comparison", comparison_, "tsv", "One row a pair of inputs, with the verdict");
    options.output("out_proteins", proteins_, "tsv", "Each protein's CV");
    options.output("out_by_peptides", byPeptides_, "tsv", "CV by number of peptides, which an mzTab of ours gives");
    options.output("out_drift", drift_, "tsv", "Each sample's intensity drift");
    options.output("out_variance", variance_, "tsv", "Principal variance components");
    options.text(
        "replicates", replicates_, "column",
        "Design column that replicates share. By default the biological replicate or sample, or else the condition");
    options.text("condition", condition_, "column",
                 "Design column of the biological condition. By default MSstats_Condition or Condition");
    options.text("amount", amount_, "column",
                 "Design column of the loading volume of a dilution design, for the generalized CV");
    options.text("factors", factors_, "columns",
                 "Design columns for the variance components. By default all that group the samples");
    options.text("normalizers", normalizers_, "accessions",
                 "Proteins that a result was normalised by, which are not judged. An mzTab of InteQuan names its own");
    options.number("change", power_.change, "The relative change to detect, for the replicates needed");
    options.number("power", power_.power, "The probability of detecting it");
    options.number("significance", power_.significance, "The level of that two-sided t-test").advanced();
  }

  void run(cli::Job& job) override {
    power_.validate();
    study_ = input_.read(job.summary);
    if (study_.names.size() < 2) comparison_.decline("out_comparison", "it needs several files in -in.", job.summary);
    const auto plan = assess::ReplicatePlan::of(study_.assays, replicates_, condition_, amount_);
    job.summary.result("replicates are the samples of one", plan.factor);
    if (proteins_) writeProteins(plan);
    dropNormalizers(job.summary);
    for (std::size_t i = 0; i < study_.names.size(); ++i) {
      assessOne(i, plan, job.summary);
      for (const assess::Drift& sample : precisions_.back().drift) {
        if (!plan.amounts.empty() || !(std::abs(sample.mean) > 0.2)) continue;
        job.summary.flag(
            study_.assays.assays[sample.assay].name, "drift",
            "is off from its replicates by " + formatPercent(sample.mean) + " on average in " + study_.names[i] + ".");
      }
      if (!variance_ && !job.report) continue;
      sources_.push_back(assess::analyseVarianceSources(study_.matrices[i], study_.assays, factors_, job.summary));
      job.summary.dropped(
          "proteins of " + study_.names[i] + " with a missing value (from the variance components only)",
          sources_.back().incomplete);
    }
    for (std::size_t second = 1; second < study_.names.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        comparisons_.push_back(assess::compareResults(resultAt(first), resultAt(second), plan));
        job.summary.result("verdict", comparisons_.back().verdict);
      }
    }
    if (job.report)
      reportPrecision(study_.names, study_.assays.names(), precisions_, comparisons_, sources_, *job.report);
    if (out_) writeOverview();
    if (comparison_) writeComparisons();
    writeDetails();
  }

 private:
  [[nodiscard]] assess::AssessedResult resultAt(std::size_t i) const {
    return {study_.names[i], study_.matrices[i], precisions_[i]};
  }

  /// Normalising by a protein lowers its own CV whatever the method's worth, so Li et al. judge only the targets.
  void dropNormalizers(Summary& summary) {
    std::vector<std::string> names = study_.normalizers;
    for (const std::uint32_t row : findProteins(study_.matrices.front().proteins, normalizers_, "normalizers"))
      names.push_back(study_.matrices.front().proteins[row]);
    sortUnique(names);
    summary.dropped("normalisers (they are only in -out_proteins)", names.size());
    for (ProteinMatrix& matrix : study_.matrices) {
      std::vector<std::uint32_t> targets = indices(matrix.proteins.size());
      std::erase_if(targets, [&](std::uint32_t p) { return std::ranges::binary_search(names, matrix.proteins[p]); });
      matrix.keepRows(targets);
    }
  }

  void writeProteins(const assess::ReplicatePlan& plan) const {
    table::TableWriter writer(*proteins_, {"input", "protein", "peptides", "cv", "generalized_cv"});
    for (std::size_t i = 0; i < study_.names.size(); ++i) {
      const ProteinMatrix& matrix = study_.matrices[i];
      const assess::Precision precision = assess::measurePrecision(matrix, plan, power_);
      for (std::size_t p = 0; p < matrix.proteins.size(); ++p) {
        writer.row(study_.names[i], matrix.proteins[p],
                   matrix.peptideCounts.empty() ? missing : matrix.peptideCounts[p], precision.cv[p],
                   amount_.empty() ? missing : precision.generalizedCv[p]);
      }
    }
  }

  void assessOne(std::size_t i, const assess::ReplicatePlan& plan, Summary& summary) {
    const assess::Precision& precision =
        precisions_.emplace_back(assess::measurePrecision(study_.matrices[i], plan, power_));
    const std::size_t known = stats::countKnown(precision.cv);
    if (known == 0) throw IncompatibleInput("No protein of " + study_.names[i] + " has values in two replicates.");
    summary.dropped("proteins with no two replicates in " + study_.names[i], precision.cv.size() - known);
    summary.result("median CV of " + study_.names[i], formatPercent(stats::median(precision.cv)));
    if (!amount_.empty())
      summary.result("median generalized CV of " + study_.names[i],
                     formatPercent(stats::median(precision.generalizedCv)));
    summary.result("replicates needed in each group to find a change of " + formatPercent(power_.change) +
                       " at a power of " + formatPercent(power_.power) + ", with " + study_.names[i],
                   formatNumber(precision.replicatesNeeded));
  }

  void writeOverview() const {
    table::TableWriter writer(*out_,
                              {"input", "proteins", "median_cv", "mean_cv", "median_generalized_cv", "dilution_model",
                               "rms_fold_change", "median_absolute_fold_change", "replicates_needed"});
    for (std::size_t i = 0; i < precisions_.size(); ++i) {
      const assess::Precision& p = precisions_[i];
      const char* model = p.followsAmount ? "linear" : "constant";
      writer.row(study_.names[i], stats::countKnown(p.cv), stats::median(p.cv), stats::mean(p.cv),
                 stats::median(p.generalizedCv), amount_.empty() ? "NA" : model, p.rootMeanSquareFoldChange,
                 p.medianFoldChange, p.replicatesNeeded);
    }
  }

  void writeComparisons() const {
    table::TableWriter writer(
        *comparison_,
        {"first", "second", "shared_proteins", "median_cv_first", "median_cv_second", "median_cv_reduction",
         "lower_in_first", "lower_in_second", "sign_test_p", "pearson", "concordance", "difference_ratio", "verdict"});
    for (const assess::Comparison& c : comparisons_) {
      writer.row(c.first, c.second, c.firstCv.size(), stats::median(c.firstCv), stats::median(c.secondCv),
                 c.paired.medianReduction, c.paired.lowerInFirst, c.paired.lowerInSecond, c.paired.signTestP, c.pearson,
                 c.concordance, c.differenceRatio, c.verdict);
    }
  }

  void writeDetails() const {
    const auto forEachInput = [&](const cli::Output& output, const std::vector<std::string>& header,
                                  const auto& writeRows) {
      if (!output) return;
      table::TableWriter writer(*output, {"input"}, header);
      for (std::size_t i = 0; i < precisions_.size(); ++i)
        writeRows(i, [&](const auto&... cells) { writer.row(study_.names[i], cells...); });
    };
    forEachInput(byPeptides_, {"peptides", "proteins", "median_cv", "mean_cv"}, [&](std::size_t i, const auto& row) {
      for (const auto& bin : precisions_[i].byPeptides) row(bin.peptides, bin.proteins, bin.medianCv, bin.meanCv);
    });
    forEachInput(drift_, {"sample", "mean", "mean_low", "mean_high", "proteins_low", "proteins_high"},
                 [&](std::size_t i, const auto& row) {
                   for (const auto& d : precisions_[i].drift)
                     row(study_.assays.assays[d.assay].name, d.mean, d.meanLow, d.meanHigh, d.low, d.high);
                 });
    forEachInput(variance_, {"factor", "share", "components"}, [&](std::size_t i, const auto& row) {
      for (std::size_t f = 0; f < sources_[i].factors.size(); ++f)
        row(sources_[i].factors[f], sources_[i].shares[f], sources_[i].components);
    });
  }

  cli::MatrixInput input_;
  cli::Output out_;
  cli::Output comparison_;
  cli::Output proteins_;
  cli::Output byPeptides_;
  cli::Output drift_;
  cli::Output variance_;
  std::string replicates_;
  std::string condition_;
  std::string amount_;
  std::vector<std::string> factors_;
  std::vector<std::string> normalizers_;
  assess::PowerOptions power_;

  cli::MatrixSet study_;
  std::vector<assess::Precision> precisions_;
  std::vector<assess::Comparison> comparisons_;
  std::vector<assess::VarianceSources> sources_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::PrecisionAssessor().main(argc, argv); }
