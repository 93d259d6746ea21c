#include "preciquant/formats/stored/ReferenceFile.h"

#include <cmath>
#include <set>

#include "StoredFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
namespace preciquant::stored {

IonReference readReference(const std::string& path, Summary& summary) {
  constexpr int largest = 1000000000;
  StoredFileReader file(path, "reference", IonReference::formatVersion, "log2_level", {"ions"}, summary);
  table::TableReader& table = file.table();
  const std::size_t fraction = table.require("fraction");
  const std::size_t sequence = table.require("sequence");
  const std::size_t charge = table.require("charge");
  const std::size_t level = table.require("log2_level");
  const std::size_t variance = table.require("log2_variance");
  const std::size_t runs = table.require("runs");
  IonReference reference;
  std::set<std::tuple<int, std::string, int>> seen;
  while (table.next()) {
    const IonReference::Entry& ion = reference.entries.emplace_back(
        IonReference::Entry{table.wholeNumber(fraction, 0, largest), std::string(table.text(sequence)),
                            table.wholeNumber(charge, -127, 127), table.number(level), table.number(variance),
                            table.wholeNumber(runs, 1, largest)});
    if (!(std::abs(ion.level) < 1000 && ion.variance > 0 && std::isfinite(ion.variance)))
      table.fail("an ion needs a finite level and a positive variance.");
    if (!seen.emplace(ion.fraction, ion.sequence, ion.charge).second) table.fail("this ion already has a row.");
  }
  const auto count = static_cast<double>(reference.entries.size());
  if (count == 0 || file.number("ions", count) != count)
    throw MalformedInput(path, "the reference has other than its stated number of ions. Is the file truncated?");
  return reference;
}

void writeReference(io::OutputFile& file, const IonReference& reference, const ProcessingRecord& record) {
  writeSettings(file, "reference", IonReference::formatVersion, record,
                {{"ions", std::to_string(reference.entries.size())}});
  table::TableWriter(file, {"fraction", "sequence", "charge", "log2_level", "log2_variance", "runs"})
      .rows(reference.entries.size(), [&](std::size_t i, table::Row& row) {
        const IonReference::Entry& ion = reference.entries[i];
        row << ion.fraction << ion.sequence << ion.charge << ion.level << ion.variance << ion.runs;
      });
}

}  // namespace preciquant::stored
