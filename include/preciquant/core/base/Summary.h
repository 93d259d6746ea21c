#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant {

/// What a run read, dropped, changed and found. Nothing may be dropped without a count here.
class Summary {
 public:
  enum class Section { Read, Dropped, Changed, Result };

  struct Entry {
    Section section;
    std::string what;
    std::size_t count = 0;
    std::string text;  ///< Stands in for the count where it is not empty.

    [[nodiscard]] std::string value() const { return text.empty() ? std::to_string(count) : text; }
  };

  /// What a check found about one run or sample, or about the whole study.
  struct Finding {
    std::string subject;
    std::string flag;
    std::string reason;  ///< Also among the warnings, with the subject's name.
  };

  /// Counts under the same words add up. A count of zero leaves no entry.
  void read(std::string_view what, std::size_t count) { add(Section::Read, what, count); }
  void dropped(std::string_view what, std::size_t count) { add(Section::Dropped, what, count); }
  void changed(std::string_view what, std::size_t count) { add(Section::Changed, what, count); }
  void result(std::string what, std::string text);

  /// A repeated warning is kept once.
  void warn(std::string text);
  /// `reason` goes on from the subject's name, as in "has few ions."
  void flag(const std::string& subject, std::string flag, const std::string& reason);
  void merge(const Summary& other);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] const std::vector<Finding>& findings() const { return findings_; }
  [[nodiscard]] std::size_t count(Section section, std::string_view what) const;

 private:
  void add(Section section, std::string_view what, std::size_t count);

  std::vector<Entry> entries_;
  std::vector<std::string> warnings_;
  std::vector<Finding> findings_;
};

std::string_view heading(Summary::Section section);

}  // namespace preciquant
