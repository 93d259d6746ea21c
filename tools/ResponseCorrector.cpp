#include "ResponseCorrector/Figures.h"
#include "preciquant/app/cli/StudyOutput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/StudyFigures.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"
#include "preciquant/formats/io/Pattern.h"
#include "preciquant/formats/stored/ReferenceFile.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/quality/Checks.h"
#include "preciquant/methods/quality/ReplicateScatter.h"
#include "preciquant/methods/response/ResponseCorrection.h"
#include "preciquant/methods/rollup/ProteinRollup.h"

namespace preciquant {
namespace {

class ResponseCorrector final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"ResponseCorrector",
            "Removes drift of the instrument's response from label-free runs.",
            "Quantitation",
            {cli::citations::lyutvinskiy()},
            {"Intensity normalization"},
            "-in evidence.txt -design samples.xlsx -out_mztab study.mzTab -out_report study.html",
            "MaxQuant, DIA-NN, FragPipe, Spectronaut, Proteome Discoverer, Sage, AlphaDIA, PEAKS, OpenSWATH, Skyline, "
            "MSstats"};
  }

  void declare(cli::OptionList& options) override {
    using enum response::Method;
    using enum rollup::ProteinMethod;
    input_.declare(options, {"consensusXML", "featureXML", "tsv", "csv", "parquet", "xlsx"},
                   "One consensusXML, one featureXML a run, or long tables");
    input_.declareSearchResults(options);
    output_.declare(options);
    options.output("out_curves", curves_, "tsv", "Each run's fitted response");
    options.output("out_reference", referenceOut_, "tsv",
                   "The fitted ion levels and protein scales, for correcting later runs");
    options.input("reference", referenceIn_, {"tsv", "csv"},
                  "From -out_reference. Each run is corrected against it, on its own");
    options.choice("method", correction_.method,
                   {{"joint", Joint}, {"pairwise", Pairwise}, {"median", Median}, {"none", None}},
                   "joint: one robust fit of all runs, with cross-validated terms. pairwise: as published. median: one "
                   "factor a run");
    options.text("exclude_from_fit", excluded_, "regex",
                 "Proteins whose accession matches, such as spike-ins, are corrected but do not shape the fit");
    options.text("terms", terms_, "terms",
                 "joint: the smooth terms that may be used, of rt, mz, charge and level, or none");
    options.text("reference_run", correction_.referenceRuns, "runs",
                 "pairwise: the reference, at most one a fraction. By default the fullest run");
    options.number("window", correction_.window, "pairwise: seconds to each side of an ion").advanced();
    options.number("min_window_ions", correction_.leastPerWindow, "pairwise: a window with fewer ions widens")
        .advanced();
    options
        .number("min_shared_ions", correction_.leastSharedIons,
                "A run that shares fewer ions with the others is only scaled")
        .advanced();
    options.choice(
        "protein_method", rollup_.method, {{"robust", RobustFit}, {"ratio_matrix", RatioMatrix}},
        "robust: a precision-weighted fit. ratio_matrix: as published, from median ratios of each pair of runs");
    options.number("min_peptides", rollup_.leastPeptides, "Unique peptides that a protein needs");
    options.flag("keep_oxidised", rollup_.keepsOxidised, "Let oxidised and deamidated forms count for their proteins");
    input_.declareFilters(options);
  }

  void run(cli::Job& job) override {
    if (!referenceIn_.empty())
      correction_.reference = &reference_.emplace(stored::readReference(referenceIn_, job.summary));
    if (reference_ || correction_.method != response::Method::Joint)
      referenceOut_.decline("out_reference", "it needs -method joint, and no -reference.", job.summary);
    correction_.makesReference = static_cast<bool>(referenceOut_);
    correction_.terms = response::axesNamed(terms_);
    correction_.validate();
    rollup_.validate();
    const io::Pattern excluded(excluded_, "exclude_from_fit");
    input_.keepForConsensusXml(output_.wantsConsensusXml());
    const Study study = input_.read(exports::Acquisition::LabelFree, job);

    response::CorrectionResult result = correct(study, excluded, job);
    output_.writeConsensusXml(study, result.intensity, input_, job);
    if (curves_) writeCurves(study, result);
    cli::Quantification quantities{"Label-free abundances after correction of the instrument's response"};
    sideBySide(job.summary,
               {[&](Summary& own) {
                  quality::reportScatter(study.table, result.intensity, study.layout, study.conditions, own);
                },
                [&](Summary& own) { quality::checkStudy(study, result.intensity, {}, own); },
                [&](Summary& own) { quantify(study, result, quantities, job.progress("Proteins"), own); }});
    if (job.report) {
      report::addOverview(quality::overviewOf(study, result.intensity, {}), study.layout.assays, study.conditions,
                          *job.report);
      reportCorrection(study, result, correction_, rollup_, *job.report);
    }
    if (referenceOut_) stored::writeReference(*referenceOut_, result.reference, job.record);
    output_.writeQuantities(study, std::move(quantities), job);
  }

 private:
  response::CorrectionResult correct(const Study& study, const io::Pattern& excluded, cli::Job& job) const {
    const response::IonRoles roles =
        response::assignRoles(study.table, study.annotation,
                              cli::proteinsMatching(excluded, study.table.identifications, job.summary), job.summary);

    auto result = response::correctResponse(study.table, study.layout, roles, correction_, job.progress("Fitting"));
    job.summary.merge(result.summary);
    response::recordScales(study.table.columns, result, job.record);

    return result;
  }

  void quantify(const Study& study, response::CorrectionResult& result, cli::Quantification& quantities,
                const Progress& progress, Summary& summary) const {
    if (output_.wantsPeptides() || output_.wantsProteins() || referenceOut_)
      quantities.peptides =
          sumPeptides(study.table, result.intensity, study.annotation, study.layout, PeptideLevel::Ion);
    if (referenceOut_) {
      if (result.reference.entries.empty())
        throw IncompatibleInput("-out_reference needs identified ions that two runs share, and the input has none.");
      result.reference.shares = rollup::sharesOf(quantities.peptides, study.annotation.groups, rollup_);
    }
    if (output_.wantsProteins()) quantities.proteins = rollUp(study, quantities.peptides, progress, summary);
  }

  ProteinMatrix rollUp(const Study& study, const PeptideMatrix& peptides, const Progress& progress,
                       Summary& summary) const {
    const bool hasShares = reference_ && !reference_->shares.empty();
    if (reference_ && !hasShares) {
      summary.warn(
          "This reference fixes no protein scale. Do not compare or join these protein values with those of another "
          "call: give all runs to one call, or make the reference anew.");
    }
    const std::vector<std::string> assays = study.layout.assays.names();
    rollup::RollupResult result = hasShares
                                      ? rollup::rollUpByShares(peptides, reference_->shares, assays, rollup_)
                                      : rollup::rollUp(peptides, study.annotation.groups, assays, rollup_, progress);
    summary.merge(result.summary);
    return std::move(result.proteins);
  }

  void writeCurves(const Study& study, const response::CorrectionResult& result) const {
    table::TableWriter writer(*curves_, {"run", "term", "x", "log2_response"});
    for (std::size_t c = 0; c < result.runs.size(); ++c) {
      const std::string& run = study.table.columns[c].run;
      writer.row(run, "scale", missing, result.runs[c].scale);
      for (const response::Axis axis : response::allAxes) {
        const stats::Curve& curve = result.runs[c].curves[axis];
        for (std::size_t k = 0; k < curve.x.size(); ++k) writer.row(run, nameOf(axis), curve.x[k], curve.y[k]);
      }
    }
  }

  cli::StudyInput input_;
  cli::StudyOutput output_;
  cli::Output curves_;
  cli::Output referenceOut_;
  std::string referenceIn_;
  std::optional<IonReference> reference_;
  std::string excluded_;
  std::vector<std::string> terms_{"rt", "mz", "charge", "level"};
  response::CorrectionOptions correction_;
  rollup::RollupOptions rollup_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ResponseCorrector().main(argc, argv); }
