/// Reads a consensusXML or featureXML with our reader and with OpenMS's, and says whether they agree.

#include <OpenMS/FORMAT/ConsensusXMLFile.h>
#include <OpenMS/FORMAT/FeatureXMLFile.h>
#include <OpenMS/KERNEL/ConsensusMap.h>
#include <OpenMS/KERNEL/FeatureMap.h>

#include <iostream>

#include "preciquant/app/openms/Conversions.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/maps/Readers.h"
namespace preciquant {
namespace {

/// What the methods see of a file, in an order that does not depend on the reader.
struct Digest {
  std::vector<std::tuple<std::size_t, std::string, double, double, double>> signals;
  std::vector<std::tuple<std::size_t, std::string, int, bool, std::vector<std::string>>> hits;

  void addSignal(std::size_t owner, std::string kind, const Measurements& all, std::size_t m) {
    const auto known = [](double value) { return isMissing(value) ? 0 : value; };

    signals.emplace_back(owner, std::move(kind), known(all.rt[m]), known(all.mz[m]), known(all.intensity[m]));
  }

  void finish(const Identifications& identifications) {
    for (const Psm& psm : identifications.psms) {
      if (psm.peptide == noIndex) continue;
      const Peptide& peptide = identifications.peptides[psm.peptide];
      std::vector<std::string> proteins;
      proteins.reserve(peptide.proteins.size());
      for (const ProteinIndex p : peptide.proteins) proteins.push_back(identifications.proteins[p].accession);
      std::ranges::sort(proteins);
      // OpenMS respells modifications.
      hits.emplace_back(psm.owner, unmodified(peptide.sequence), psm.charge, psm.decoy, proteins);
    }
    std::ranges::sort(signals);
    std::ranges::sort(hits);
  }
};

Digest digestOf(const IonTable& table) {
  Digest digest;
  for (std::size_t ion = 0; ion < table.ions.size(); ++ion) {
    for (std::size_t m = table.first[ion]; m < table.first[ion + 1]; ++m) {
      const ColumnIndex column = table.measurements.column[m];
      digest.addSignal(ion, table.columns[column].channel + "/" + std::to_string(table.ions[ion].charge),
                       table.measurements, m);
    }
  }
  digest.finish(table.identifications);
  return digest;
}

Digest digestOf(const FeatureSet& set) {
  Digest digest;
  for (std::size_t m = 0; m < set.features.size(); ++m)
    digest.addSignal(m, std::to_string(set.features.charge[m]), set.features, m);
  digest.finish(set.identifications);
  return digest;
}

std::optional<Digest> readOurs(const std::string& path, bool isConsensus) try {
  maps::Carryover carryover;
  Summary summary;
  IonTable table;
  FeatureSet set;
  if (isConsensus) maps::readConsensusXml(path, table, {carryover, summary});
  if (!isConsensus) maps::readFeatureXml(path, set, {carryover, summary});
  return isConsensus ? digestOf(table) : digestOf(set);
} catch (const Error& error) {
  std::cout << error.what() << '\n';
  return std::nullopt;
}

std::optional<Digest> readTheirs(const std::string& path, bool isConsensus) try {
  Summary summary;
  if (isConsensus) {
    OpenMS::ConsensusMap map;
    OpenMS::ConsensusXMLFile().load(path, map);
    return digestOf(openms::fromConsensusMap(map, summary));
  }
  OpenMS::FeatureMap map;
  OpenMS::FeatureXMLFile().load(path, map);
  FeatureSet set;
  openms::appendFeatureMap(map, path, set, summary);
  return digestOf(set);
} catch (const std::exception& error) {
  std::cout << error.what() << '\n';
  return std::nullopt;
}

std::string verdict(const std::string& path) {
  const bool isConsensus = path.ends_with("consensusXML");
  const auto ours = readOurs(path, isConsensus);
  const auto theirs = readTheirs(path, isConsensus);
  if (!ours) return theirs ? "only OpenMS reads it" : "both refuse it";
  if (!theirs) return "only PreciQuant reads it";
  // OpenMS keeps intensities as floats, and does not round the last digit of a double correctly.
  const auto agree = [](const auto& a, const auto& b) {
    const auto close = [](double x, double y, double tolerance) { return std::abs(x - y) <= tolerance * std::abs(y); };
    return get<0>(a) == get<0>(b) && get<1>(a) == get<1>(b) && close(get<2>(a), get<2>(b), 1e-14) &&
           close(get<3>(a), get<3>(b), 1e-14) && close(get<4>(a), get<4>(b), 2e-7);
  };
  if (!std::ranges::equal(ours->signals, theirs->signals, agree)) return "the signals differ";
  return ours->hits == theirs->hits ? "same" : "the identifications differ";
}

}  // namespace
}  // namespace preciquant

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const std::string verdict = preciquant::verdict(argv[1]);
  std::cout << verdict << '\n';
  return 0;
} catch (...) {
  return 1;
}
