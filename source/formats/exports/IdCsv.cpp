#include "preciquant/formats/exports/IdCsv.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Types.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/formats/table/Cells.h"
#include "preciquant/formats/table/RecordReader.h"

namespace preciquant::exports {
namespace {

enum class IdColumn {
  File = 1,
  Protein = 3,
  Query = 12,
  Sequence = 13,
  Modifications = 14,
  Score = 18,
  Rank = 19,
  Mz = 20,
  Charge = 23,
  Minutes = 24
};

/// Mascot's summary, such as "2 Oxidation (M); Acetyl (N-term)", gives no positions. Each goes to the first free site.
void placeModifications(std::string_view summary, Sequence& sequence) {
  for (std::string_view entry : split(summary, ";,")) {
    const std::size_t space = std::min(entry.find(' '), entry.size());
    const auto stated = parseDouble(entry.substr(0, space));
    const int count = stated && *stated >= 1 && *stated <= 100 && space < entry.size() ? static_cast<int>(*stated) : 0;
    if (count > 0) entry = trimmed(entry.substr(space));
    const std::size_t bracket = entry.ends_with(')') ? std::min(entry.rfind(" ("), entry.size()) : entry.size();
    const std::string_view sites = entry.substr(bracket);
    for (int copy = 0; copy < std::max(count, 1); ++copy) {
      std::size_t position = contains(sites, "C-term") ? sequence.residues.size() + 1 : 0;
      for (std::size_t p = 1; position == 0 && !contains(sites, "-term") && p <= sequence.residues.size(); ++p) {
        const bool isFree =
            std::ranges::find(sequence.modifications, p, &Modification::position) == sequence.modifications.end();
        if (isFree && sites.find(sequence.residues[p - 1]) != std::string_view::npos) position = p;
      }
      sequence.modifications.push_back({position, std::string(entry.substr(0, bracket))});
    }
  }
}

char idDelimiter(const std::string& path) {
  for (const char delimiter : {',', '\t', ';'}) {
    table::RecordReader records(path, {delimiter});
    constexpr std::size_t mostTitleLines = 100;
    while (records.next() && records.line() < mostTitleLines) {
      if (records.cells().size() >= static_cast<std::size_t>(IdColumn::Minutes)) return delimiter;
    }
  }
  throw MalformedInput(path, "expected idXML, or ProteoProfile's Id file with its 33 columns.");
}

class IdCsvReader {
 public:
  IdCsvReader(const std::string& path, Identifications& identifications, Summary& summary)
      : path_(path), records_(path, {idDelimiter(path)}), identifications_(identifications), summary_(summary) {}

  std::vector<SearchedRun> read() {
    while (records_.next()) {
      const std::vector<std::string>& cells = records_.cells();
      const auto filled = std::ranges::count_if(cells, [](const std::string& cell) { return !cell.empty(); });
      if (filled == 0 || (filled == 1 && runs_.empty()) ||
          std::ranges::find(cells, "peptidesequence", looseName) != cells.end())
        continue;
      if (cells.size() < static_cast<std::size_t>(IdColumn::Minutes))
        fail("the row has " + std::to_string(cells.size()) + " cells, but an Id file has 33.");
      // The documentation's own example line has one empty column fewer before the description than its header.
      shift_ = Sequence::parse(cells[static_cast<std::size_t>(IdColumn::Query)]) ? 1 : 0;
      addRow();
    }
    if (runs_.empty()) runs_.push_back({path_, {}, {}});
    return std::move(runs_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw MalformedInput(path_, records_.line(), cause); }

  [[nodiscard]] std::string cell(IdColumn column) const {
    const std::size_t index = static_cast<std::size_t>(column) - (column > IdColumn::Protein ? shift_ : 0);
    return index < records_.cells().size() ? std::string(table::unguardFormula(records_.cells()[index])) : "";
  }

  [[nodiscard]] double number(IdColumn column, const std::string& name) const {
    std::string text = cell(column);
    if (column == IdColumn::Charge && text.ends_with('+')) text.pop_back();
    // None of these values reaches a thousand with three decimals left out, so a lone comma is a decimal comma.
    const auto value =
        table::parseNumber(text, contains(text, ".") ? table::DecimalMark::Point : table::DecimalMark::Comma);
    if (!value || !std::isfinite(*value))
      fail("column " + inQuotes(name) + ": " + inQuotes(text) + " is not a number.");
    return *value;
  }

  void addRow() {
    auto sequence = Sequence::parse(cell(IdColumn::Sequence));
    if (!sequence) fail("column 'Peptide Sequence': " + inQuotes(cell(IdColumn::Sequence)) + " is not a peptide.");
    if (cell(IdColumn::File).empty()) fail("column 'FileName' is empty.");
    if (!cell(IdColumn::Rank).empty() && number(IdColumn::Rank, "Pep Rank") > 1)
      return summary_.dropped("hits below the first rank", 1);
    placeModifications(cell(IdColumn::Modifications), *sequence);
    std::vector<ProteinIndex> proteins;
    const std::string accessions = cell(IdColumn::Protein);
    for (const std::string_view accession : split(accessions, ";"))
      proteins.push_back(identifications_.addProtein(accession));
    const PeptideIndex peptide = identifications_.addPeptide(sequence->toString(), proteins);

    const std::string key = cell(IdColumn::File) + '\n' + cell(IdColumn::Query) + '\n' + cell(IdColumn::Minutes) +
                            '\n' + cell(IdColumn::Charge) + '\n' + std::to_string(peptide);
    if (!entries_.add(key).isNew) return summary_.changed("identical identifications merged", 1);
    const double charge = number(IdColumn::Charge, "Peptide Charge");
    if (std::abs(charge) > mostCharge) fail("column 'Peptide Charge': the charge is beyond the limit of 127.");
    const auto [run, isNew] = runNames_.add(cell(IdColumn::File));
    if (isNew) runs_.push_back({path_, cell(IdColumn::File), {}});
    runs_[run].psms.push_back({toIndex(identifications_.psms.size()), {}});
    identifications_.psms.push_back({.peptide = peptide,
                                     .scoreType = identifications_.addScoreType("Mascot", true),
                                     .charge = static_cast<std::int8_t>(charge),
                                     .score = number(IdColumn::Score, "Pep Score"),
                                     .rt = 60 * number(IdColumn::Minutes, "Pep Elution Time"),
                                     .mz = number(IdColumn::Mz, "Pep Observed Mz")});
  }

  const std::string& path_;
  table::RecordReader records_;
  Identifications& identifications_;
  Summary& summary_;
  std::size_t shift_ = 0;
  Dictionary entries_;
  Dictionary runNames_;
  std::vector<SearchedRun> runs_;
};

}  // namespace

std::vector<SearchedRun> readIdCsv(const std::string& path, Identifications& identifications, Summary& summary) {
  return IdCsvReader(path, identifications, summary).read();
}

}  // namespace preciquant::exports
