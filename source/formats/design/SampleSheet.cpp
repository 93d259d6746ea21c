#include "SampleSheet.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "preciquant/core/base/Buckets.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/table/TableWriter.h"

namespace preciquant::design {
namespace {

constexpr std::string_view fileNames =
    "Spectra_Filepath|File|File name|Raw file|Raw file name|Data file|R.FileName|Spectrum File|File path|Path|mzML|Run "
    "name|MS run|Run";
constexpr std::string_view sampleNames = "Sample|Sample name|Sample ID|Source name";
constexpr std::string_view channelNames = "Channel|TMT channel|TMT label|TMT tag|Reporter|Tag|Label";
constexpr std::string_view plexNames = "Plex|TMT plex|Mixture|MSstats_Mixture|TMT set|Set|Experiment";

struct SheetRow {
  std::size_t line;
  std::vector<std::string> cells;
  std::vector<std::string> asFactors;
};

class SheetReader {
 public:
  SheetReader(table::TableReader& reader, Summary& summary) : reader_(reader), summary_(summary) {
    file_ = reader.find(fileNames);
    channel_ = reader.find(channelNames);
    sample_ = reader.find(sampleNames);
    fraction_ = file_ ? reader.find("Fraction|Fraction number") : std::nullopt;
    group_ = reader.find("Fraction_Group");
    injection_ = reader.find("TechRepMixture|Technical replicate|Tech rep|Injection");
    factorColumns(reader, {});
    while (reader.next()) {
      SheetRow& row = rows_.emplace_back(SheetRow{reader.line(), {}, {}});
      for (std::size_t c = 0; c < reader.header().size(); ++c) {
        row.cells.emplace_back(reader.text(c));
        row.asFactors.push_back(factorValue(reader, c));
      }
    }
    if (channel_ && !holdsChannels()) channel_.reset();
    if (channel_) plex_ = reader.find(file_ ? plexNames : std::string(plexNames) + "|Batch");
    if (!sample_) sample_ = reader.find(channel_ ? "Name" : "Name|Experiment");
  }

  DesignDraft read() {
    if (!file_ && !sample_ && !channel_)
      throw MalformedInput(reader_.path(),
                           "a sample sheet needs a column 'file' or 'sample', or for a plex 'channel'.");
    DesignDraft draft{{}, {}, file_ ? DesignForm::SheetOfFiles : DesignForm::SheetOfNames};
    std::vector<std::size_t> factors = factorColumns(reader_, {file_, sample_, channel_, fraction_, group_});
    for (const std::size_t c : factors) draft.factorNames.push_back(reader_.header().names()[c]);
    if (const auto condition = unnamedCondition(factors)) {
      summary_.result("the condition is the column", reader_.header().names()[*condition]);
      factors.push_back(*condition);
      draft.factorNames.emplace_back("Condition");
    }
    for (const SheetRow& row : rows_) {
      draft.rows.push_back(rowOf(row));
      for (const std::size_t c : factors) draft.rows.back().factors.push_back(row.asFactors[c]);
    }
    numberChannels(draft.rows);
    refuseRepeats(draft.rows);
    group(draft.rows);
    return draft;
  }

 private:
  [[nodiscard]] static std::string cell(const SheetRow& row, std::optional<std::size_t> column) {
    return column ? row.cells[*column] : "";
  }

  [[nodiscard]] static int labelNumber(const std::string& text) {
    if (isOneOf(text, "light|L|heavy|H")) return isOneOf(text, "light|L") ? 1 : 2;
    const std::string name = looseName(text);
    const double number = parseDouble(name.starts_with("channel") ? name.substr(7) : text).value_or(-1);
    return number >= 0 && number < 100 && number == std::round(number) ? static_cast<int>(number) : -1;
  }

  /// "Label" may as well hold a name, or a number for each file.
  [[nodiscard]] bool holdsChannels() const {
    const auto count = [&](const auto& holds) {
      return static_cast<std::size_t>(
          std::ranges::count_if(rows_, [&](const SheetRow& row) { return holds(cell(row, channel_)); }));
    };
    const std::size_t reporters = count([](const std::string& text) { return reporterName(text).has_value(); });
    const std::size_t numbers = count([](const std::string& text) { return labelNumber(text) >= 0; });
    Dictionary files;
    for (const SheetRow& row : rows_) files.add(cell(row, file_));
    const bool isCalledChannel = contains(looseName(reader_.header().names()[channel_.value_or(0)]), "channel");
    return files.size() < rows_.size() &&
           (2 * reporters > rows_.size() || (2 * numbers > rows_.size() && (file_ || isCalledChannel)));
  }

  [[nodiscard]] std::optional<std::size_t> unnamedCondition(std::vector<std::size_t> factors) const {
    if (reader_.header().has("Condition|MSstats_Condition")) return std::nullopt;
    if (const auto usual = reader_.find("R.Condition|Group|Sample group|Conditions|Class")) return usual;
    std::erase_if(factors, [&](std::size_t c) {
      return c == plex_ || c == injection_ ||
             reader_.header().matchesAny(
                 c,
                 "Replicate|* Replicate|Rep|BioReplicate|Batch|Plate|Subject|Patient|Donor|Order|* Order|Notes|Date|is "
                 "*");
    });
    return factors.size() == 1 ? std::optional(factors.front()) : std::nullopt;
  }

