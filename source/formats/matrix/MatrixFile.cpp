#include "preciquant/formats/matrix/MatrixFile.h"

#include "preciquant/formats/table/TableWriter.h"

namespace preciquant::matrix {

void writeProteinMatrix(io::OutputFile& file, const ProteinMatrix& matrix) {
  table::TableWriter(file, {"protein"}, matrix.assays)
      .rows(matrix.proteins.size(),
            [&](std::size_t i, table::Row& row) { (row << matrix.proteins[i]).all(matrix.values.row(i)); });
}

void writePeptideMatrix(io::OutputFile& file, const PeptideMatrix& matrix, const std::vector<std::string>& assays) {
  table::TableWriter(file, {"protein", "sequence", "charge", "unique"}, assays)
      .rows(matrix.rows.size(), [&](std::size_t i, table::Row& row) {
        const PeptideRow& peptide = matrix.rows[i];
        row << peptide.protein << peptide.sequence << (peptide.charge == 0 ? missing : peptide.charge)
            << (peptide.group != noIndex);
        row.all(matrix.values.row(i));
      });
}

void writeDescribedProteins(io::OutputFile& file, const ProteinMatrix& matrix) {
  table::TableWriter(file, {"protein", "gene", "description", "peptides"}, matrix.assays)
      .rows(matrix.proteins.size(), [&](std::size_t i, table::Row& row) {
        const Description about = matrix.descriptions.of(matrix.proteins[i]);
        row << matrix.proteins[i] << about.gene << about.text
            << (matrix.peptideCounts.empty() ? missing : matrix.peptideCounts[i]);
        row.all(matrix.values.row(i));
      });
}

}  // namespace preciquant::matrix
