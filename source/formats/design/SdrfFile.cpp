#include "SdrfFile.h"

#include <algorithm>
#include <map>
#include <set>

#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"
namespace preciquant::design {
namespace {

/// A cell is a plain name, or a list such as "AC=MS:1002038;NT=label free sample".
std::string_view termName(std::string_view cell) {
  for (const std::string_view part : split(cell, ";")) {
    if (lowerCase(part).starts_with("nt=")) return trimmed(part.substr(3));
  }
  const std::string name = looseName(cell);
  return name == "notavailable" || name == "notapplicable" ? std::string_view() : cell;
}

struct SdrfFactor {
  std::string name;
  std::vector<std::size_t> columns;  ///< A name may occur more than once.
};

/// "factor value[x]" becomes the factor x, and all of them together the condition. Other columns keep their names.
std::vector<SdrfFactor> sdrfFactors(const table::Header& header) {
  std::vector<SdrfFactor> factors;
  const auto add = [&](const std::string& name, std::size_t column) {
    auto known = std::ranges::find(factors, looseName(name), [](const SdrfFactor& f) { return looseName(f.name); });
    if (known == factors.end()) known = factors.insert(known, {name, {}});
    if (std::ranges::count(known->columns, column) == 0) known->columns.push_back(column);
  };
  for (std::size_t c = 0; c < header.size(); ++c) {
    const std::string& name = header.names()[c];
    const std::string loose = looseName(name);
    if (loose.starts_with("factorvalue")) {
      const std::vector<std::string_view> parts = split(name, "[]");
      add("Condition", c);
      add(parts.size() > 1 ? std::string(parts[1]) : name, c);
    } else if (loose.starts_with("characteristics") || loose.starts_with("comment")) {
      add(name, c);
    }
  }
  return factors;
}

void readSdrfLabel(const table::TableReader& reader, std::optional<std::size_t> column, DesignRow& row) {
  const std::string_view label = termName(reader.value(column));
  const std::string name = looseName(label);
  if (name.empty() || name.starts_with("labelfree") || contains(name, "light")) return;
  if (const auto channel = reporterName(label)) {
    row.channel = *channel;
  } else if (contains(name, "heavy")) {
    row.label = 2;
  } else {
    reader.fail(column.value(), inQuotes(label) + " is not label-free, light, heavy, or an iTRAQ or TMT channel.");
  }
}

/// SDRF has no fraction groups. Files are one where they have the same samples in the same labels, and the same
/// technical replicate. If a fraction then still occurs twice, its second file starts another group.
void groupFractions(std::vector<DesignRow>& rows, const std::vector<std::string>& replicates) {
  std::map<std::string, std::set<std::string>> contents;
  for (std::size_t r = 0; r < rows.size(); ++r)
    contents[rows[r].path].insert(
        join(std::vector{rows[r].sample, rows[r].channel, std::to_string(rows[r].label), replicates[r]}, "\t"));
  std::map<std::pair<std::set<std::string>, int>, int> filesOfFraction;
  std::map<std::pair<std::set<std::string>, int>, int> groups;
  std::map<std::string, int> groupOfFile;
  for (DesignRow& row : rows) {
    const auto [file, isNew] = groupOfFile.try_emplace(row.path);
    if (isNew) {
      const int repeat = filesOfFraction[{contents[row.path], row.fraction}]++;
      file->second =
          groups.try_emplace({contents[row.path], repeat}, static_cast<int>(groups.size()) + 1).first->second;
    }
    row.fractionGroup = file->second;
  }
}

/// What differs between the files of an assay, such as their names, describes no sample.
void dropFactorsOfFiles(DesignDraft& draft, const std::vector<SdrfFactor>& factors) {
  for (std::size_t f = factors.size(); f-- > 0;) {
    if (!looseName(factors[f].name).starts_with("comment")) continue;
    TextMap<std::string> valueOfSample;
    const bool describesSamples = std::ranges::all_of(draft.rows, [&](const DesignRow& row) {
      return valueOfSample.try_emplace(row.sample, row.factors[f]).first->second == row.factors[f];
    });
    if (describesSamples) continue;
    draft.factorNames.erase(draft.factorNames.begin() + f);
    for (DesignRow& row : draft.rows) row.factors.erase(row.factors.begin() + f);
  }
}

}  // namespace

bool isSdrfHeader(const table::Header& header) { return header.size() > 1 && header.has("comment[data file]"); }

DesignDraft readSdrf(table::TableReader& reader) {
  const std::size_t sample = reader.require("source name");
  const std::size_t path = reader.require("comment[data file]");
  const auto fraction = reader.find("comment[fraction identifier]");
  const auto replicate = reader.find("comment[technical replicate]");
  const auto label = reader.find("comment[label]");
  const std::vector<SdrfFactor> factors = sdrfFactors(reader.header());
  DesignDraft draft;
  for (const SdrfFactor& factor : factors) draft.factorNames.push_back(factor.name);

  std::vector<std::string> replicates;
  while (reader.next()) {
    if (reader.text(path).empty()) reader.fail(path, "the run is missing.");
    if (reader.text(sample).empty()) reader.fail(sample, "the sample is missing.");
    DesignRow& row = draft.rows.emplace_back(DesignRow{std::string(reader.text(path))});
    row.line = reader.line();
    row.sample = reader.text(sample);
    if (!termName(reader.value(fraction)).empty()) row.fraction = reader.wholeNumber(fraction, 0, 1000000);
    readSdrfLabel(reader, label, row);
    replicates.emplace_back(reader.value(replicate));
    for (const SdrfFactor& factor : factors) {
      std::vector<std::string> values;
      for (const std::size_t c : factor.columns) {
        if (const std::string_view value = termName(reader.value(c)); !value.empty()) values.emplace_back(value);
      }
      row.factors.push_back(join(values, "|"));
    }
  }
  groupFractions(draft.rows, replicates);
  dropFactorsOfFiles(draft, factors);
  return draft;
}

}  // namespace preciquant::design
