#include "ProteinRows.h"
#include "preciquant/core/base/Error.h"

namespace preciquant::matrix {

void PeptideCollector::add(PeptideRow row, bool isUnique, std::span<const double> values) {
  if (isUnique && !row.protein.empty()) row.group = proteins_.add(row.protein).index;
  rows_.push_back(std::move(row));
  for (const double value : values) {
    values_.push_back(screen_(value));
    if (value < 0) ++negative_;
  }
}

PeptideStudy PeptideCollector::finish(std::vector<std::string> assays, const std::string& path, Summary& summary) {
  if (proteins_.size() == 0) throw EmptyInput(path, "there are no peptides that belong to one protein.");
  checkLinearScale(values_, negative_, path, summary);
  screen_.report(summary);
  summary.read("ions", rows_.size());
  const Eigen::Map<const AbundanceMatrix> values(values_.data(), std::ssize(rows_), std::ssize(assays));
  return {{std::move(rows_), values}, proteins_.texts(), std::move(assays)};
}

ProteinFile readPeptideMatrix(table::TableReader& reader, Summary& summary) {
  if (reader.header().has("run") || reader.header().has("intensity")) {
    throw IncompatibleInput(reader.path() +
                            " has one measurement a row, and is not normalised. Give it to ResponseCorrector or "
                            "IsobaricSummarizer first, and their result to this tool.");
  }
  const std::size_t protein = reader.require("protein|ProteinName|accession");
  const std::size_t sequence = reader.require("sequence");
  const auto charge = reader.find("charge");
  const auto unique = reader.find("unique");
  std::vector<std::size_t> columns;
  Dictionary assays;
  for (std::size_t c = 0; c < reader.header().size(); ++c) {
    const std::string& name = reader.header().names()[c];
    if (name.empty() || c == protein || c == sequence || c == charge || c == unique) continue;
    if (!assays.add(name).isNew) reader.fail("two columns are named " + inQuotes(name) + ".");
    columns.push_back(c);
  }
  PeptideCollector peptides;
  Dictionary seen;
  std::vector<double> values(columns.size());
  while (reader.next()) {
    PeptideRow row{std::string(reader.text(sequence)), reader.wholeNumber(charge, -mostCharge, mostCharge, 0),
                   std::string(reader.text(protein))};
    if (!seen.add(row.protein + '\t' + row.sequence + '\t' + std::to_string(row.charge)).isNew)
      reader.fail("the ion " + inQuotes(row.sequence) + " already has a row.");
    for (std::size_t k = 0; k < columns.size(); ++k) values[k] = reader.number(columns[k]);
    const std::string mark = lowerCase(reader.value(unique));
    peptides.add(std::move(row), mark != "0" && mark != "false", values);
  }
  ProteinFile file;
  file.matrix.assays = assays.texts();
  file.peptides = peptides.finish(assays.texts(), reader.path(), summary);
  return file;
}

}  // namespace preciquant::matrix
