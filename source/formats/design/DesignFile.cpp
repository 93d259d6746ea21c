#include "preciquant/formats/design/DesignFile.h"

#include <algorithm>
#include <map>

#include "SampleSheet.h"
#include "SdrfFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::design {
namespace {

constexpr int largestNumber = 1000000000;

/// Returns whether the reader has stopped at a row of the sample table.
bool readFileTable(table::TableReader& reader, DesignDraft& draft) {
  const std::size_t group = reader.require("Fraction_Group");
  const std::size_t fraction = reader.require("Fraction");
  const std::size_t path = reader.require("Spectra_Filepath");
  const auto label = reader.find("Label");
  const auto sample = reader.find("Sample");
  const auto channel = reader.find("Channel");
  const std::vector<std::size_t> factors = factorColumns(reader, {group, fraction, path, label, sample});
  for (const std::size_t c : factors) draft.factorNames.push_back(reader.header().names()[c]);

  while (reader.next()) {
    if (reader.section() > 0) return true;
    DesignRow& row = draft.rows.emplace_back(DesignRow{std::string(reader.text(path))});
    if (row.path.empty()) reader.fail(path, "the run is missing.");
    row.line = reader.line();
    row.fractionGroup = reader.wholeNumber(group, 0, largestNumber);
    row.fraction = reader.wholeNumber(fraction, 0, largestNumber);
    if (const auto name = reporterName(reader.value(label))) {
      row.channel = *name;
    } else {
      row.label = reader.wholeNumber(label, 1, largestNumber, 1);
      row.channel = reporterName(reader.value(channel)).value_or("");
    }
    if (sample && reader.text(*sample).empty()) reader.fail(*sample, "the sample is missing.");
    if (sample) row.sample = reader.text(*sample);
    for (const std::size_t c : factors) row.factors.push_back(factorValue(reader, c));
  }
  return false;
}

/// `Sample` defaults to the fraction group, and to the label within it.
void numberSamples(std::vector<DesignRow>& rows) {
  const bool hasLabels = std::ranges::any_of(rows, [](const DesignRow& row) { return row.label > 1; });
  for (DesignRow& row : rows) {
    if (row.sample.empty())
      row.sample = std::to_string(row.fractionGroup) + (hasLabels ? "_" + std::to_string(row.label) : "");
  }
}

void readSampleTable(table::TableReader& reader, DesignDraft& draft) {
  const std::size_t sample = reader.require("Sample");
  const std::vector<std::size_t> factors = factorColumns(reader, {sample});
  for (const std::size_t c : factors) {
    const std::string& name = reader.header().names()[c];
    if (std::ranges::count(draft.factorNames, name) > 0) reader.fail(c, "both tables of the design have this column.");
    draft.factorNames.push_back(name);
  }
  TextMap<std::vector<std::string>> factorsOfSample;
  do {
    std::vector<std::string> values;
    values.reserve(factors.size());
    for (const std::size_t c : factors) values.push_back(factorValue(reader, c));
    if (factorsOfSample.try_emplace(std::string(reader.text(sample)), values).first->second != values) {
      reader.fail(sample, inQuotes(reader.text(sample)) + " is listed twice, with different factors.");
    }
  } while (reader.next());

  for (DesignRow& row : draft.rows) {
    const auto found = factorsOfSample.find(row.sample);
    if (found == factorsOfSample.end()) {
      throw MalformedInput(reader.path(), row.line,
                           "sample " + inQuotes(row.sample) + " is not in the table of samples.");
    }
    row.factors.insert(row.factors.end(), found->second.begin(), found->second.end());
  }
}

bool isSampleHeader(const table::Header& header) {
  // A row of data that has a sample named "Sample" also has its numbers.
  return header.has("Sample") && !header.has("Spectra_Filepath") &&
         std::ranges::none_of(header.names(), [](const std::string& name) { return parseDouble(name).has_value(); });
}

}  // namespace

Design readDesign(const std::string& path, Summary& summary) {
  const table::TableKind kind{
      .description =
          "a sample sheet with a column 'file' or 'sample' and others such as 'condition', an OpenMS design with the "
          "columns Fraction_Group, Fraction and Spectra_Filepath, or an SDRF file",
      .isHeader = [](const table::Header& header) { return isSdrfHeader(header) || isSheetHeader(header); },
      .comments = true,
      .padShortRows = true,
      .isLaterHeader = isSampleHeader};
  table::TableReader reader(path, kind, summary);
  const table::Header& header = reader.header();
  DesignDraft draft;
  if (header.has("Fraction_Group") && header.has("Fraction") && header.has("Spectra_Filepath")) {
    const bool hasSampleTable = readFileTable(reader, draft);
    numberChannels(draft.rows);
    if (hasSampleTable) {
      numberSamples(draft.rows);
      readSampleTable(reader, draft);
    }
  } else {
    reader.expectNoLaterHeader();
    draft = isSdrfHeader(header) ? readSdrf(reader, summary) : readSampleSheet(reader, summary);
  }
  tidyFactors(draft, path, summary);
  return {path, std::move(draft.factorNames), std::move(draft.rows), draft.form};
}

}  // namespace preciquant::design
