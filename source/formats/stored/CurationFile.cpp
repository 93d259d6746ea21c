#include "preciquant/formats/stored/CurationFile.h"

#include <charconv>
#include <map>

#include "preciquant/core/base/Text.h"
#include "preciquant/formats/table/TableReader.h"

namespace preciquant::stored {
namespace {

std::optional<std::uint64_t> idIn(const table::TableReader& reader, std::optional<std::size_t> column) {
  std::string_view text = reader.value(column);
  if (text.empty()) return std::nullopt;
  if (text.starts_with("e_") || text.starts_with("f_")) text.remove_prefix(2);
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id);
  if (error != std::errc() || end != text.data() + text.size()) {
    reader.fail(*column, inQuotes(text) +
                             " is not an id. Keep its prefix, as in e_123 or f_123, or a spreadsheet will round it.");
  }
  return id;
}

}  // namespace

Curation readCuration(const std::string& path, Summary& summary) {
  using enum Decision::Action;
  static const std::map<std::string, Decision::Action> actions{{"dropcluster", DropCluster},
                                                               {"removefeature", RemoveFeature},
                                                               {"movefeature", MoveFeature},
                                                               {"setidentification", SetIdentification},
                                                               {"excludepeptide", ExcludePeptide}};
  table::TableReader reader(path,
                            {.description = "a curation table with the column 'action'",
                             .isHeader = [](const table::Header& header) { return header.has("action"); },
                             .comments = true,
                             .padShortRows = true},
                            summary);
  const std::size_t actionColumn = reader.require("action");
  Curation curation{path, {}};
  while (reader.next()) {
    const auto action = actions.find(looseName(reader.text(actionColumn)));
    if (action == actions.end()) {
      reader.fail(
          actionColumn,
          inQuotes(reader.text(actionColumn)) +
              " is none of drop_cluster, remove_feature, move_feature, set_identification and exclude_peptide.");
    }
    Decision& decision =
        curation.decisions.emplace_back(Decision{action->second,
                                                 idIn(reader, reader.find("cluster")),
                                                 std::string(reader.value(reader.find("run"))),
                                                 idIn(reader, reader.find("feature")),
                                                 std::string(reader.value(reader.find("sequence|peptide"))),
                                                 {},
                                                 reader.line()});
    for (const std::string_view accession : split(reader.value(reader.find("protein")), ";"))
      decision.proteins.emplace_back(accession);
    std::vector<std::string> cells;
    for (std::size_t c = 0; c < reader.header().size(); ++c) {
      if (!reader.value(c).empty()) cells.push_back(reader.header().names()[c] + "=" + std::string(reader.text(c)));
    }
    decision.text = join(cells, " ");
  }
  return curation;
}

}  // namespace preciquant::stored
