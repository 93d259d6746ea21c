#include "TargetFile.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "StoredFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/formats/table/TableWriter.h"

namespace preciquant::stored {
namespace {

constexpr int memberFormatVersion = 1;
constexpr int largestCount = 2000000000;

double finiteNumber(const table::TableReader& reader, std::size_t column) {
  const double value = reader.number(column);
  if (!std::isfinite(value)) reader.fail(column, "a number is needed.");
  return value;
}

}  // namespace

std::vector<Target> readTargets(const std::string& path, Summary& summary) {
  StoredFileReader file(path, "targets", targetFormatVersion, "sequence", {}, summary);
  table::TableReader& reader = file.table();
  std::vector<std::size_t> at;
  for (const char* name : {"sequence", "charge", "fraction", "mz", "rt_seconds", "runs", "protein"})
    at.push_back(reader.require(name));
  std::vector<Target> targets;
  while (reader.next()) {
    Target& target =
        targets.emplace_back(Target{std::string(reader.text(at[0])), reader.wholeNumber(at[1], 1, mostCharge),
                                    reader.wholeNumber(at[2], 0, largestCount), finiteNumber(reader, at[3]),
                                    finiteNumber(reader, at[4]), reader.wholeNumber(at[5], 0, largestCount)});
    if (target.sequence.empty() || target.mz < 1 || target.mz > 1e5)
      reader.fail("a target needs a sequence, and an m/z from 1 to 100,000.");
    for (const std::string_view accession : split(reader.text(at[6]), ";")) target.proteins.emplace_back(accession);
  }
  if (targets.empty()) throw EmptyInput(path, "it lists no targets.");
  const auto key = [](const Target& target) { return std::tie(target.fraction, target.sequence, target.charge); };
  std::ranges::sort(targets, {}, key);
  if (const auto twice = std::ranges::adjacent_find(targets, {}, key); twice != targets.end())
    throw MalformedInput(path, inQuotes(twice->sequence) + " is listed twice with one charge and fraction.");
  return targets;
}

void writeTargets(io::OutputFile& file, std::span<const Target> targets, const ProcessingRecord& record) {
  writeSettings(file, "targets", targetFormatVersion, record, {});
  table::TableWriter(file, {"sequence", "charge", "fraction", "mz", "rt_seconds", "runs", "protein"})
      .rows(targets.size(), [&](std::size_t t, table::Row& row) {
        const Target& own = targets[t];
        row << own.sequence << own.charge << own.fraction << own.mz << own.rt << own.runs << join(own.proteins, ";");
      });
}

std::vector<ClusterMember> readMembers(const std::string& path, Summary& summary) {
  StoredFileReader file(path, "members", memberFormatVersion, "cluster", {}, summary);
  table::TableReader& reader = file.table();
  std::vector<std::size_t> at;
  for (const char* name : {"run", "spectrum", "rt_seconds", "mz", "charge", "cluster", "is_representative"})
    at.push_back(reader.require(name));
  std::vector<ClusterMember> members;
  while (reader.next()) {
    members.push_back({std::string(reader.text(at[0])), std::string(reader.text(at[1])), finiteNumber(reader, at[2]),
                       finiteNumber(reader, at[3]), reader.wholeNumber(at[4], 0, mostCharge),
                       toIndex(reader.wholeNumber(at[5], 0, largestCount)), reader.wholeNumber(at[6], 0, 1) == 1});
  }
  return members;
}

void writeMembers(io::OutputFile& file, std::span<const ClusterMember> members, const ProcessingRecord& record) {
  writeSettings(file, "members", memberFormatVersion, record, {});
  table::TableWriter(file, {"cluster", "run", "spectrum", "rt_seconds", "mz", "charge", "is_representative"})
      .rows(members.size(), [&](std::size_t m, table::Row& row) {
        const ClusterMember& own = members[m];
        row << own.cluster << own.run << own.spectrum << own.rt << own.mz << own.charge << own.isRepresentative;
      });
}

}  // namespace preciquant::stored
