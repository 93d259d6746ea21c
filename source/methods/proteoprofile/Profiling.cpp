#include "preciquant/methods/proteoprofile/Profiling.h"

#include "preciquant/methods/proteoprofile/FittedProfiles.h"
#include "preciquant/methods/proteoprofile/StableMedians.h"
#include "preciquant/methods/response/ResponseCorrection.h"

namespace preciquant::proteoprofile {
namespace {

void correctJointly(ProfiledStudy& profiled, const response::IonRoles& roles, const ProfilingOptions& options,
                    ProcessingRecord& record, Summary& summary, const Progress& progress) try {
  const Study& study = profiled.study;
  auto result = response::correctResponse(study.table, study.layout, roles, {.terms = options.terms}, progress);
  response::recordScales(study.table.columns, result, record);
  summary.merge(result.summary);
  profiled.intensity = std::move(result.intensity);
} catch (const response::NothingToCompare&) {
  summary.warn("The maps share too few clusters to normalise by. The intensities are left as they are.");
}

void scaleByStableMedians(ProfiledStudy& profiled, const std::vector<bool>& excludedProteins, ProcessingRecord& record,
                          Summary& summary) {
  const Study& study = profiled.study;
  std::vector<bool> excluded = profiled.dropped;
  const Identifications& identifications = study.table.identifications;
  for (std::size_t ion = 0; ion < excluded.size() && !excludedProteins.empty(); ++ion) {
    const PeptideIndex peptide = study.annotation.peptideOfIon[ion];
    if (peptide != noIndex && std::ranges::any_of(identifications.peptides[peptide].proteins,
                                                  [&](ProteinIndex p) { return excludedProteins[p]; }))
      excluded[ion] = true;
  }
  StableMedianResult result = normalizeByStableMedians(study.table, study.layout, excluded);
  for (std::size_t run = 0; run < result.factors.size(); ++run)
    record.factors.push_back({"factor of " + study.table.columns[run].run, formatNumber(result.factors[run])});
  summary.merge(result.summary);
  profiled.intensity = std::move(result.intensity);
}

std::size_t controlAmong(const std::vector<std::string>& conditions, const std::string& control) {
  const auto found =
      control.empty() ? std::ranges::find_if(conditions, namesAControl) : std::ranges::find(conditions, control);
  if (found != conditions.end()) return found - conditions.begin();
  requireOption(control.empty() && !conditions.empty(), "control",
                "must be one of the conditions: " + listed(conditions) + ".");
  return 0;
}

}  // namespace

void ProfilingOptions::validate() const {
  clustering.validate();
  rollup.validate();
}

Normalization ProfilingOptions::chosenNormalization() const {
  if (normalization != Normalization::ByMethod) return normalization;
  return isClassic() ? Normalization::StableMedians : Normalization::Joint;
}

bool ProfilingOptions::usesProfileMatrix() const {
  return matrixMethod == MatrixMethod::ByMethod ? isClassic() : matrixMethod == MatrixMethod::Profile;
}

void normalize(ProfiledStudy& profiled, const std::vector<bool>& excludedProteins, const ProfilingOptions& options,
               ProcessingRecord& record, Summary& summary, const Progress& progress) {
  if (options.chosenNormalization() == Normalization::StableMedians)
    scaleByStableMedians(profiled, excludedProteins, record, summary);
  if (options.chosenNormalization() == Normalization::Joint) {
    response::IonRoles roles =
        response::assignRoles(profiled.study.table, profiled.study.annotation, excludedProteins, summary);
    for (std::size_t ion = 0; ion < roles.excluded.size(); ++ion)
      roles.excluded[ion] = roles.excluded[ion] || profiled.dropped[ion];
    correctJointly(profiled, roles, options, record, summary, progress);
  }
  if (profiled.intensity.empty()) profiled.intensity = profiled.study.table.measurements.intensity;
}

ProfileQuantities quantify(const ProfiledStudy& profiled, const ProfilingOptions& options, Summary& summary,
                           const Progress& progress) {
  const Study& study = profiled.study;
  const ProteinGroups& groups = study.annotation.groups;
  const auto sum = [&](PeptideLevel level) {
    return sumPeptides(study.table, profiled.intensity, study.annotation, study.layout, level);
  };
  ProfileQuantities result;
  result.control = controlAmong(study.conditions.names, options.control);
  result.peptides = sum(PeptideLevel::UnmodifiedSequence);
  const std::vector<std::string> assays = study.layout.assays.names();
  if (options.usesProfileMatrix() || (options.wantsProfiles && options.isClassic()))
    result.profiles =
        profileProteins(result.peptides, groups.names.size(), study.conditions, options.rollup.leastPeptides);
  const PeptideMatrix ions = sum(PeptideLevel::Ion);
  if (options.usesProfileMatrix()) {
    result.proteins = profileMatrix(result.profiles, result.peptides, groups, assays);
    summary.dropped("proteins with too few unique peptides", groups.names.size() - result.profiles.size());
  } else {
    rollup::RollupResult rolled = rollup::rollUp(ions, groups, assays, options.rollup, progress);
    result.proteins = std::move(rolled.proteins);
    summary.merge(rolled.summary);
  }
  if (options.wantsProfiles && !options.isClassic()) {
    rollup::RollupOptions asInMatrix = options.rollup;
    asInMatrix.keepsOxidised |= options.usesProfileMatrix();
    result.profiles = fitProfiles(result.proteins, result.peptides, ions, groups, study.conditions, asInMatrix);
  }
  return result;
}

}  // namespace preciquant::proteoprofile
