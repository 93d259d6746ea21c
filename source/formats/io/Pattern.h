#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace preciquant::io {

/// A user's regular expression, in Perl's syntax. It matches anywhere in a text. The empty pattern matches nothing.
class Pattern {
 public:
  /// Throws InvalidOption, naming `option`.
  Pattern(const std::string& expression, const std::string& option);

  [[nodiscard]] bool matches(std::string_view text) const { return matches_ && matches_(text); }

  [[nodiscard]] bool isEmpty() const { return !matches_; }

 private:
  std::function<bool(std::string_view)> matches_;
};

}  // namespace preciquant::io
