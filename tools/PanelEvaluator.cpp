#include "PanelEvaluator/Figures.h"
#include "preciquant/app/cli/MatrixInput.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Samples.h"
#include "preciquant/formats/stored/ClassifierFile.h"
#include "preciquant/formats/table/TableWriter.h"
#include "preciquant/methods/assess/PanelEvaluation.h"

namespace preciquant {
namespace {

std::string describe(const assess::Interval& interval) {
  return formatNumber(interval.value, 3) + " (95% interval " + formatNumber(interval.low, 3) + " to " +
         formatNumber(interval.high, 3) + ")";
}

class PanelEvaluator final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"PanelEvaluator",
            "Builds protein classifiers, cross-validates them, and scores new samples.",
            "Statistics",
            {cli::citations::lyutvinskiy(), cli::citations::li()},
            {},
            "-in study.mzTab -design samples.xlsx -class condition -positive case -out auc.tsv",
            "proteinGroups.txt, pg_matrix, combined_protein.tsv, and any matrix of proteins"};
  }

  void declare(cli::OptionList& options) override {
    input_.declare(options, false);
    options.input("apply", apply_, {"tsv"}, "A saved model to score the samples with, in place of training one");
    options.output("out", out_, "tsv", "One row an input: the AUC with its interval, and the accuracy");
    options.output("out_model", model_, "tsv", "The model, trained on all samples of the one input");
    options.output("out_scores", scoresOut_, "tsv",
                   "Each sample's score: by the applied model, or its mean when held out");
    options.output("out_sizes", sizes_, "tsv", "sum_difference: the t-test's p-value for each panel size");
    options.text("class", class_, "column", "Design column of the classes");
    options.text("positive", positive_, "level", "The class to detect");
    options.text("negative", negative_, "level", "The class to tell it from. By default all others");
    options.text("subject", subject_, "column",
                 "Design column that replicates share. By default Subject or MSstats_BioReplicate, or else Sample");
    options.text("proteins", options_.proteins, "accessions", "The proteins that the model may use. By default all");
    options.choice(
        "model", options_.kind,
        {{"sum_difference", Classifier::Kind::SumDifference}, {"logistic", Classifier::Kind::Logistic}},
        "sum_difference: the most correlated proteins minus the most anti-correlated. logistic: logistic regression");
    options.number("panel_size", options_.panelSize,
                   "Proteins in each direction. A logistic model chooses at most twice as many");
    options.number("splits", options_.splits, "Random splits of the cross-validation");
    options.number("test_share", options_.testShare, "The share of each class's subjects that a split tests")
        .advanced();
    options.number("seed", options_.seed, "Seed of the random splits");
  }

  void run(cli::Job& job) override {
    options_.validate();
    if (!apply_.empty()) {
      model_.decline("out_model", "-apply trains no model.", job.summary);
      sizes_.decline("out_sizes", "-apply trains no model.", job.summary);
    }
    if (options_.kind != Classifier::Kind::SumDifference)
      sizes_.decline("out_sizes", "it needs -model sum_difference.", job.summary);
    if (apply_.empty() && (class_.empty() || positive_.empty()))
      throw MissingOption("The options -class and -positive are required, unless a model is given with -apply.");
    if (class_.empty() && out_ && !scoresOut_)
      throw MissingOption(
          "-out compares the scores with known classes, and needs -design and -class. For the scores alone, give "
          "-out_scores.");
    if (class_.empty()) out_.decline("out", "it needs -design and -class.", job.summary);
    study_ = input_.read(job.summary);
    if (study_.names.size() > 1) model_.decline("out_model", "it needs exactly one file in -in.", job.summary);
    if (apply_.empty()) {
      train(job);
    } else {
      apply(job);
    }
    for (std::size_t i = 0; i < evaluations_.size(); ++i) {
      job.summary.result("AUC of " + study_.names[i],
                         describe(evaluations_[i].auc) + ", accuracy " + formatPercent(evaluations_[i].accuracy) +
                             ", sensitivity " + formatPercent(evaluations_[i].sensitivity) + ", specificity " +
                             formatPercent(evaluations_[i].specificity));
      if (evaluations_[i].auc.low <= 0.5)
        job.summary.flag(
            study_.names[i], "chance",
            "gives a classifier that is not shown to be better than chance: its AUC's interval includes 0.5.");
      if (!isMissing(evaluations_[i].gain.value))
        job.summary.result("its gain over " + study_.names.front(), describe(evaluations_[i].gain));
    }
    if (job.report)
      reportClassifiers(study_.names, study_.assays.names(), scores_, labels_, evaluations_,
                        apply_.empty() ? &options_ : nullptr, *job.report);
    if (out_) writeOverview();
    if (scoresOut_) writeScores();
    if (sizes_) writeSizes();
  }

 private:
  void train(cli::Job& job) {
    study_.dropEmptyAssays(job.summary);
    labels_ = assess::ClassLabels::of(study_.assays, class_, positive_, negative_, subject_, job.summary);
    evaluations_ =
        assess::evaluatePanels(study_.matrices, labels_, options_, job.summary, job.progress("Cross-validating"));
    classifier_ = evaluations_.front().classifier;
    if (model_) stored::writeClassifier(*model_, classifier_, job.record);
    for (const assess::Evaluation& evaluation : evaluations_) {
      std::vector<double>& scores =
          scores_.emplace_back(assess::Scores{std::vector(study_.assays.size(), missing), {}}).values;
      for (std::size_t sample = 0; sample < labels_.assays.size(); ++sample)
        scores[labels_.assays[sample]] = evaluation.heldOutScores[sample];
    }
  }

  void apply(cli::Job& job) {
    classifier_ = stored::readClassifier(apply_, job.summary);
    Summary unused;
    const Levels subjects = Samples::of(study_.assays, {subject_}, unused).subjects;
    for (const ProteinMatrix& matrix : study_.matrices) {
      scores_.push_back(assess::applyClassifier(classifier_, matrix, job.summary));
      assess::checkApplication(classifier_, matrix, subjects, job.summary);
    }
    if (class_.empty()) return;
    labels_ = assess::ClassLabels::of(study_.assays, class_, positive_.empty() ? classifier_.positive : positive_,
                                      negative_, subject_, job.summary);
    for (const assess::Scores& scores : scores_) {
      evaluations_.push_back(assess::evaluateScores(scores, labels_));
      if (isMissing(evaluations_.back().auc.low))
        job.summary.warn("The AUC has no interval, since the samples are too few or their classes do not overlap.");
      evaluations_.back().candidates = classifier_.terms.size();
    }
  }

  void writeOverview() const {
    table::TableWriter writer(
        *out_, {"input", "proteins", "samples", "auc", "auc_low", "auc_high", "accuracy", "gain", "gain_low",
                "gain_high", "gain_p_value", "overconfident_delong_auc_low", "overconfident_delong_auc_high",
                "overconfident_delong_gain_p_value", "sensitivity", "specificity"});
    for (std::size_t i = 0; i < evaluations_.size(); ++i) {
      const assess::Evaluation& e = evaluations_[i];
      writer.row(study_.names[i], e.candidates, labels_.assays.size(), e.auc.value, e.auc.low, e.auc.high, e.accuracy,
                 e.gain.value, e.gain.low, e.gain.high, e.gain.pValue, e.pooledAuc.low, e.pooledAuc.high,
                 e.pooledGain.pValue, e.sensitivity, e.specificity);
    }
  }

  void writeScores() const {
    const std::vector<std::string> classes =
        class_.empty() ? std::vector<std::string>(study_.assays.size()) : study_.assays.values(class_);
    table::TableWriter writer(*scoresOut_,
                              {"input", "sample", "class", "score", "probability", "predicted", "missing_proteins"});
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      for (std::size_t a = 0; a < classes.size(); ++a) {
        const double score = scores_[i].values[a];
        const std::string& predicted = score > 0 ? classifier_.positive : classifier_.negative;
        writer.row(study_.names[i], study_.assays.assays[a].name, classes[a], score,
                   classifier_.kind == Classifier::Kind::Logistic ? 1 / (1 + std::exp(-score)) : missing,
                   isMissing(score) ? "NA" : predicted, apply_.empty() ? missing : scores_[i].missingProteins[a]);
      }
    }
  }

  void writeSizes() const {
    table::TableWriter writer(*sizes_, {"input", "panel_size", "in_sample_p_value"});
    for (std::size_t i = 0; i < evaluations_.size(); ++i) {
      for (std::size_t k = 0; k < evaluations_[i].pValueBySize.size(); ++k)
        writer.row(study_.names[i], k + 1, evaluations_[i].pValueBySize[k]);
    }
  }

  cli::MatrixInput input_;
  std::string apply_;
  cli::Output out_;
  cli::Output model_;
  cli::Output scoresOut_;
  cli::Output sizes_;
  std::string class_;
  std::string positive_;
  std::string negative_;
  std::string subject_;
  assess::EvaluationOptions options_;

  cli::MatrixSet study_;
  assess::ClassLabels labels_;
  Classifier classifier_;
  std::vector<assess::Evaluation> evaluations_;
  std::vector<assess::Scores> scores_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::PanelEvaluator().main(argc, argv); }