  [[nodiscard]] DesignRow rowOf(const SheetRow& row) const {
    const std::optional<std::size_t> key = file_ ? file_ : channel_ ? plex_ : sample_;
    const auto fail = [&](std::size_t column, const std::string& cause) {
      throw MalformedInput(reader_.path(), row.line,
                           "column " + inQuotes(reader_.header().names()[column]) + ": " + cause);
    };
    if (key && cell(row, key).empty()) fail(*key, "the cell is empty.");
    DesignRow result{.path = key ? cell(row, key) : "plex", .sample = cell(row, sample_), .line = row.line};
    if (!channel_) return result;
    const std::string& text = row.cells[*channel_];
    if (const auto reporter = reporterName(text)) {
      result.channel = *reporter;
    } else if (labelNumber(text) >= 0) {
      result.label = labelNumber(text) + (countsFromZero() ? 1 : 0);
    } else {
      fail(*channel_, inQuotes(text) + " is neither a channel such as 127N, nor its number.");
    }
    return result;
  }

  [[nodiscard]] bool countsFromZero() const {
    return std::ranges::any_of(rows_, [&](const SheetRow& row) { return labelNumber(cell(row, channel_)) == 0; });
  }

  void refuseRepeats(const std::vector<DesignRow>& rows) const {
    std::map<std::pair<std::string, int>, std::size_t> lines;
    for (const DesignRow& row : rows) {
      const std::size_t earlier = lines.try_emplace({row.path, row.label}, row.line).first->second;
      if (earlier == row.line) continue;
      throw MalformedInput(
          reader_.path(), row.line,
          (channel_ ? "this channel of " : "") + inQuotes(row.path) + " is already on line " + std::to_string(earlier) +
              (channel_ ? ". Several plexes need a column 'plex'."
                        : ". Each file has one row. A sample with several files needs a column 'file'."));
    }
  }

  void group(std::vector<DesignRow>& rows) const {
    std::vector<std::string> fractions;
    std::vector<std::string> contents;
    std::map<std::string, Dictionary> filesOfGroup;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const std::optional<std::size_t> stated = group_ ? group_ : plex_;
      std::string own = stated ? cell(rows_[r], stated) : rows[r].sample + '\t' + std::to_string(rows[r].label);
      if (!stated && rows[r].sample.empty()) own += join(rows[r].factors, "\t");
      contents.push_back(own + '\t' + cell(rows_[r], injection_));
      fractions.push_back(stated && !fraction_
                              ? std::to_string(filesOfGroup[contents.back()].add(rows[r].path).index + 1)
                              : cell(rows_[r], fraction_));
    }
    numberFractions(rows, fractions);
    groupFractions(rows, contents);
  }

  table::TableReader& reader_;
  Summary& summary_;
  std::vector<SheetRow> rows_;
  std::optional<std::size_t> file_;
  std::optional<std::size_t> sample_;
  std::optional<std::size_t> channel_;
  std::optional<std::size_t> plex_;
  std::optional<std::size_t> fraction_;
  std::optional<std::size_t> group_;
  std::optional<std::size_t> injection_;
};

}  // namespace

bool isSheetHeader(const table::Header& header) {
  const bool isData =
      header.has("Intensity|Precursor.Quantity") && header.has("Sequence|PeptideSequence|Modified.Sequence|Peptide");
  return header.size() > 1 && !isData &&
         (header.has(fileNames) || header.has(sampleNames) ||
          header.has("Channel|TMT channel|TMT label|Fraction_Group|Experiment|Name"));
}

DesignDraft readSampleSheet(table::TableReader& reader, Summary& summary) {
  return SheetReader(reader, summary).read();
}

void writeSampleSheet(io::OutputFile& file, const std::vector<Column>& columns, const Layout& layout) {
  const AssayTable& assays = layout.assays;
  const bool hasChannels = std::ranges::any_of(assays.assays, [](const Assay& assay) { return assay.label > 1; });
  const bool hasFractions = layout.fractions().size() > 1;
  std::vector<std::string> header{"file"};
  if (hasChannels) header.emplace_back("channel");
  if (hasFractions) header.emplace_back("fraction");
  header.emplace_back("sample");
  const bool addsCondition = !assays.conditionFactor();
  if (addsCondition) header.emplace_back("condition");
  std::vector<std::uint32_t> factors = indices(assays.factorNames.size());
  std::erase_if(factors,
                [&](std::uint32_t f) { return isOneOf(assays.factorNames[f], "file|channel|fraction|sample"); });
  for (const std::uint32_t f : factors) header.push_back(assays.factorNames[f]);

  std::vector<ColumnIndex> listed = indices(columns.size());
  std::erase_if(listed, [&](ColumnIndex c) {
    return layout.assayOfColumn[c] == noIndex || (!hasChannels && c > 0 && columns[c].run == columns[c - 1].run);
  });
  table::TableWriter(file, header).rows(listed.size(), [&](std::size_t k, table::Row& row) {
    const Column& column = columns[listed[k]];
    const Assay& assay = assays.assays[layout.assayOfColumn[listed[k]]];
    row << column.run;
    if (hasChannels) row << reporterName(column.channel).value_or(std::to_string(column.label));
    if (hasFractions) row << layout.fractionOfColumn[listed[k]];
    row << (column.sample.empty() || !assays.source.empty() ? assay.sample : column.sample);
    if (addsCondition) row << "";
    for (const std::uint32_t f : factors) row << assay.factors[f];
  });
}

}  // namespace preciquant::design
