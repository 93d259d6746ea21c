#include "InteQuan/Figures.h"
#include "preciquant/app/cli/StudyOutput.h"
#include "preciquant/app/cli/TargetedInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/stored/PanelFile.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant {
namespace {

class InteQuan final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"InteQuan",
            "Light/heavy ratios of a targeted assay, normalised by endogenous proteins.",
            "Targeted Experiments",
            {cli::citations::li()},
            {"Intensity normalization", "Quantitation"},
            "-in skyline.csv -panel panel.tsv -out_proteins proteins.tsv -out_qc qc.tsv",
            "Skyline, MSstats, and light and heavy of MaxQuant, DIA-NN, FragPipe and Proteome Discoverer"};
  }

  void declare(cli::OptionList& options) override {
    using enum intequan::Method;
    input_.declare(options);
    options.input("panel", panel_, {"tsv", "csv"}, "The assay's frozen constants, from InteQuanCalibrator");
    output_.declare(options);
    options.output("out_qc", qc_, "tsv", "Each sample's status, and each doubtful or missing value, with the reason");
    options.choice(
        "method", options_.method, {{"intequan", InteQuan}, {"sisquan", SisQuan}, {"epn", Epn}, {"raw", Raw}},
        "raw: light area. sisquan: light over heavy. epn and intequan: these two, divided by the normalisers' factor");
    options.text("normalizers", calibration_.normalizers, "accessions",
                 "Without a panel: the normalisers, whose constants come from the data at hand");
    options.choice<std::optional<TransitionRule>>(
        "transition_rule", rule_,
        {{"auto", std::nullopt}, {"strongest", TransitionRule::Strongest}, {"robust", TransitionRule::Robust}},
        "strongest: one transition a protein, as published. robust: all that show no interference. auto: the panel's "
        "rule, or else strongest");
    options
        .number("max_pattern_difference", options_.largestPatternDifference,
                "Flag a peptide whose light and heavy transitions differ by more than this share")
        .advanced();
    input_.files().declareFilters(options);
  }

  void run(cli::Job& job) override {
    options_.validate();
    requireOption(panel_.empty() || calibration_.normalizers.empty(), "normalizers",
                  "cannot be given with -panel, which has its own.");
    input_.files().keepForConsensusXml(output_.wantsConsensusXml());
    if (!panel_.empty()) input_.files().keepPrecursorTraces();
    const Study study = input_.read(job);
    const intequan::Areas areas = intequan::collectAreas(study.table, study.annotation, study.layout, job.summary);
    const auto plan =
        intequan::SamplePlan::of(study.layout.assays, input_.lotFactor(), input_.subjectFactor(), study.conditions);
    const Panel panel = panel_.empty() ? panelFromData(areas, plan, job) : frozenPanel(job);

    const intequan::Quantification result = intequan::quantify(areas, panel, plan.names, plan.lots, options_);
    job.summary.merge(result.summary);
    intequan::recordFactors(panel, result, plan.lots, options_.method, job.record);
    if (qc_) writeQc(result);
    if (job.report)
      reportPanel(panel, plan, intequan::compareMethods(areas, panel, plan), result, options_.method, *job.report);
    if (output_.wantsConsensusXml())
      output_.writeConsensusXml(study, intequan::normalizedAreas(study.table, study.layout, areas, result),
                                input_.files(), job);

    cli::Quantification quantities{"Protein abundances of a targeted assay", mztab::QuantificationMethod::Srm,
                                   result.proteins};
    if (output_.wantsPeptides()) {
      quantities.peptides = intequan::quantifyPeptides(
          areas, panel_.empty() ? intequan::precursorPanel(areas, plan, panel.rule) : panel, result, options_.method);
    }
    mztab::ProteinColumn& roles = quantities.proteinColumns.emplace_back(mztab::ProteinColumn{"role", {}});
    for (const bool isNormalizer : result.isNormalizer)
      roles.cells.emplace_back(isNormalizer ? "normalizer" : "target");
    output_.writeQuantities(study, std::move(quantities), job);
  }

 private:
  Panel frozenPanel(cli::Job& job) const {
    Panel panel = stored::readPanel(panel_, job.summary);
    requireOption(rule_.value_or(panel.rule) == panel.rule, "transition_rule",
                  "differs from the rule of " + panel_ + ". The rule is fixed when a panel is calibrated.");
    return panel;
  }

  Panel panelFromData(const intequan::Areas& areas, const intequan::SamplePlan& plan, cli::Job& job) {
    calibration_.rule = rule_.value_or(TransitionRule::Strongest);
    const intequan::Calibration calibration = intequan::calibrate(areas, plan, options_.method, calibration_);
    for (const intequan::Candidate& candidate : calibration.ranking) {
      if (candidate.chosen && !candidate.objection.empty())
        job.summary.warn("The normaliser " + inQuotes(candidate.protein) + " is doubtful: " + candidate.objection +
                         ".");
    }
    if (usesNormalizers(options_.method)) {
      job.summary.warn((calibration_.normalizers.empty() ? "The normalisers were chosen from this data: "
                                                         : "The normalisers' constants come from this data: ") +
                       listed(calibration.panel.normalizers()) +
                       ". Each result then depends on the batch. For routine work, give -panel.");
    }
    return calibration.panel;
  }

  void writeQc(const intequan::Quantification& result) const {
    table::TableWriter writer(*qc_, {"sample", "protein", "flag", "reason", "factor", "normalizer_spread"});
    auto flag = result.flags.begin();
    for (AssayIndex a = 0; a < result.factors.size(); ++a) {
      const auto write = [&](const std::string& protein, std::string_view name, const std::string& reason) {
        writer.row(result.proteins.assays[a], protein, name, reason, result.factors[a], result.spreads[a]);
      };
      if (flag == result.flags.end() || flag->assay != a || flag->protein != noIndex) write("", "ok", "");
      for (; flag != result.flags.end() && flag->assay == a; ++flag) {
        write(flag->protein == noIndex ? "" : result.proteins.proteins[flag->protein], flag->name, flag->reason);
      }
    }
  }

  cli::TargetedInput input_;
  cli::StudyOutput output_;
  std::string panel_;
  cli::Output qc_;
  std::optional<TransitionRule> rule_;
  intequan::QuantificationOptions options_;
  intequan::CalibrationOptions calibration_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::InteQuan().main(argc, argv); }
