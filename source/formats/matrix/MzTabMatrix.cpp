#include <QUrl>

#include <map>

#include "ProteinRows.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/ShortDecimal.h"
#include "preciquant/formats/mztab/MzTab.h"
#include "preciquant/formats/table/Cells.h"
#include "preciquant/formats/table/RecordReader.h"

namespace preciquant::matrix {
namespace {

class MzTabReader {
 public:
  MzTabReader(const std::string& path, bool withPeptides, Summary& summary)
      : path_(path), records_(path, {.quotes = false}), withPeptides_(withPeptides), summary_(summary) {}

  ProteinFile read() {
    while (records_.next()) {
      const std::vector<std::string>& cells = records_.cells();
      if (cells.front() == "MTD" && cells.size() > 2) metadata_[cells[1]] = cells[2];
      if (cells.front() == "PRH") readHeader();
      if (cells.front() == "PRT") readProtein();
      if (withPeptides_ && cells.front() == "PEH") readPeptideHeader();
      if (withPeptides_ && cells.front() == "PEP" && hasPeptideValues_) readPeptide();
    }
    if (header_.empty()) throw EmptyInput(path_, "the mzTab has no protein section.");
    ProteinFile file = nameAssays();
    file.matrix.descriptions = descriptions_;
    if (std::ranges::count(isNormalizer_, true) > 0) file.isNormalizer = isNormalizer_;
    if (!peptides_.empty()) {
      file.peptides = peptides_.finish(file.matrix.assays, path_, summary_);
      file.peptides->descriptions = descriptions_;
    }
    return file;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw MalformedInput(path_, records_.line(), cause); }

  [[nodiscard]] std::string meta(const std::string& key) const {
    const auto found = metadata_.find(key);
    return found == metadata_.end() ? "" : found->second;
  }

  [[nodiscard]] std::size_t columnNamed(std::string_view name) const {
    const auto found = columnOfName_.find(name);
    return found == columnOfName_.end() ? header_.size() : found->second;
  }

  void takeHeader() {
    header_ = records_.cells();
    while (header_.back().empty()) header_.pop_back();
    columnOfName_.clear();
    for (std::size_t c = 0; c < header_.size(); ++c) columnOfName_.emplace(header_[c], c);
  }

  void readHeader() {
    if (!header_.empty()) fail("there is a second protein header.");
    takeHeader();
    if (columnNamed("accession") == header_.size()) fail("the protein section has no column 'accession'.");
    constexpr std::string_view prefix = "protein_abundance_";
    for (const char* unit : {"assay[", "study_variable["}) {
      for (std::size_t c = 0; c < header_.size(); ++c) {
        if (!header_[c].starts_with(std::string(prefix) + unit)) continue;
        abundanceColumns_.push_back(c);
        units_.push_back(header_[c].substr(prefix.size()));
      }
      if (!units_.empty()) return;
    }
    fail("the protein section has no abundances.");
  }

  [[nodiscard]] double number(std::size_t column) const {
    if (column >= header_.size()) return missing;
    if (const double plain = parseShortDecimal(records_.cells()[column]); plain >= 0) return plain;
    if (table::isMissingMarker(records_.cells()[column])) return missing;
    if (const auto value = parseDouble(records_.cells()[column])) return *value;
    fail("column " + inQuotes(header_[column]) + ": " + inQuotes(records_.cells()[column]) + " is not a number.");
  }

  [[nodiscard]] std::string text(std::string_view name) const {
    const std::size_t column = columnNamed(name);
    return column < header_.size() ? mztab::fromMzTabText(records_.cells()[column]) : "";
  }

  void readPeptideHeader() {
    takeHeader();
    abundanceColumns_.clear();
    for (const std::string& unit : units_) abundanceColumns_.push_back(columnNamed("peptide_abundance_" + unit));
    hasPeptideValues_ = !units_.empty() && std::ranges::count(abundanceColumns_, header_.size()) == 0;
  }

  void readPeptide() {
    readAbundances();
    std::string sequence = text("opt_global_modified_sequence");
    if (sequence.empty()) sequence = text("sequence");
    const std::string leader = text("accession");
    const auto group = groupOfLeader_.find(leader);
    const double charge = number(columnNamed("charge"));
    peptides_.add({std::move(sequence), std::abs(charge) <= mostCharge ? static_cast<int>(charge) : 0,
                   group == groupOfLeader_.end() ? leader : group->second},
                  text("unique") != "0", values_);
  }

