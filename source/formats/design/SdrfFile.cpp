#include "SdrfFile.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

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

/// A row may name a label for each residue, in columns of one name. Labels that we do not know are numbered after the
/// three of SILAC.
void readSdrfLabel(const table::TableReader& reader, const std::vector<std::size_t>& columns, Dictionary& others,
                   DesignRow& row) {
  for (const std::size_t column : columns) {
    const std::string_view label = termName(reader.value(column));
    const std::string name = looseName(label);
    if (name.empty() || name.starts_with("labelfree") || name.starts_with("unlabel") ||
        isOneOf(name, "none|nolabel|lfq") || contains(name, "light"))
      continue;
    if (contains(name, "heavy") || contains(name, "medium")) {
      row.label = contains(name, "heavy") ? 2 : 3;
    } else if (const auto channel = reporterName(label)) {
      row.channel = *channel;
    } else if (name.starts_with("tmt") || name.starts_with("itraq")) {
      reader.fail(column,
                  inQuotes(label) + " names no channel. Each channel needs a row, with a label such as 'TMT127N'.");
    } else {
      row.label = static_cast<int>(others.add(name).index) + 4;
    }
  }
}

/// SDRF has no fraction groups. Files are one where they have the same samples in the same labels, and the same
/// technical replicate. If a fraction then still occurs twice, its second file starts another group.
void joinDistinct(std::string& known, const std::string& more, std::string_view separator) {
  if (more.empty() || std::ranges::count(split(known, separator), more) > 0 || known == more) return;
  known.append(known.empty() ? "" : separator).append(more);
}

/// The rows of one file and label are one measurement: of a pool, or of a mixture of organisms.
void mergeRow(const table::TableReader& reader, const DesignRow& row, DesignRow& earlier, Summary& summary) {
  if (row.sample != earlier.sample)
    summary.changed("SDRF rows of further samples in one file and label (joined into a pool)", 1);
  joinDistinct(earlier.sample, row.sample, "+");
  for (std::size_t f = 0; f < row.factors.size(); ++f) joinDistinct(earlier.factors[f], row.factors[f], "|");
  constexpr std::size_t longestName = 10000;
  if (earlier.sample.size() > longestName)
    reader.fail("the file " + inQuotes(row.path) + " has one 'comment[label]' for hundreds of samples.");
}

std::vector<std::string> factorsOfRow(const table::TableReader& reader, const std::vector<SdrfFactor>& factors) {
  std::vector<std::string> result;
  for (const SdrfFactor& factor : factors) {
    std::vector<std::string> values;
    for (const std::size_t c : factor.columns) values.emplace_back(termName(factorValue(reader, c)));
    std::erase(values, "");
    result.push_back(join(values, "|"));
  }
  return result;
}

/// A study may have reporters in some files, and other labels or none in others.
void numberSdrfLabels(std::vector<DesignRow>& rows) {
  std::vector<int> given;
  for (DesignRow& row : rows) given.push_back(std::exchange(row.label, 1));
  numberChannels(rows);
  std::map<std::string, int> highest;
  for (const DesignRow& row : rows) {
    if (!row.channel.empty()) highest[row.path] = std::max(highest[row.path], row.label);
  }
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (rows[r].channel.empty()) rows[r].label = given[r] + highest[rows[r].path];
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

DesignDraft readSdrf(table::TableReader& reader, Summary& summary) {
  const auto first = [&](std::string_view name) {
    const std::vector<std::size_t> columns = reader.header().findAll(name);
    return columns.empty() ? std::nullopt : std::optional(columns.front());
  };
  const std::size_t sample = first("source name").value_or(0);
  if (!first("source name")) reader.fail("the column 'source name' is missing.");
  const std::size_t path = first("comment[data file]").value();
  const auto fraction = first("comment[fraction identifier]");
  const auto replicate = first("comment[technical replicate]");
  const std::vector<std::size_t> labels = reader.header().findAll("comment[label]");
  const std::vector<SdrfFactor> factors = sdrfFactors(reader.header());

  DesignDraft draft;
  for (const SdrfFactor& factor : factors) draft.factorNames.push_back(factor.name);
  std::vector<std::string> replicates;
  std::vector<std::string> fractions;
  TextMap<std::string> fractionOfFile;
  Dictionary otherLabels;
  Dictionary places;
  while (reader.next()) {
    if (termName(reader.text(path)).empty()) reader.fail(path, "the run is missing.");
    if (reader.text(sample).empty()) reader.fail(sample, "the sample is missing.");
    DesignRow row{.path = std::string(reader.text(path)),
                  .sample = std::string(reader.text(sample)),
                  .factors = factorsOfRow(reader, factors),
                  .line = reader.line()};
    readSdrfLabel(reader, labels, otherLabels, row);
    const std::string own(termName(reader.value(fraction)));
    if (const std::string& known = fractionOfFile.try_emplace(row.path, own).first->second; known != own)
      reader.fail(fraction.value(), "the file " + inQuotes(row.path) + " is fraction " + inQuotes(known) +
                                        " in an earlier row, and " + inQuotes(own) + " here.");
    if (row.label > 1 && !row.channel.empty())
      reader.fail(labels.front(),
                  "the row has both an isotope label and a reporter channel, which no tool here quantifies together.");
    if (const auto [place, isNew] =
            places.add(row.path + '\t' + channelKey(row.channel) + '\t' + std::to_string(row.label));
        !isNew) {
      mergeRow(reader, row, draft.rows[place], summary);
      continue;
    }
    draft.rows.push_back(std::move(row));
    replicates.emplace_back(reader.value(replicate));
    fractions.push_back(own);
  }
  numberSdrfLabels(draft.rows);
  numberFractions(draft.rows, fractions);

  // SDRF has no fraction groups. Files are one where they have the same samples and factor values in the same labels.
  const auto condition =
      static_cast<std::size_t>(std::ranges::find(draft.factorNames, "Condition") - draft.factorNames.begin());
  std::vector<std::string> contents;
  for (const DesignRow& row : draft.rows)
    contents.push_back(join(std::vector{row.sample, std::to_string(row.label), replicates[contents.size()],
                                        condition < factors.size() ? row.factors[condition] : ""},
                            "\t"));
  groupFractions(draft.rows, contents);
  dropFactorsOfFiles(draft, factors);
  return draft;
}

}  // namespace preciquant::design
