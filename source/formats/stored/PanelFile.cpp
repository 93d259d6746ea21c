#include "preciquant/formats/stored/PanelFile.h"

#include "StoredFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::stored {
namespace {

constexpr std::string_view lotPrefix = "lot:";

template <class AnyPanel>
auto limitSettings(AnyPanel& panel) {
  std::vector<std::pair<std::string, decltype(&panel.ratioLimits.lowestFactor)>> settings;
  for (const auto& [method, limits] : {std::pair{"intequan", &panel.ratioLimits}, {"epn", &panel.areaLimits}}) {
    settings.emplace_back(method + std::string("_min_factor"), &limits->lowestFactor);
    settings.emplace_back(method + std::string("_max_factor"), &limits->highestFactor);
    settings.emplace_back(method + std::string("_max_spread"), &limits->largestSpread);
  }
  return settings;
}

double positiveOrMissing(const table::TableReader& reader, std::optional<std::size_t> column) {
  const double value = reader.number(column);
  if (value <= 0 || std::isinf(value)) reader.fail(column.value(), "the value must be positive and finite.");
  return value;
}

void readPanelRows(table::TableReader& reader, Panel& panel) {
  const std::size_t protein = reader.require("protein");
  const std::size_t role = reader.require("role");
  const std::size_t transition = reader.require("transition");
  const auto ratio = reader.find("intequan_constant");
  const auto area = reader.find("epn_constant");
  std::vector<std::size_t> lotColumns;
  for (std::size_t c = 0; c < reader.header().size(); ++c) {
    const std::string& name = reader.header().names()[c];
    // R and spreadsheets turn the colon into a dot, a space or an underscore.
    if (name.size() <= lotPrefix.size() || !lowerCase(name).starts_with("lot") || !contains(":._ ", name.substr(3, 1)))
      continue;
    lotColumns.push_back(c);
    panel.lots.emplace_back(trimmed(name.substr(lotPrefix.size())));
    if (panel.lots.back() == panel.referenceLot || std::ranges::count(panel.lots, panel.lots.back()) > 1)
      reader.fail(c, "the panel already has this lot.");
  }
  TextMap<bool> roleOfProtein;
  Dictionary transitions;
  while (reader.next()) {
    const std::string kind = looseName(reader.text(role));
    if (kind != "normalizer" && kind != "normaliser" && kind != "target")
      reader.fail(role, inQuotes(reader.text(role)) + " is neither 'normalizer' nor 'target'.");
    PanelRow& row = panel.rows.emplace_back(
        PanelRow{std::string(reader.text(protein)), kind != "target", std::string(reader.text(transition)),
                 positiveOrMissing(reader, ratio), positiveOrMissing(reader, area)});
    if (row.protein.empty() || row.transition.empty()) reader.fail("the protein or its transition is missing.");
    if (!transitions.add(row.transition).isNew)
      reader.fail("the transition " + inQuotes(row.transition) + " is listed twice.");
    const auto [known, isFirst] = roleOfProtein.emplace(row.protein, row.isNormalizer);
    if (known->second != row.isNormalizer) reader.fail(inQuotes(row.protein) + " is both a normaliser and a target.");
    if (!isFirst && panel.rule == TransitionRule::Strongest)
      reader.fail(inQuotes(row.protein) +
                  " has a second transition, which needs the setting 'transition_rule' to be 'robust'.");
    for (const std::size_t column : lotColumns) row.lotFactors.push_back(positiveOrMissing(reader, column));
  }
  if (panel.rows.empty()) throw EmptyInput(reader.path(), "the panel lists no proteins.");
}

}  // namespace

Panel readPanel(const std::string& path, Summary& summary) {
  Panel panel{path};
  std::vector<std::string> known{"transition_rule", "reference_lot", "min_normalizers"};
  for (const auto& [name, value] : limitSettings(panel)) known.push_back(name);
  StoredFileReader file(path, "panel", Panel::formatVersion, "transition", known, summary);

  const std::string rule = lowerCase(file.text("transition_rule"));
  if (!rule.empty() && rule != "strongest" && rule != "robust")
    throw MalformedInput(path, "'transition_rule' must be 'strongest' or 'robust'.");
  panel.rule = rule == "robust" ? TransitionRule::Robust : TransitionRule::Strongest;
  panel.referenceLot = file.text("reference_lot");
  panel.leastNormalizers = static_cast<int>(std::clamp(file.number("min_normalizers", 0), 0.0, 1e6));
  for (const auto& [name, value] : limitSettings(panel)) *value = file.number(name, *value);
  readPanelRows(file.table(), panel);
  return panel;
}

void writePanel(io::OutputFile& file, const Panel& panel, const ProcessingRecord& record) {
  std::vector<NamedText> settings{
      {"transition_rule", panel.rule == TransitionRule::Robust ? "robust" : "strongest"},
      {"reference_lot", panel.referenceLot},
      {"min_normalizers", panel.leastNormalizers > 0 ? std::to_string(panel.leastNormalizers) : ""}};
  for (const auto& [name, value] : limitSettings(panel)) settings.push_back({name, formatNumber(*value)});
  writeSettings(file, "panel", Panel::formatVersion, record, settings);

  std::vector<std::string> lotColumns;
  for (const std::string& lot : panel.lots) lotColumns.push_back(std::string(lotPrefix) + lot);
  table::TableWriter(file, {"protein", "role", "transition", "intequan_constant", "epn_constant"}, lotColumns)
      .rows(panel.rows.size(), [&](std::size_t r, table::Row& out) {
        const PanelRow& row = panel.rows[r];
        (out << row.protein << (row.isNormalizer ? "normalizer" : "target") << row.transition << row.ratioConstant
             << row.areaConstant)
            .all(row.lotFactors);
      });
}

}  // namespace preciquant::stored
