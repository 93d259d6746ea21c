#include "InteQuan/Figures.h"
#include "preciquant/app/cli/TargetedInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/stored/PanelFile.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/intequan/Calibration.h"

namespace preciquant {
namespace {

class InteQuanCalibrator final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"InteQuanCalibrator",
            "Chooses the normalisers of a targeted assay, and freezes its constants in a panel.",
            "Targeted Experiments",
            {cli::citations::li()},
            {},
            "-in skyline.csv -design samples.xlsx -out panel.tsv -out_report panel.html",
            "Skyline, MSstats"};
  }

  void declare(cli::OptionList& options) override {
    input_.declare(options);
    options.input("panel", panel_, {"tsv", "csv"},
                  "An existing panel. Its copy gets factors for the new lots of the data, and is otherwise unchanged");
    options.output("out", out_, "tsv", "The panel");
    options.output("out_ranking", ranking_, "tsv", "Each protein's merit as a normaliser");
    options.text("normalizers", options_.normalizers, "accessions", "The normalisers. By default they are chosen");
    options.number("normalizer_count", options_.normalizerCount,
                   "How many normalisers to choose, up to half of the proteins");
    options.choice("transition_rule", options_.rule,
                   {{"strongest", TransitionRule::Strongest}, {"robust", TransitionRule::Robust}},
                   "strongest: one transition a protein, as published. robust: all that show no interference");
    options.text("reference_lot", referenceLot_, "name",
                 "The name of the panel's own lot, where neither the design nor -panel gives it");
    input_.files().declareFilters(options);
  }

  void run(cli::Job& job) override {
    options_.validate();
    requireOption(panel_.empty() || options_.normalizers.empty(), "panel",
                  "keeps its normalisers, so -normalizers does not apply.");
    if (!panel_.empty()) ranking_.decline("out_ranking", "-panel keeps its normalisers.", job.summary);
    input_.files().keepForConsensusXml(false);
    const Study study = input_.read(job);
    const intequan::Areas areas = intequan::collectAreas(study.table, study.annotation, study.layout, job.summary);
    const auto plan =
        intequan::SamplePlan::of(study.layout.assays, input_.lotFactor(), input_.subjectFactor(), study.conditions);

    Panel panel = panel_.empty() ? calibrate(areas, plan, job) : stored::readPanel(panel_, job.summary);
    if (panel.referenceLot.empty()) panel.referenceLot = referenceLot_;
    requireOption(referenceLot_.empty() || referenceLot_ == panel.referenceLot, "reference_lot",
                  "differs from the panel's own lot " + inQuotes(panel.referenceLot) + ".");
    if (!panel_.empty()) panel = intequan::migrateLots(std::move(panel), areas, plan, job.summary);
    if (out_) stored::writePanel(*out_, panel, job.record);
    const intequan::Method method = methodFor(areas);
    const intequan::Quantification result = intequan::quantify(areas, panel, plan.names, plan.lots, {method});
    for (const std::string& warning : result.summary.warnings()) job.summary.warn(warning);
    if (job.report) reportPanel(panel, plan, intequan::compareMethods(areas, panel, plan), result, method, *job.report);
  }

 private:
  static intequan::Method methodFor(const intequan::Areas& areas) {
    return areas.hasHeavy() ? intequan::Method::InteQuan : intequan::Method::Epn;
  }

  Panel calibrate(const intequan::Areas& areas, const intequan::SamplePlan& plan, cli::Job& job) const {
    const intequan::Method method = methodFor(areas);
    const intequan::Calibration calibration = intequan::calibrate(areas, plan, method, options_);
    job.summary.result("normalisers", join(calibration.panel.normalizers(), ", "));
    for (const intequan::Candidate& candidate : calibration.ranking) {
      if (candidate.chosen && !candidate.objection.empty())
        job.summary.warn("The normaliser " + inQuotes(candidate.protein) + " is doubtful: " + candidate.objection +
                         ".");
    }
    reportGain(intequan::crossValidate(areas, plan, method, options_), areas.hasHeavy(), job.summary);
    if (ranking_) writeRanking(calibration.ranking);
    if (job.report) reportRanking(calibration.ranking, *job.report);
    return calibration.panel;
  }

  static void reportGain(const intequan::Gain& gain, bool hasHeavy, Summary& summary) {
    const std::string plain = hasHeavy ? "SISQuan" : "raw areas";
    if (isMissing(gain.withNormalizers))
      return summary.warn("The design has no technical replicates, so the gain over " + plain + " is unknown.");
    summary.result("cross-validated technical CV", formatPercent(gain.withoutNormalizers) + " with " + plain + ", " +
                                                       formatPercent(gain.withNormalizers) + " with the normalisers");
    if (gain.withNormalizers >= gain.withoutNormalizers) {
      summary.warn("The normalisers bring no gain over " + plain +
                   " in these replicates: they add more variance than they remove. Replicates that are only "
                   "repeat injections cannot show a gain against loading and handling.");
    }
  }

  void writeRanking(const std::vector<intequan::Candidate>& ranking) const {
    table::TableWriter writer(
        *ranking_, {"rank", "protein", "chosen", "score", "others_technical_cv", "others_drift", "technical_cv",
                    "biological_cv", "condition_p_value", "completeness", "objection"});
    int rank = 0;
    for (const intequan::Candidate& c : ranking) {
      writer.row(++rank, c.protein, c.chosen, c.score, c.othersTechnicalCv, c.othersDrift, c.technicalCv,
                 c.biologicalCv, c.conditionPValue, c.completeness, c.objection);
    }
  }

  cli::TargetedInput input_;
  std::string panel_;
  std::string referenceLot_;
  cli::Output out_;
  cli::Output ranking_;
  intequan::CalibrationOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::InteQuanCalibrator().main(argc, argv); }
