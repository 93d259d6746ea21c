#include "preciquant/table/MatrixFile.h"

#include "preciquant/table/TableWriter.h"

namespace preciquant::table {

void writeProteinMatrix(OutputFile& file, const ProteinMatrix& matrix) {
  TableWriter(file, {"protein"}, matrix.assays).rows(matrix.proteins.size(), [&](std::size_t i, Row& row) {
    (row << matrix.proteins[i]).all(matrix.values.row(i));
  });
}

void writePeptideMatrix(OutputFile& file, const PeptideMatrix& matrix, const std::vector<std::string>& assays) {
  TableWriter(file, {"protein", "sequence", "charge", "unique"}, assays)
      .rows(matrix.rows.size(), [&](std::size_t i, Row& row) {
        const PeptideRow& peptide = matrix.rows[i];
        row << peptide.protein << peptide.sequence << (peptide.charge == 0 ? missing : peptide.charge)
            << (peptide.group != noIndex);
        row.all(matrix.values.row(i));
      });
}

}  // namespace preciquant::table
