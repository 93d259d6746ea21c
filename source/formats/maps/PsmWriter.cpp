#include "PsmWriter.h"

#include "preciquant/core/identify/BestHits.h"
#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/io/OrderedWriting.h"
#include "preciquant/formats/xml/Markup.h"

namespace preciquant::maps {

PsmWriter::PsmWriter(const ConsensusContent& content)
    : content_(content),
      identifications_(content.table.identifications),
      prefix_(content.carryover.nextIdPrefix()),
      isPeptide_(identifications_.peptides.size()) {
  for (const Column& column : content.table.columns) pathOfColumn_.push_back(runPaths_.add(column.path).index);
  const std::uint32_t unassigned = toIndex(content.table.ions.size());
  byOwner_ = Buckets(unassigned + 1, identifications_.psms.size(), [&](std::uint32_t psm) {
    const std::uint32_t owner = identifications_.psms[psm].owner;
    if (owner == noIndex) return unassigned;
    return psm < content.carryover.psmsInSources ? noIndex : owner;
  });
  for (const std::uint32_t index : byOwner_.items()) {
    const Psm& psm = identifications_.psms[index];
    if (needsComposing(psm) && !isPeptide_[psm.peptide]) {
      isPeptide_[psm.peptide] = Sequence::parse(identifications_.peptides[psm.peptide].sequence).has_value();
    }
  }
}

std::uint32_t PsmWriter::mapIdOf(ColumnIndex column) const {
  return content_.carryover.maps.empty() ? column : content_.carryover.maps[column].id;
}

std::size_t PsmWriter::namesThatAreNoPeptide() const { return std::ranges::count(isPeptide_, std::optional(false)); }

bool PsmWriter::isWritable(const Psm& psm) const {
  return psm.source.length > 0 || (psm.peptide != noIndex && isPeptide_[psm.peptide] == true);
}

std::string PsmWriter::ownRun() const {
  if (std::ranges::count(isPeptide_, std::optional(true)) == 0) return {};
  std::vector<ProteinIndex> proteins;
  for (std::size_t p = 0; p < isPeptide_.size(); ++p) {
    const auto& own = identifications_.peptides[p].proteins;
    if (isPeptide_[p] == true) proteins.insert(proteins.end(), own.begin(), own.end());
  }
  sortUnique(proteins);

  std::string out = "\t<IdentificationRun id=\"" + prefix_ + "PI_0\"";

  out += R"( date="1970-01-01T00:00:00" search_engine="unknown" search_engine_version="">
		<SearchParameters db="" db_version="" mass_type="monoisotopic" charges="" precursor_peak_tolerance="0" peak_mass_tolerance="0"/>
		<ProteinIdentification score_type="" higher_score_better="true" significance_threshold="0">
)";
  for (const ProteinIndex index : proteins) {
    out += "\t\t\t<ProteinHit id=\"" + prefix_ + "PH_" + std::to_string(index) + '"';
    xml::appendAttribute(out, "accession", identifications_.proteins[index].accession);
    out += " score=\"0\" sequence=\"\">\n";
    xml::appendUserParam(out, 4, "target_decoy", identifications_.proteins[index].decoy ? "decoy" : "target");
    const Description about = identifications_.descriptions.of(identifications_.proteins[index].accession);
    if (!about.text.empty()) xml::appendUserParam(out, 4, "Description", about.text);
    if (!about.gene.empty()) xml::appendUserParam(out, 4, "gene", about.gene);
    out += "\t\t\t</ProteinHit>\n";
  }
  // MzTabExporter finds a PSM's run by this list and the PSM's `id_merge_index`.
  std::vector<std::string> paths = runPaths_.texts();
  for (std::string& path : paths) {
    path = xml::stringListOf(path).substr(1);
    path.pop_back();
  }
  xml::appendUserParam(out, 3, "spectra_data", "[" + join(paths, ",") + "]", "stringList");
  return out + "\t\t</ProteinIdentification>\n\t</IdentificationRun>\n";
}

void PsmWriter::compose(std::string& out, const Psm& psm) const {
  const Peptide& peptide = identifications_.peptides[psm.peptide];
  const ScoreType& scoreType = identifications_.scoreTypes[psm.scoreType];
  xml::appendAttribute(out, "identification_run_ref", prefix_ + "PI_0");
  xml::appendAttribute(out, "score_type", scoreType.name);
  xml::appendAttribute(out, "higher_score_better", scoreType.higherIsBetter ? "true" : "false");
  if (!isMissing(psm.mz)) xml::appendAttribute(out, "MZ", psm.mz);
  if (!isMissing(psm.rt)) xml::appendAttribute(out, "RT", psm.rt);
  out += ">\n\t\t\t\t<PeptideHit";
  xml::appendAttribute(out, "score", psm.score);
  xml::appendAttribute(out, "sequence", peptide.sequence);
  xml::appendAttribute(out, "charge", psm.charge);
  std::vector<std::string> refs;
  for (const ProteinIndex protein : peptide.proteins) refs.push_back(prefix_ + "PH_" + std::to_string(protein));
  if (!refs.empty()) xml::appendAttribute(out, "protein_refs", join(refs, " "));
  out += ">\n";
  xml::appendUserParam(out, 5, "target_decoy",
                       judge(psm, identifications_, {}) == PsmVerdict::Decoy ? "decoy" : "target");
  out += "\t\t\t\t</PeptideHit>\n";
  if (psm.column != noIndex)
    xml::appendUserParam(out, 4, "id_merge_index", std::to_string(pathOfColumn_[psm.column]), "int");
}

void PsmWriter::append(std::string& out, const Psm& psm, std::string_view tag) const {
  if (!isWritable(psm)) return;
  out.append("\t\t\t<").append(tag);
  if (psm.source.length > 0) {
    content_.carryover.spool.copyTo(out, psm.source.offset, psm.source.length);
  } else {
    compose(out, psm);
  }
  if (psm.column != noIndex) xml::appendUserParam(out, 4, "map_index", std::to_string(mapIdOf(psm.column)), "int");
  out.append("\t\t\t</").append(tag).append(">\n");
}

void PsmWriter::writeUnassigned(io::OutputFile& file) const {
  const auto unassigned = byOwner_[byOwner_.size() - 1];
  constexpr std::size_t psmsPerBlock = 512;
  io::writeInOrder(file, unassigned.size(), psmsPerBlock, [&](std::size_t i, std::string& out) {
    append(out, identifications_.psms[unassigned[i]], "UnassignedPeptideIdentification");
  });
}

void PsmWriter::appendOwned(std::string& out, IonIndex ion) const {
  for (const std::uint32_t psm : byOwner_[ion]) append(out, identifications_.psms[psm], "PeptideIdentification");
}

void PsmWriter::appendNameParams(std::string& out, IonIndex ion) const {
  for (const std::uint32_t index : byOwner_[ion]) {
    const Psm& psm = identifications_.psms[index];
    if (!needsComposing(psm) || isWritable(psm)) continue;
    xml::appendUserParam(out, 3, "label", identifications_.peptides[psm.peptide].sequence);
    xml::appendUserParam(out, 3, "protein", accessionsOf(psm.peptide, identifications_));
    return;
  }
}

}  // namespace preciquant::maps
