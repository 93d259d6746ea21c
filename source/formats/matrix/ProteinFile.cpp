#include "preciquant/formats/matrix/ProteinFile.h"

#include "ProteinColumns.h"
#include "ProteinRows.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::matrix {
namespace {

bool isMzTab(const std::string& path) {
  if (io::containerOf(path) != io::Container::None) return false;
  std::string start;
  io::InputFile(path).read(start, 1U << 16U);
  return contains(start, "MTD\tmzTab-version");
}

/// The logarithms of intensities lie between 2 and 50. Hardly any linear scale keeps all proteins within that range.
bool looksLogarithmic(const std::vector<double>& values) {
  const auto inRange = std::ranges::count_if(values, [](double value) { return value > 2; });
  const auto below = std::ranges::count_if(values, [](double value) { return value <= 2; });
  constexpr int leastValues = 100;  // And at most one in so many may lie below the range.
  return inRange >= leastValues && leastValues * below < inRange &&
         std::ranges::none_of(values, [](double value) { return value > 50; });
}

ProteinFile readMatrix(const std::string& path, bool withPeptides, Summary& summary) {
  table::TableReader reader(
      path,
      {"an mzTab, or a protein matrix with the column 'protein' and one column a sample",
       [](const table::Header& header) { return header.size() > 1 && header.has(ProteinColumns::nameColumns); }},
      summary);
  const table::Header& header = reader.header();
  if (header.has("Modified sequence|Peptide Sequence|Annotated Sequence|EG.ModifiedSequence|Peptide"))
    throw IncompatibleInput(path +
                            " is an export of ions or peptides. Give it to ResponseCorrector or IsobaricSummarizer "
                            "first, and their result to this tool.");
  if (withPeptides && header.has("sequence")) return readPeptideMatrix(reader, summary);
  if (header.has("sequence"))
    reader.fail(
        "this is a table of peptides. A protein matrix has the column 'protein', and then one column a sample.");
  const ProteinColumns columns = ProteinColumns::of(reader, summary);

  ProteinRows rows;
  Descriptions descriptions;
  std::vector<double> values(columns.values.size());
  while (reader.next()) {
    const std::string_view protein = reader.text(columns.protein);
    if (protein.empty()) reader.fail(columns.protein, "the cell is empty.");
    if (std::ranges::any_of(columns.marks, [&](std::size_t c) { return isOneOf(reader.text(c), "+|true|1"); })) {
      summary.dropped("proteins marked as decoys, as contaminants, or as identified only by a site", 1);
      continue;
    }
    if (isOneOf(looseName(protein), "total|sum|mean|average"))
      summary.warn(path + " has a row " + inQuotes(protein) + ", which is read as a protein.");
    for (std::size_t c = columns.protein; c < header.size(); ++c) {
      if (header.names()[c].empty() && !reader.value(c).empty())
        reader.fail("column " + std::to_string(c + 1) + " has values but no name.");
    }
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = reader.text(columns.values[k]) == "Filtered" ? missing : reader.number(columns.values[k]);
    if (!rows.add(protein, values, reader.number(columns.peptides)))
      reader.fail("protein " + inQuotes(protein) + " already has a row.");
    descriptions.add(protein.substr(0, protein.find(';')), reader.value(columns.gene),
                     reader.value(columns.description));
  }
  ProteinFile file{rows.finish(columns.samples, path, summary), {}};
  file.matrix.descriptions = std::move(descriptions);
  return file;
}

ProteinFile readAny(const std::string& path, bool withPeptides, Summary& summary) {
  if (const std::string root = io::xmlRootName(path); !root.empty()) {
    throw IncompatibleInput(path + " is XML of the kind <" + root + ">, but a protein matrix or an mzTab is needed.");
  }
  return isMzTab(path) ? readMzTabProteins(path, withPeptides, summary) : readMatrix(path, withPeptides, summary);
}

}  // namespace

void checkLinearScale(const std::vector<double>& values, std::size_t negative, const std::string& path,
                      Summary& summary) {
  if (negative > 10 && 5 * negative > values.size()) {
    throw IncompatibleInput(
        path + " has many negative values, so it seems to hold logarithms. Abundances must be on the linear scale.");
  }
  if (looksLogarithmic(values))
    summary.warn(
        "The values of " + path +
        " lie between 2 and 50, as logarithms do. They are read as linear abundances, so convert any logarithms back.");
}

bool ProteinRows::add(std::string_view protein, std::span<const double> values, double peptides) {
  if (!names_.add(protein).isNew) return false;
  for (const double value : values) {
    values_.push_back(screen_(value));
    if (value < 0) ++negative_;
  }
  if (peptides >= 0 && peptides < 1e9) peptideCounts_.push_back(static_cast<int>(peptides));
  return true;
}

ProteinMatrix ProteinRows::finish(std::vector<std::string> assays, const std::string& path, Summary& summary) {
  if (names_.size() == 0) throw EmptyInput(path, "there are no proteins with abundances.");

  checkLinearScale(values_, negative_, path, summary);
  screen_.report(summary);
  if (peptideCounts_.size() != names_.size()) peptideCounts_.clear();
  const Eigen::Map<const AbundanceMatrix> values(values_.data(), static_cast<Eigen::Index>(names_.size()),
                                                 std::ssize(assays));
  return {names_.texts(), std::move(assays), values, std::move(peptideCounts_)};
}

ProteinFile readProteinFile(const std::string& path, Summary& summary) { return readAny(path, false, summary); }

ProteinFile readQuantities(const std::string& path, Summary& summary) { return readAny(path, true, summary); }

}  // namespace preciquant::matrix
