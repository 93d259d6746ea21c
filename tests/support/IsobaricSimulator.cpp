#include "support/IsobaricSimulator.h"

#include <map>

namespace preciquant::simulation {
namespace {

std::vector<std::string> kitOf(std::size_t size) {
  const std::map<std::size_t, std::string> heaviest{{4, "117"},   {6, "131"},   {8, "121"},  {10, "130N"},
                                                    {11, "131C"}, {16, "134N"}, {18, "135N"}};
  return smallestKit({heaviest.at(size)});
}

class IsobaricSimulator {
 public:
  explicit IsobaricSimulator(const IsobaricOptions& options) : options_(options), kit_(kitOf(options.channels)) {
    stats::Random random(options.seed);
    study_.factorNames = {"MSstats_Condition", "is_reference", "outcome", "unrelated"};
    study_.log2Truth = AbundanceMatrix::Zero(options.proteins, options.plexes * options.channels);
    for (std::size_t p = 0; p < options.proteins; ++p) {
      const std::string kind = p < options.linkedProteins + options.changedProteins ? "CHANGED" : "OTHER";
      study_.table.identifications.addProtein(numbered(p < options.linkedProteins ? "LINKED" : kind, p + 1, 5));
      const double spectra = 1 - (options.spectraPerProtein - 0.5) * std::log(1 - random.uniform());
      spectraOfProtein_.push_back(static_cast<std::size_t>(spectra));
      auto& peptides = peptidesOfProtein_.emplace_back();
      while (2 * peptides.size() < spectraOfProtein_.back()) peptides.push_back(peptideSequence(serial_++, random));
    }
  }

  IsobaricStudy run(std::size_t firstPlex) {
    for (std::size_t plex = firstPlex; plex < firstPlex + options_.plexes; ++plex) {
      stats::Random random(options_.seed, plex + 1);
      const ColumnIndex first = toIndex(study_.table.columns.size());
      addSamples(plex, random);
      std::vector<double> loading;
      for (std::size_t c = 0; c < kit_.size(); ++c) loading.push_back(random.normal(0, 0.3));
      scan_ = 0;
      for (std::size_t p = 0; p < options_.proteins; ++p) {
        for (std::size_t s = 0; s < spectraOfProtein_[p]; ++s) addSpectrum(plex, p, first, loading, random);
      }
    }
    return std::move(study_);
  }

 private:
  void addSamples(std::size_t plex, stats::Random& random) {
    const std::string run = numbered("plex", plex + 1);
    const double plexEffect = random.normal(0, 0.5);
    for (std::size_t c = 0; c < kit_.size(); ++c) {
      const bool isPool = options_.hasPool && c == 0;
      const bool isCase = (c + plex) % 2 == 1;
      const int label = static_cast<int>(c + 1);
      auto truth = study_.log2Truth.col(study_.table.columns.size());
      study_.table.columns.push_back({run, run + ".mzML", kit_[c], label});
      DesignRow& row = study_.rows.emplace_back(DesignRow{
          run + ".mzML", static_cast<int>(plex + 1), 1, label, {}, run + "_" + kit_[c], {"pool", "1", "", ""}});
      if (isPool) continue;
      for (double& value : truth) value = random.normal(0, options_.biologicalSd);
      if (isCase) truth.segment(options_.linkedProteins, options_.changedProteins).array() += 1;
      const double outcome = random.normal(10 + 2 * truth.head(options_.linkedProteins).sum(), 0.3);
      row.factors = {isCase ? "case" : "control", "0", formatNumber(outcome, 6),
                     formatNumber(random.normal(plexEffect, 1), 6)};
    }
  }

  void addSpectrum(std::size_t plex, std::size_t protein, ColumnIndex first, const std::vector<double>& loading,
                   stats::Random& random) {
    IonTable& table = study_.table;
    const bool isDisturbed = random.chance(options_.interferenceShare);
    ++scan_;
    const Ion ion{1000000 * (plex + 1) + scan_,
                  std::round(random.uniform(0, 7200)),
                  std::round(random.uniform(4e5, 12e5)) / 1e3,
                  2,
                  isDisturbed ? 0.5 : 0.95,
                  "scan=" + std::to_string(scan_)};
    const double level = random.normal(15, 2);
    for (ColumnIndex c = 0; c < kit_.size(); ++c) {
      const double expected = level + loading[c] + study_.log2Truth(protein, first + c);
      const double sd =
          options_.noise * std::sqrt(0.5 + 0.5 * std::exp2((15 - expected) / 1.5)) * (isDisturbed ? 4 : 1);
      const double value = random.normal(expected, sd);
      table.measurements.add(first + c,
                             value < options_.detectionLimit ? missing : std::round(10 * std::exp2(value)) / 10, ion.rt,
                             126.0 + c);
    }
    const auto& peptides = peptidesOfProtein_[protein];
    const std::string accession = table.identifications.proteins[protein].accession;
    identify(table.identifications, table.addIon(ion), first, peptides[random.below(peptides.size())], accession, ion);
  }

  const IsobaricOptions& options_;
  std::vector<std::string> kit_;
  IsobaricStudy study_;
  std::vector<std::size_t> spectraOfProtein_;
  std::vector<std::vector<std::string>> peptidesOfProtein_;
  std::size_t serial_ = 0;
  std::size_t scan_ = 0;
};

}  // namespace

IsobaricStudy simulateIsobaric(const IsobaricOptions& options, std::size_t firstPlex) {
  return IsobaricSimulator(options).run(firstPlex);
}

}  // namespace preciquant::simulation
