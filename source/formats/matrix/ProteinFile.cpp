#include "preciquant/formats/matrix/ProteinFile.h"

#include "ProteinRows.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::matrix {
namespace {

bool isMzTab(const std::string& path) {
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
  constexpr std::string_view nameColumn = "protein|ProteinName|accession";
  table::TableReader reader(path,
                            {"an mzTab, or a protein matrix with the column 'protein' and one column a sample",
                             [&](const table::Header& header) { return header.size() > 1 && header.has(nameColumn); }},
                            summary);
  if (withPeptides && reader.header().has("sequence")) return readPeptideMatrix(reader, summary);
  if (reader.header().has("sequence"))
    reader.fail(
        "this is a table of peptides. A protein matrix has the column 'protein', and then one column a sample.");
  const std::size_t protein = reader.require(nameColumn);
  std::vector<std::size_t> columns;
  std::vector<std::size_t> nameless;
  Dictionary assays;
  for (std::size_t c = 0; c < reader.header().size(); ++c) {
    const std::string& name = reader.header().names()[c];
    if (name.empty() && c > protein) nameless.push_back(c);
    if (name.empty() || c == protein) continue;
    if (!assays.add(name).isNew) reader.fail("two columns are named " + inQuotes(name) + ".");
    columns.push_back(c);
  }
  ProteinRows rows;
  std::vector<double> values(columns.size());
  while (reader.next()) {
    if (reader.text(protein).empty()) reader.fail(protein, "the cell is empty.");
    if (contains(" total sum mean average ", " " + looseName(reader.text(protein)) + " "))
      summary.warn(path + " has a row " + inQuotes(reader.text(protein)) + ", which is read as a protein.");
    for (const std::size_t c : nameless) {
      if (!reader.value(c).empty()) reader.fail("column " + std::to_string(c + 1) + " has values but no name.");
    }
    for (std::size_t k = 0; k < columns.size(); ++k) values[k] = reader.number(columns[k]);
    if (!rows.add(reader.text(protein), values))
      reader.fail("protein " + inQuotes(reader.text(protein)) + " already has a row.");
  }
  return {rows.finish(assays.texts(), path, summary), {}};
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
