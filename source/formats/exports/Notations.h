#pragma once

#include <optional>
#include <string>
#include <string_view>
namespace preciquant::exports {

enum class Notation {
  OpenMs,              ///< PEPM(Oxidation)K, PEPM(UniMod:35)K or PEPM[+16]K, as also from DIA-NN and Skyline.
  MaxQuant,            ///< _PEPM(ox)K_ or _PEPM(Oxidation (M))K_
  ProteomeDiscoverer,  ///< [K].PEPmK.[A] beside "N-Term(TMT6plex); M4(Oxidation)"
  FragPipe,            ///< PEPMK beside "N-term(229.1629), 4M(15.9949)"
};

/// The peptide in OpenMS's notation. Nothing, if it is not of the given one.
std::optional<std::string> translatePeptide(Notation notation, std::string_view sequence,
                                            std::string_view modifications);

}  // namespace preciquant::exports
