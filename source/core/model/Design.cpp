#include "preciquant/core/model/Design.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/core/model/Column.h"

namespace preciquant {

Levels Levels::of(const std::vector<std::string>& values) {
  Dictionary dictionary;
  Levels levels;
  for (const std::string& value : values)
    levels.ofAssay.push_back(value.empty() ? noIndex : dictionary.add(value).index);
  levels.names = dictionary.texts();
  return levels;
}

std::vector<std::string> AssayTable::names() const {
  std::vector<std::string> result;
  for (const Assay& assay : assays) result.push_back(assay.name);
  return result;
}

std::optional<std::string> AssayTable::findFactor(const std::vector<std::string>& alternatives) const {
  for (const std::string& wanted : alternatives) {
    if (std::ranges::find(factorNames, wanted) != factorNames.end()) return wanted;
    // SDRF wraps its names, as in "factor value[disease]".
    for (const char* prefix : {"", "factorvalue", "characteristics"}) {
      const auto found = std::ranges::find(factorNames, prefix + looseName(wanted), looseName);
      if (found != factorNames.end()) return *found;
    }
  }
  return std::nullopt;
}

std::vector<std::string> AssayTable::values(std::string_view factor) const {
  const auto found = findFactor({std::string(factor)});
  const std::size_t index = found ? std::ranges::find(factorNames, *found) - factorNames.begin() : 0;
  const std::string key = looseName(factor);
  if (!found && key != "sample" && key != "fractiongroup" && key != "label") {
    if (source.empty()) throw IncompatibleInput("The column " + inQuotes(factor) + " needs a design. Give -design.");
    throw IncompatibleInput(source + " has no column " + inQuotes(factor) +
                            ". Its factors are: " + listed(factorNames, 40) + ".");
  }
  std::vector<std::string> result;
  for (const Assay& assay : assays) {
    if (found) {
      result.push_back(assay.factors[index]);
    } else {
      result.push_back(key == "sample" ? assay.sample
                                       : std::to_string(key == "label" ? assay.label : assay.fractionGroup));
    }
  }
  return result;
}

bool namesAControl(std::string_view level) {
  return contains(
      " control ctrl healthy normal benign untreated vehicle dmso mock placebo wt wildtype baseline pre before ",
      " " + looseName(level) + " ");
}

bool namesNoSample(std::string_view level) {
  return contains(" blank blanks wash qc pool pooled pooledqc ", " " + looseName(level) + " ");
}

std::vector<double> AssayTable::numbers(std::string_view factor) const {
  std::vector<double> result;
  for (const std::string& text : values(factor)) {
    const auto number = text.empty() ? missing : parseDouble(text);
    if (!number || std::isinf(*number)) {
      throw IncompatibleInput(source + ": column " + inQuotes(factor) + " must hold numbers, but has " +
                              inQuotes(text) + " for sample " + inQuotes(assays[result.size()].sample) + ".");
    }
    result.push_back(*number);
  }
  return result;
}

std::optional<std::string> AssayTable::conditionFactor() const {
  return findFactor({"MSstats_Condition", "Condition"});
}

Levels AssayTable::conditions(std::string_view factor) const {
  return levels(factor.empty() ? conditionFactor().value_or("Sample") : std::string(factor));
}

Levels AssayTable::subjects(std::string_view factor) const {
  std::vector<std::string> names = values(
      factor.empty() ? findFactor({"MSstats_BioReplicate", "BioReplicate", "Subject", "Individual"}).value_or("Sample")
                     : std::string(factor));
  for (std::size_t a = 0; a < names.size(); ++a) {
    if (names[a].empty()) names[a] = "sample " + assays[a].sample;
  }
  return Levels::of(names);
}

AssayTable AssayTable::subset(const std::vector<AssayIndex>& kept) const {
  AssayTable result{source, factorNames, {}};
  for (const AssayIndex assay : kept) result.assays.push_back(assays[assay]);
  return result;
}

Design::Design(std::string source, std::vector<std::string> factorNames, std::vector<DesignRow> rows, DesignForm form)
    : rows_(std::move(rows)), assays_{std::move(source), std::move(factorNames), {}}, form_(form) {
  if (rows_.empty()) throw EmptyInput(assays_.source, "the design lists no runs.");
  checkRowsAreDistinct();
  collectAssays();
  nameAssays();
}

void Design::checkRowsAreDistinct() const {
  std::map<std::tuple<int, int, int>, const DesignRow*> places;
  std::map<std::string_view, const DesignRow*> runs;
  for (const DesignRow& row : rows_) {
    const DesignRow& samePlace = *places.try_emplace({row.fractionGroup, row.fraction, row.label}, &row).first->second;
    if (&samePlace != &row) {
      throw MalformedInput(source(), row.line,
                           "fraction group " + std::to_string(row.fractionGroup) + ", fraction " +
                               std::to_string(row.fraction) + " and label " + std::to_string(row.label) +
                               " are already on line " + std::to_string(samePlace.line) +
                               ". Runs that are not fractions of one another each need their own Fraction_Group.");
    }
    const DesignRow& sameRun = *runs.try_emplace(row.path, &row).first->second;
    if (sameRun.fractionGroup != row.fractionGroup || sameRun.fraction != row.fraction) {
      throw MalformedInput(source(), row.line,
                           "run " + inQuotes(row.path) + " is already on line " + std::to_string(sameRun.line) +
                               ", with another fraction group or fraction.");
    }
  }
}

void Design::collectAssays() {
  std::map<std::pair<int, int>, const DesignRow*> firstFractions;
  for (const DesignRow& row : rows_) {
    const DesignRow*& known = firstFractions.try_emplace({row.fractionGroup, row.label}, &row).first->second;
    if (row.fraction < known->fraction) known = &row;
  }
  std::map<std::pair<int, int>, AssayIndex> assayOfKey;
  for (const auto& [key, row] : firstFractions) {
    assayOfKey[key] = toIndex(assays_.size());
    assays_.assays.push_back(
        {runStem(row->path), row->sample, row->fractionGroup, row->label, row->channel, row->factors});
  }
  for (const DesignRow& row : rows_) {
    assayOfRow_.push_back(assayOfKey.at({row.fractionGroup, row.label}));
    const Assay& assay = assays_.assays[assayOfRow_.back()];
    // OpenMS's own examples number the samples anew in each fraction, so other names alone are no contradiction.
    if (row.sample != assay.sample && row.factors != assay.factors) {
      throw MalformedInput(source(), row.line,
                           "sample " + inQuotes(row.sample) + " has the fraction group and label of sample " +
                               inQuotes(assay.sample) +
                               ". The fractions of a group are added up, so give different samples different groups.");
    }
  }
}

void Design::nameAssays() {
  const bool hasChannels = std::ranges::any_of(rows_, [](const DesignRow& row) { return row.label > 1; });
  std::map<std::string, std::multiset<int>> groupsOfSample;
  const auto channelOf = [](const Assay& assay) {
    return assay.channel.empty() ? std::to_string(assay.label) : assay.channel;
  };
  for (Assay& assay : assays_.assays) {
    if (assay.sample.empty()) assay.sample = hasChannels ? assay.name + "_" + channelOf(assay) : assay.name;
    groupsOfSample[assay.sample].insert(assay.fractionGroup);
  }
  std::set<std::string> taken;
  for (Assay& assay : assays_.assays) {
    const std::multiset<int>& groups = groupsOfSample[assay.sample];
    assay.name = assay.sample;
    if (*groups.begin() != *groups.rbegin()) assay.name += "_" + std::to_string(assay.fractionGroup);
    if (groups.count(assay.fractionGroup) > 1) assay.name += "_" + channelOf(assay);
    if (!taken.insert(assay.name).second) {
      throw MalformedInput(source(),
                           "two assays would both be named " + inQuotes(assay.name) +
                               ", since a repeated sample gets its fraction group as a suffix. Rename one sample.");
    }
  }
}

}  // namespace preciquant
