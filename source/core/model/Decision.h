#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace preciquant {

/// One decision of a reviewer about a clustering.
struct Decision {
  enum class Action { DropCluster, RemoveFeature, MoveFeature, SetIdentification, ExcludePeptide };

  Action action = Action::DropCluster;
  std::optional<std::uint64_t> cluster{};
  std::string run{};
  std::optional<std::uint64_t> feature{};
  std::string sequence{};
  std::vector<std::string> proteins{};
  std::size_t line = 0;
  std::string text{};  ///< As the reviewer wrote it, for the record.
};

struct Curation {
  std::string source;
  std::vector<Decision> decisions;
};

}  // namespace preciquant
