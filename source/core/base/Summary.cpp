#include "preciquant/core/base/Summary.h"

#include <algorithm>
#include <array>

#include "preciquant/core/base/Text.h"

namespace preciquant {

void Summary::add(Section section, std::string_view what, std::size_t count) {
  if (count == 0) return;
  for (Entry& entry : entries_) {
    if (entry.section == section && entry.what == what) {
      entry.count += count;
      return;
    }
  }
  entries_.push_back({section, std::string(what), count, {}});
}

void Summary::result(std::string what, std::string text) {
  entries_.push_back({Section::Result, std::move(what), 0, std::move(text)});
}

void Summary::warn(std::string text) {
  if (std::ranges::find(warnings_, text) == warnings_.end()) warnings_.push_back(std::move(text));
}

void Summary::flag(const std::string& subject, std::string flag, const std::string& reason) {
  findings_.push_back({subject, std::move(flag), subject.empty() ? reason : inQuotes(subject) + " " + reason});
  warn(findings_.back().reason);
}

void Summary::merge(const Summary& other) {
  findings_.insert(findings_.end(), other.findings_.begin(), other.findings_.end());
  for (const Entry& entry : other.entries_) {
    if (entry.section == Section::Result) {
      entries_.push_back(entry);
    } else {
      add(entry.section, entry.what, entry.count);
    }
  }
  for (const std::string& warning : other.warnings_) warn(warning);
}

std::size_t Summary::count(Section section, std::string_view what) const {
  for (const Entry& entry : entries_) {
    if (entry.section == section && entry.what == what) return entry.count;
  }
  return 0;
}

std::string_view heading(Summary::Section section) {
  static constexpr std::array<std::string_view, 4> headings{"Read", "Dropped", "Changed", "Result"};
  return headings.at(static_cast<std::size_t>(section));
}

}  // namespace preciquant
