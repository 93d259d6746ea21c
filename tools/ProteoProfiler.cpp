#include "ProteoProfiler/Figures.h"
#include "ProteoProfiler/Tables.h"
#include "preciquant/model/Error.h"
#include "preciquant/openms/StudyOutput.h"
#include "preciquant/proteoprofile/Curate.h"
#include "preciquant/proteoprofile/StableMedians.h"
#include "preciquant/response/ProteinRollup.h"
#include "preciquant/response/ReplicateScatter.h"
#include "preciquant/response/ResponseCorrection.h"
#include "preciquant/table/CurationFile.h"
#include "preciquant/xml/TrafoWriter.h"

namespace preciquant {
namespace {

enum class Normalization { ByMethod, Joint, StableMedians, None };
enum class MatrixMethod { ByMethod, Robust, Profile };

class ProteoProfiler final : public openms::Tool {
 public:
  [[nodiscard]] openms::ToolInfo info() const override {
    return {"ProteoProfiler",
            "Aligns and clusters feature maps, and profiles peptides and proteins.",
            "Quantitation",
            {openms::citations::proteoProfile(), openms::citations::lyutvinskiy()},
            {"Retention time alignment", "Feature grouping", "Intensity normalization"}};
  }

  void declare(openms::OptionList& options) override {
    input_.declare(options, {"featureXML"}, "One feature map a run");
    input_.declareSearchResults(options, {"idXML", "csv"});
    options.input("curation", curation_, {"tsv", "csv"}, "A reviewer's decisions about the clusters");
    output_.declare(options);
    options.output("out_profiles", profiles_, "tsv",
                   "Each protein's and peptide's relative intensities, weights and fold changes");
    options.output("out_clusters", clusters_, "tsv", "Each cluster, with its normalised and raw intensities");
    options.output("out_features", features_, "tsv", "Each feature, with its cluster and the q-value of its transfer");
    options.output("out_trafo", trafos_, "trafoXML", "Each run's transformation of time, one file for each of -in");
    options.choice("method", clustering_.method,
                   {{"adaptive", proteoprofile::Method::Adaptive}, {"classic", proteoprofile::Method::Classic}},
                   "adaptive: learns its tolerances, and tests transferred identifications. classic: as published");
    options.choice("normalization", normalization_,
                   {{"auto", Normalization::ByMethod},
                    {"joint", Normalization::Joint},
                    {"classic", Normalization::StableMedians},
                    {"none", Normalization::None}},
                   "joint: as in ResponseCorrector. classic: medians of stable clusters, as published. auto: joint, "
                   "but classic for -method classic");
    options.number("rt_tolerance", clustering_.rtTolerance,
                   "Seconds. 0 means that adaptive learns it, and that classic takes 60");
    options.number("mz_tolerance", clustering_.mzTolerance,
                   "ppm. 0 means that adaptive learns it, and that classic takes 15");
    options.number("max_transfer_q_value", clustering_.maxTransferQValue,
                   "adaptive: limit for identifications that are transferred to another run");
    options
        .number("first_pass_rt_factor", clustering_.firstPassRtFactor,
                "classic: how much wider the first pass is in time")
        .advanced();
    options
        .number("first_pass_mz_factor", clustering_.firstPassMzFactor,
                "classic: how much wider the first pass is in m/z")
        .advanced();
    options.number("grid_size", clustering_.gridSize, "classic: cells of the alignment grid along each axis")
        .advanced();
    options
        .choice(
            "protein_method", matrixMethod_,
            {{"auto", MatrixMethod::ByMethod}, {"robust", MatrixMethod::Robust}, {"profile", MatrixMethod::Profile}},
            "For the protein matrix. robust: as in ResponseCorrector. profile: by the profiles' weights. auto: robust, "
            "but profile for -method classic")
        .advanced();
    options.number("min_peptides", rollup_.leastPeptides, "Unique peptides that a protein needs");
    options.text(
        "control", control_, "condition",
        "The condition that fold changes refer to. By default one with a name such as control, or else the first");
    input_.declareFilters(options);
  }

