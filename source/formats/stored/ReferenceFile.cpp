#include "preciquant/formats/stored/ReferenceFile.h"

#include <set>

#include "StoredFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::stored {
namespace {

void checkLevel(const table::TableReader& table, double level, double variance) {
  constexpr double absurdLog2 = 1000;
  if (!(std::abs(level) < absurdLog2 && variance > 0 && std::isfinite(variance)))
    table.fail("an ion needs a finite level and a positive variance.");
}

IonReference::Entry entryAt(const table::TableReader& table) {
  constexpr int largest = 1000000000;
  IonReference::Entry ion{table.wholeNumber(table.require("fraction"), 0, largest),
                          std::string(table.text(table.require("sequence"))),
                          table.wholeNumber(table.require("charge"), -mostCharge, mostCharge),
                          table.number(table.require("log2_level")),
                          table.number(table.require("log2_variance")),
                          table.wholeNumber(table.require("runs"), 1, largest),
                          table.number(table.find("stability"))};
  checkLevel(table, ion.level, ion.variance);
  if (ion.stability < 0 || ion.stability > 1) table.fail("the stability must be from 0 to 1.");
  return ion;
}

IonReference::Share shareAt(const table::TableReader& table) {
  IonReference::Share share{std::string(table.text(table.require("protein"))),
                            std::string(table.text(table.require("sequence"))),
                            table.wholeNumber(table.require("charge"), -mostCharge, mostCharge),
                            table.number(table.require("log2_share")), table.number(table.require("share_variance"))};
  checkLevel(table, share.log2, share.variance);
  return share;
}

}  // namespace

IonReference readReference(const std::string& path, Summary& summary) {
  StoredFileReader file(path, "reference", IonReference::formatVersion, "log2_level", {"ions", "shares"}, summary,
                        "log2_share");
  table::TableReader& table = file.table();
  IonReference reference;
  std::set<std::tuple<int, std::string, int>> seen;
  const auto note = [&](int fraction, const std::string& sequence, int charge) {
    if (!seen.emplace(fraction, sequence, charge).second) table.fail("this ion already has a row.");
  };
  while (table.next()) {
    if (table.section() == 0) {
      const IonReference::Entry& ion = reference.entries.emplace_back(entryAt(table));
      note(ion.fraction, ion.sequence, ion.charge);
    } else {
      const IonReference::Share& share = reference.shares.emplace_back(shareAt(table));
      note(-1, share.sequence, share.charge);
    }
  }
  const auto isAsStated = [&](std::string_view setting, std::size_t size) {
    const auto count = static_cast<double>(size);
    return file.number(setting, count) == count;
  };
  if (reference.entries.empty() || !isAsStated("ions", reference.entries.size()) ||
      !isAsStated("shares", reference.shares.size()))
    throw MalformedInput(path, "the reference has other than its stated number of ions. Is the file truncated?");
  return reference;
}

void writeReference(io::OutputFile& file, const IonReference& reference, const ProcessingRecord& record) {
  writeSettings(
      file, "reference", IonReference::formatVersion, record,
      {{"ions", std::to_string(reference.entries.size())}, {"shares", std::to_string(reference.shares.size())}});
  table::TableWriter(file, {"fraction", "sequence", "charge", "log2_level", "log2_variance", "runs", "stability"})
      .rows(reference.entries.size(), [&](std::size_t i, table::Row& row) {
        const IonReference::Entry& ion = reference.entries[i];
        row << ion.fraction << ion.sequence << ion.charge << ion.level << ion.variance << ion.runs << ion.stability;
      });
  file.write("\n");
  table::TableWriter(file, {"protein", "sequence", "charge", "log2_share", "share_variance"})
      .rows(reference.shares.size(), [&](std::size_t i, table::Row& row) {
        const IonReference::Share& share = reference.shares[i];
        row << share.protein << share.sequence << share.charge << share.log2 << share.variance;
      });
}

}  // namespace preciquant::stored
