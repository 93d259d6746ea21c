#include "Header.h"

#include <algorithm>
#include <utility>

#include "Cells.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::table {
namespace {

bool isPartOfWord(char c) { return isLetter(c) || isDigit(c) || static_cast<unsigned char>(c) >= 0x80; }

/// Steps over so many letters and digits, and the punctuation after them. False if that cuts a word.
template <class Iterator>
bool skipWords(Iterator& at, Iterator end, std::size_t length) {
  if (length == 0) return true;
  for (; length > 0; ++at) length -= isPartOfWord(*at) ? 1 : 0;
  if (at != end && isPartOfWord(*at)) return false;
  while (at != end && contains(" ._:", std::string_view(&*at, 1))) ++at;
  return true;
}

}  // namespace

Header::Header(std::vector<std::string> names) : names_(std::move(names)) {
  while (!names_.empty() && names_.back().empty()) names_.pop_back();
  for (std::string& name : names_) {
    name = std::string(unguardFormula(name));
    looseNames_.push_back(looseName(name));
  }
}

bool Header::has(std::string_view name) const { return !findAll(name).empty(); }

std::vector<std::size_t> Header::findAll(std::string_view alternatives) const {
  std::vector<std::size_t> columns;
  while (columns.empty() && !alternatives.empty()) {
    const std::string_view name = alternatives.substr(0, alternatives.find('|'));
    alternatives.remove_prefix(std::min(name.size() + 1, alternatives.size()));
    const std::string loose = looseName(name);
    for (std::size_t c = 0; c < size(); ++c) {
      if (looseNames_[c] == loose) columns.push_back(c);
    }
    if (columns.size() > 1 && std::ranges::count(names_, name) == 1) {  // "Proteins" beside "# Proteins"
      std::erase_if(columns, [&](std::size_t c) {
        return names_[c] != name && !looseNames_[c].empty() && !isLetter(names_[c].front());
      });
    }
  }
  return columns;
}

std::optional<std::string> Header::match(std::size_t column, std::string_view pattern) const {
  const std::string& loose = looseNames_[column];
  const std::size_t star = pattern.find('*');
  if (star == std::string_view::npos)
    return looseName(pattern) == loose ? std::optional<std::string>("") : std::nullopt;
  const std::string prefix = looseName(pattern.substr(0, star));
  const std::string suffix = looseName(pattern.substr(star + 1));
  if (loose.size() <= prefix.size() + suffix.size() || !loose.starts_with(prefix) || !loose.ends_with(suffix))
    return std::nullopt;
  const std::string& name = names_[column];
  auto begin = name.begin();
  auto end = name.rbegin();
  if (!skipWords(begin, name.end(), prefix.size()) || !skipWords(end, name.rend(), suffix.size()) ||
      begin >= end.base())
    return std::nullopt;
  return std::string(begin, end.base());
}

bool Header::matchesAny(std::size_t column, std::string_view patterns) const {
  return std::ranges::any_of(split(patterns, "|"),
                             [&](std::string_view pattern) { return match(column, pattern).has_value(); });
}

}  // namespace preciquant::table