  void run(openms::Job& job) override {
    clustering_.validate();
    rollup_.validate();
    requireOption(trafos_.empty() || trafos_.size() == input_.files().size(), "out_trafo",
                  "needs one file for each file of -in.");
    ProfiledStudy profiled = cluster(job);
    normalize(profiled, job);

    output_.writeConsensusXml(profiled.study, profiled.intensity, input_, job,
                              [&](IonIndex ion, std::string& out) { appendClusterParams(profiled, ion, out); });
    for (std::size_t run = 0; run < trafos_.size(); ++run)
      xml::writeTrafoXml(*trafos_[run], profiled.alignments[run].rtShift);
    if (clusters_) writeClusterTable(*clusters_, profiled);
    if (features_) writeFeatureTable(*features_, profiled);
    if (job.report) {
      reportClusters(profiled, *job.report);
      job.report->methods = methodsText();
    }
    if (profiles_ || job.report || output_.wantsPeptides() || output_.wantsProteins()) quantify(profiled, job);
  }

 private:
  [[nodiscard]] bool isClassic() const { return clustering_.method == proteoprofile::Method::Classic; }

  [[nodiscard]] Normalization normalization() const {
    const Normalization byMethod = isClassic() ? Normalization::StableMedians : Normalization::Joint;
    return normalization_ == Normalization::ByMethod ? byMethod : normalization_;
  }

  [[nodiscard]] std::string methodsText() const {
    std::string text = isClassic() ? "Feature maps were aligned and clustered as in ProteoProfile."
                                   : "Feature maps were aligned and clustered by an extension of ProteoProfile that "
                                     "learns its tolerances from the data. "
                                     "Identifications were transferred between runs up to a q-value of " +
                                         formatPercent(clustering_.maxTransferQValue) + ".";
    if (!curation_.empty()) text += " The clusters were curated manually.";
    if (normalization() == Normalization::Joint)
      text += " The instrumental response of each run was fitted and divided out (Lyutvinskiy et al. 2013).";
    if (normalization() == Normalization::StableMedians)
      text += " Runs were normalised by their medians over stable clusters.";
    return text;
  }

  ProfiledStudy cluster(openms::Job& job) {
    const Curation curation = curation_.empty() ? Curation{} : table::readCuration(curation_, job.summary);
    for (const Decision& decision : curation.decisions)
      job.record.factors.push_back({"curation, line " + std::to_string(decision.line), decision.text});
    input_.keepForConsensusXml(output_.wantsConsensusXml());
    FeatureSet features = input_.readFeatures(job);
    Layout layout = input_.readLayout(features.columns, job);

    auto clustering = proteoprofile::clusterFeatures(
        features, resolvePeptides(features.identifications, features.features.size(), input_.filter(), job.summary),
        layout, input_.filter(), clustering_, job.progress("Clustering"));
    proteoprofile::curate(curation, layout, features, clustering);
    job.summary.merge(clustering.summary);
    auto clusters = proteoprofile::tabulate(std::move(features), std::move(clustering), layout, input_.filter());
    return {input_.assemble(std::move(clusters.table), std::move(layout), std::move(clusters.peptideOfIon), job),
            std::move(clusters.dropped),
            std::move(clusters.transferQValue),
            std::move(clusters.alignments),
            {}};
  }

  void normalize(ProfiledStudy& profiled, openms::Job& job) const {
    const openms::Study& study = profiled.study;
    const Normalization chosen = normalization();
    if (chosen == Normalization::StableMedians) {
      auto result = proteoprofile::normalizeByStableMedians(study.table, study.layout, profiled.dropped);
      for (std::size_t run = 0; run < result.factors.size(); ++run) {
        job.record.factors.push_back({"factor of " + study.table.columns[run].run, formatNumber(result.factors[run])});
      }
      job.summary.merge(result.summary);
      profiled.intensity = std::move(result.intensity);
    } else if (chosen == Normalization::Joint) {
      correctJointly(profiled, job);
    }
    if (profiled.intensity.empty()) profiled.intensity = study.table.measurements.intensity;
    response::reportScatter(study.table, profiled.intensity, study.layout, study.conditions, job.summary);
  }