  void readAbundances() {
    const std::vector<std::string>& cells = records_.cells();
    const bool hasMore = std::any_of(cells.begin() + std::min(std::ssize(cells), std::ssize(header_)), cells.end(),
                                     [](const std::string& cell) { return !cell.empty(); });
    if (cells.size() < header_.size() || hasMore) {
      fail("the row has " + std::to_string(cells.size()) + " cells, but the header has " +
           std::to_string(header_.size()) + ". Is the file truncated?");
    }
    values_.clear();
    for (const std::size_t column : abundanceColumns_) values_.push_back(number(column));
  }

  void readProtein() {
    const std::vector<std::string>& cells = records_.cells();
    if (header_.empty()) fail("a protein comes before the section's header.");
    readAbundances();
    if (std::ranges::all_of(values_, isMissing)) return summary_.dropped("protein rows with no abundance", 1);

    const std::string leader = mztab::fromMzTabText(cells[columnNamed("accession")]);
    std::string name = leader;
    if (const std::size_t column = columnNamed("ambiguity_members"); column < header_.size()) {
      for (const std::string_view cell : split(cells[column], ",")) {
        if (const std::string member = mztab::fromMzTabText(cell); !member.empty() && member != leader)
          name += ';' + member;
      }
    }
    double peptides = number(columnNamed("opt_global_unique_peptides"));
    if (isMissing(peptides)) peptides = number(columnNamed("opt_global_nr_found_peptides"));
    if (!rows_.add(name, values_, peptides)) return summary_.dropped("further rows of a protein", 1);
    groupOfLeader_.emplace(leader, name);
    descriptions_.add(leader, text("opt_global_gene"), text("description"));
    isNormalizer_.push_back(text("opt_global_role") == "normalizer");
  }

  [[nodiscard]] std::string runOf(const std::string& unit) const {
    const std::string refs = meta(unit + "-ms_run_ref");
    const std::string location = meta(refs.substr(0, refs.find(',')) + "-location");
    return location == "null" ? ""
                              : runStem(QUrl::fromPercentEncoding(QByteArray::fromStdString(location)).toStdString());
  }

  ProteinFile nameAssays() {
    std::vector<std::string> descriptions;
    std::vector<std::string> runs;
    for (const std::string& unit : units_) {
      descriptions.push_back(
          mztab::fromMzTabText(meta((unit.starts_with("assay") ? meta(unit + "-sample_ref") : unit) + "-description")));
      runs.push_back(runOf(unit));
    }
    std::map<std::string, int> assaysOfRun;
    std::map<std::string, int> seen;
    for (const std::string& run : runs) ++assaysOfRun[run];
    for (std::string& run : runs) {
      if (!run.empty() && assaysOfRun[run] > 1) run += "_" + std::to_string(++seen[run]);
    }
    const auto areDistinct = [](const std::vector<std::string>& names) {
      return Levels::of(names).names.size() == names.size();
    };
    if (!areDistinct(runs)) runs = units_;
    return {rows_.finish(areDistinct(descriptions) ? descriptions : runs, path_, summary_), runs};
  }

  const std::string& path_;
  table::RecordReader records_;
  bool withPeptides_;
  Summary& summary_;
  std::map<std::string, std::string> metadata_;
  std::vector<std::string> header_;
  TextMap<std::size_t> columnOfName_;
  std::vector<std::size_t> abundanceColumns_;
  std::vector<std::string> units_;  ///< "assay[1]", ...
  std::vector<double> values_;
  ProteinRows rows_;
  Descriptions descriptions_;
  std::vector<bool> isNormalizer_;
  TextMap<std::string> groupOfLeader_;
  bool hasPeptideValues_ = false;
  PeptideCollector peptides_;
};

}  // namespace

ProteinFile readMzTabProteins(const std::string& path, bool withPeptides, Summary& summary) {
  return MzTabReader(path, withPeptides, summary).read();
}

}  // namespace preciquant::matrix
