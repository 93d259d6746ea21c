#include "SearchMatching.h"

#include "preciquant/core/base/Error.h"

namespace preciquant {
namespace {

/// "BSA1" and "BSA1_OMSSA", but not "BSA1" and "BSA10".
bool extendsName(std::string_view longer, std::string_view shorter) {
  return longer.size() > shorter.size() && longer.starts_with(shorter) &&
         contains("_-. ", longer.substr(shorter.size(), 1));
}

/// A run that is named after a file in the pipeline, and not after the raw data.
bool hasDerivedName(const Column& column) {
  return column.nameIsGuessed || contains(lowerCase(column.path), ".featurexml");
}

ColumnIndex runByName(const SearchedRun& search, const std::vector<Column>& columns,
                      const std::vector<ColumnIndex>& runs) {
  const std::string inner = runStem(search.spectraPath);
  const std::string outer = runStem(search.file);
  const auto only = [&](const auto& fits) {
    return std::ranges::count_if(runs, fits) == 1 ? *std::ranges::find_if(runs, fits) : noIndex;
  };
  const auto mayDiffer = [&](ColumnIndex c) { return inner.empty() || hasDerivedName(columns[c]); };
  ColumnIndex run = only([&](ColumnIndex c) { return columns[c].run == inner; });
  if (run == noIndex) run = only([&](ColumnIndex c) { return mayDiffer(c) && columns[c].run == outer; });
  if (run != noIndex) return run;
  const std::string& name = inner.empty() ? outer : inner;
  return only([&](ColumnIndex c) {
    return mayDiffer(c) && (extendsName(columns[c].run, name) || (inner.empty() && extendsName(name, columns[c].run)));
  });
}

void adoptName(const SearchedRun& search, ColumnIndex run, std::vector<Column>& columns) {
  const std::string guessed = columns[run].run;
  for (Column& column : columns) {
    if (column.run != guessed || !column.nameIsGuessed || search.spectraPath.empty()) continue;
    column.path = search.spectraPath;
    column.run = runStem(column.path);
    column.nameIsGuessed = false;
  }
}

}  // namespace

std::vector<LoosePsm> matchSearches(const std::vector<SearchedRun>& searches, std::vector<Column>& columns,
                                    Identifications& identifications, Summary& summary) {
  Dictionary names;
  std::vector<ColumnIndex> runs;
  for (ColumnIndex c = 0; c < columns.size(); ++c) {
    if (names.add(columns[c].run).isNew) runs.push_back(c);
  }
  std::vector<ColumnIndex> matches;
  bool byOrder = searches.size() == runs.size();
  for (std::size_t s = 0; s < searches.size(); ++s) {
    matches.push_back(runByName(searches[s], columns, runs));
    byOrder = byOrder && matches[s] == noIndex && (searches[s].spectraPath.empty() || columns[runs[s]].nameIsGuessed);
  }
  if (byOrder) {
    matches = runs;
    summary.warn(
        "The names do not say which identifications belong to which run, so -ids is paired with the runs by order. "
        "Check that order.");
  }

  std::vector<LoosePsm> psms;
  for (std::size_t s = 0; s < searches.size(); ++s) {
    const SearchedRun& search = searches[s];
    if (search.psms.empty()) {
      summary.warn(search.file + " has no identifications.");
      continue;
    }
    if (matches[s] == noIndex) {
      throw IncompatibleInput(search.file + " has identifications of the run " +
                              inQuotes(runStem(search.spectraPath.empty() ? search.file : search.spectraPath)) +
                              ", which is not in the input. The input's runs are: " + listed(names.texts(), 30) + ".");
    }
    for (const LoosePsm& loose : search.psms) identifications.psms[loose.psm].column = matches[s];
    psms.insert(psms.end(), search.psms.begin(), search.psms.end());
    adoptName(search, matches[s], columns);
  }
  return psms;
}

}  // namespace preciquant
