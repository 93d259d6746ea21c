#pragma once

#include <string>
#include <vector>

namespace preciquant {

struct Citation {
  std::string authors;
  std::string title;
  std::string source;
  std::string doi;  ///< May be empty.
};

struct NamedText {
  std::string name;
  std::string text;
};

/// How a result came about. Every output that has room for it carries this.
struct ProcessingRecord {
  std::string tool;
  std::string version;
  std::string time;  ///< ISO 8601
  std::vector<Citation> citations;
  std::vector<std::string> actions;  ///< In OpenMS's words, such as "Intensity normalization".
  std::vector<NamedText> options;
  std::vector<NamedText> factors;  ///< What was applied to the data, such as each run's scale.
  std::string platform{};          ///< The version of OpenMS.
};

}  // namespace preciquant
