#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace preciquant::table {

/// The names of a table's columns. Case, spaces and punctuation do not matter in a search.
class Header {
 public:
  Header() = default;
  explicit Header(std::vector<std::string> names);

  [[nodiscard]] bool has(std::string_view name) const;
  /// All columns of the first of the '|'-separated alternatives that occurs.
  [[nodiscard]] std::vector<std::size_t> findAll(std::string_view alternatives) const;
  /// What stands for the '*' if the column's name fits a pattern such as "LFQ intensity *". It is whole words.
  [[nodiscard]] std::optional<std::string> match(std::size_t column, std::string_view pattern) const;
  /// The same for any of the '|'-separated patterns.
  [[nodiscard]] bool matchesAny(std::size_t column, std::string_view patterns) const;

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::size_t size() const { return names_.size(); }

 private:
  std::vector<std::string> names_;
  std::vector<std::string> looseNames_;
};

struct TableKind {
  std::string description;  ///< For the message when no header is found: "a design with the columns ...".
  std::function<bool(const Header&)> isHeader;
  bool comments = false;          ///< Skip lines that start with '#'.
  bool padShortRows = false;      ///< Otherwise a short row is an error, since its cells may have shifted.
  bool titlesAreContent = false;  ///< The caller reads the rows above the header, so they are not counted as dropped.
  /// Recognises the header of a second table in the same file.
  std::function<bool(const Header&)> isLaterHeader{};
};

}  // namespace preciquant::table