  static void correctJointly(ProfiledStudy& profiled, openms::Job& job) try {
    const openms::Study& study = profiled.study;
    response::IonRoles roles = response::assignRoles(study.table, study.annotation, {}, job.summary);
    for (std::size_t ion = 0; ion < roles.excluded.size(); ++ion)
      roles.excluded[ion] = roles.excluded[ion] || profiled.dropped[ion];
    auto result = response::correctResponse(study.table, study.layout, roles, {}, job.progress("Normalising"));
    response::recordScales(study.table.columns, result, job.record);
    job.summary.merge(result.summary);
    profiled.intensity = std::move(result.intensity);
  } catch (const IncompatibleInput&) {
    job.summary.warn("The maps share too few clusters to normalise by. The intensities are left as they are.");
  }

  [[nodiscard]] std::size_t controlAmong(const std::vector<std::string>& conditions) const {
    const auto found =
        control_.empty() ? std::ranges::find_if(conditions, namesAControl) : std::ranges::find(conditions, control_);
    if (found != conditions.end()) return found - conditions.begin();
    requireOption(control_.empty() && !conditions.empty(), "control",
                  "must be one of the conditions: " + listed(conditions) + ".");
    return 0;
  }

  void quantify(const ProfiledStudy& profiled, openms::Job& job) const {
    const openms::Study& study = profiled.study;
    const std::size_t control = controlAmong(study.conditions.names);
    if (profiles_) job.summary.result("fold changes are against", study.conditions.names[control]);
    const auto sum = [&](PeptideLevel level) {
      return sumPeptides(study.table, profiled.intensity, study.annotation, study.layout, level);
    };
    const bool byProfile =
        matrixMethod_ == MatrixMethod::ByMethod ? isClassic() : matrixMethod_ == MatrixMethod::Profile;

    openms::Quantification result{"Label-free abundances from aligned and clustered feature maps"};
    if (output_.wantsProteins() && !byProfile) {
      auto rollup = response::rollUp(sum(PeptideLevel::Ion), study.annotation.groups, study.layout.assays.names(),
                                     rollup_, job.progress("Proteins"));
      result.proteins = std::move(rollup.proteins);
      job.summary.merge(rollup.summary);
    }
    result.peptides = sum(PeptideLevel::UnmodifiedSequence);
    if (profiles_ || job.report || byProfile) {
      const ProteinGroups& groups = study.annotation.groups;
      const auto profiles =
          proteoprofile::profileProteins(result.peptides, groups.names.size(), study.conditions, rollup_.leastPeptides);
      if (profiles_) writeProfileTable(*profiles_, study, result.peptides, profiles, control);
      if (job.report) reportProfiles(study, result.peptides, profiles, *job.report);
      if (byProfile) {
        result.proteins = proteoprofile::profileMatrix(profiles, result.peptides, groups, study.layout.assays.names());
        job.summary.dropped("proteins with too few unique peptides", groups.names.size() - profiles.size());
      }
    }
    output_.writeQuantities(study, result, job);
  }

  openms::StudyInput input_;
  openms::StudyOutput output_;
  std::string curation_;
  std::string control_;
  openms::Output profiles_;
  openms::Output clusters_;
  openms::Output features_;
  std::vector<openms::Output> trafos_;
  proteoprofile::ClusteringOptions clustering_;
  Normalization normalization_ = Normalization::ByMethod;
  MatrixMethod matrixMethod_ = MatrixMethod::ByMethod;
  response::RollupOptions rollup_{.leastPeptides = 1};
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ProteoProfiler().main(argc, argv); }
