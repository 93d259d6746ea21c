#pragma once

#include <optional>
#include <string>
#include <string_view>
namespace preciquant::exports {

enum class Notation {
  OpenMs,              ///< PEPM(Oxidation)K, PEPM(UniMod:35)K or PEPM[+16]K, as also from DIA-NN and Skyline.
  MaxQuant,            ///< _PEPM(ox)K_, _PEPM(Oxidation (M))K_, or Spectronaut's _PEPM[+O]K_
  ProteomeDiscoverer,  ///< [K].PEPmK.[A] beside "N-Term(TMT6plex); M4(Oxidation)" or "1xOxidation [M4]"
  FragPipe,            ///< PEPMK beside "N-term(229.1629), 4M(15.9949)"
  SiteMasses,          ///< PEPMK beside n[230]PEPM[147]K
  UnsignedShifts,      ///< PEPMK beside PEPM[15.9949]K
  Brackets,            ///< [+42.01]-PEPM[+15.99]K or PEPM(+15.99)K
  AlphaBase,           ///< PEPMK beside "Acetyl@Protein_N-term;Oxidation@M" and the sites "0;4"
};

/// The peptide in OpenMS's notation. Nothing, if it is not of the given one.
std::optional<std::string> translatePeptide(Notation notation, std::string_view sequence,
                                            std::string_view modifications, std::string_view sites = {});

}  // namespace preciquant::exports
