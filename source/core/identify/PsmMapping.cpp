#include "preciquant/core/identify/PsmMapping.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Parallel.h"

namespace preciquant {
namespace {

struct MappingTarget {
  double mz;
  double rt;
  int charge;
  std::uint32_t owner;
};

void mapByPosition(std::vector<MappingTarget> targets, std::span<Psm* const> psms, const MappingTolerance& tolerance) {
  std::erase_if(targets, [](const MappingTarget& target) { return isMissing(target.mz) || isMissing(target.rt); });
  std::ranges::sort(targets, {}, [](const MappingTarget& t) { return std::tuple(t.mz, t.rt, t.owner); });
  for (Psm* psm : psms) {
    if (psm->owner != noIndex || isMissing(psm->mz) || isMissing(psm->rt)) continue;
    const double window = psm->mz * tolerance.ppm * 1e-6;
    double closest = std::numeric_limits<double>::infinity();
    for (auto target = std::ranges::lower_bound(targets, psm->mz - window, {}, &MappingTarget::mz);
         target != targets.end() && target->mz <= psm->mz + window; ++target) {
      const double rtDistance = std::abs(target->rt - psm->rt) / tolerance.seconds;
      if (rtDistance > 1 || (target->charge != 0 && psm->charge != 0 && target->charge != psm->charge)) continue;
      const double distance = std::hypot(rtDistance, (target->mz - psm->mz) / window);
      if (distance < closest) {
        closest = distance;
        psm->owner = target->owner;
      }
    }
  }
}

/// "controllerType=0 controllerNumber=1 scan=7" and "scan=7" name the same spectrum.
std::string_view spectrumKey(std::string_view reference) {
  const std::size_t scan = reference.rfind("scan=");
  return scan != std::string_view::npos && reference.starts_with("controller") ? reference.substr(scan) : reference;
}

}  // namespace

void MappingTolerance::validate() const {
  requireOption(ppm > 0, "id_mz_tolerance", "must be positive.");
  requireOption(seconds > 0, "id_rt_tolerance", "must be positive.");
}

void mapPsms(FeatureSet& features, std::span<const LoosePsm> psms, const MappingTolerance& tolerance) {
  tolerance.validate();
  std::vector<std::vector<Psm*>> psmsOfRun(features.columns.size());
  for (const LoosePsm& loose : psms) {
    Psm& psm = features.identifications.psms[loose.psm];
    psmsOfRun[psm.column].push_back(&psm);
  }
  const Measurements& all = features.features;
  parallelFor(psmsOfRun.size(), [&](std::size_t run) {
    if (psmsOfRun[run].empty()) return;
    std::vector<MappingTarget> targets;
    for (MeasurementIndex f = features.first[run]; f < features.first[run + 1]; ++f) {
      targets.push_back({all.mz[f], all.rt[f], all.charge[f], f});
    }
    mapByPosition(std::move(targets), psmsOfRun[run], tolerance);
  });
}

void mapPsms(IonTable& table, std::span<const LoosePsm> psms, const MappingTolerance& tolerance) {
  tolerance.validate();
  if (psms.empty()) return;
  Dictionary runs;
  std::vector<std::uint32_t> runOfColumn;
  for (const Column& column : table.columns) runOfColumn.push_back(runs.add(column.run).index);

  const bool isobaric = isIsobaric(table.columns);
  std::vector<std::vector<MappingTarget>> targets(runs.size());
  std::vector<TextMap<IonIndex>> ionOfSpectrum(runs.size());
  for (IonIndex i = 0; i < table.ions.size(); ++i) {
    const Ion& ion = table.ions[i];
    for (MeasurementIndex m = table.first[i]; m < table.first[i + 1]; ++m) {
      const std::uint32_t run = runOfColumn[table.measurements.column[m]];
      if (!isobaric) {
        targets[run].push_back({table.measurements.mz[m], table.measurements.rt[m], ion.charge, i});
        continue;
      }
      targets[run].push_back({ion.mz, ion.rt, ion.charge, i});  // A reporter's own m/z says nothing of the precursor.
      if (!ion.name.empty()) ionOfSpectrum[run].emplace(spectrumKey(ion.name), i);
      break;
    }
  }

  std::vector<std::vector<Psm*>> byPosition(runs.size());
  std::vector<bool> referencesMatch(runs.size());
  for (const LoosePsm& loose : psms) {
    Psm& psm = table.identifications.psms[loose.psm];
    const std::uint32_t run = runOfColumn[psm.column];
    if (const auto found = ionOfSpectrum[run].find(spectrumKey(loose.spectrum)); found != ionOfSpectrum[run].end()) {
      psm.owner = found->second;
      referencesMatch[run] = true;
    }
  }
  for (const LoosePsm& loose : psms) {
    Psm& psm = table.identifications.psms[loose.psm];
    const std::uint32_t run = runOfColumn[psm.column];
    // Where references work, one that finds nothing names a scan that was not quantified: no neighbour may stand in.
    if (loose.spectrum.empty() || !referencesMatch[run]) byPosition[run].push_back(&psm);
  }
  parallelFor(runs.size(),
              [&](std::size_t run) { mapByPosition(std::move(targets[run]), byPosition[run], tolerance); });
}

}  // namespace preciquant
