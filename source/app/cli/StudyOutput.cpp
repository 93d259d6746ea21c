#include "preciquant/app/cli/StudyOutput.h"

#include "preciquant/formats/maps/ConsensusWriter.h"
#include "preciquant/formats/matrix/MatrixFile.h"

namespace preciquant::cli {

void StudyOutput::declare(OptionList& options) {
  options.output("out", consensus_, "consensusXML",
                 "All that came in, with new intensities and a record of the processing");
  options.output("out_mztab", mzTab_, "mzTab", "Proteins and peptides, by assay and by study variable");
  options.output("out_proteins", proteins_, "tsv", "Protein matrix: one row a protein, one column an assay");
  options.output("out_described", described_, "tsv",
                 "The protein matrix for reading: with genes, descriptions and peptide counts");
  options.output("out_peptides", peptides_, "tsv", "Peptide matrix");
}

void StudyOutput::writeConsensusXml(const Study& study, std::span<const double> intensity, const StudyInput& input,
                                    Job& job, const std::function<void(IonIndex, std::string&)>& annotate) const {
  if (!consensus_) return;
  maps::writeConsensusXml(*consensus_,
                          {study.table, intensity, input.carryover(), job.record, annotate, job.progress("Writing")},
                          job.summary);
}

void StudyOutput::writeQuantities(const Study& study, Quantification result, Job& job) const {
  result.proteins.descriptions = study.table.identifications.descriptions;
  if (wantsProteins()) {
    job.summary.result("proteins quantified", std::to_string(result.proteins.proteins.size()));
    if (result.proteins.proteins.empty())
      job.summary.warn("No protein could be quantified. See what was read and dropped.");
  }
  if (proteins_) matrix::writeProteinMatrix(*proteins_, result.proteins);
  if (described_) matrix::writeDescribedProteins(*described_, result.proteins);
  if (peptides_) matrix::writePeptideMatrix(*peptides_, result.peptides, study.layout.assays.names());
  if (!mzTab_) return;
  mztab::writeMzTab(*mzTab_,
                    {result.description, result.method, &job.record, &study.layout.assays,
                     mztab::MzTabRuns::of(study.table.columns, study.layout), study.conditions, &result.proteins,
                     &result.peptides, result.proteinColumns, result.assayColumns, job.unimod});
}

}  // namespace preciquant::cli
