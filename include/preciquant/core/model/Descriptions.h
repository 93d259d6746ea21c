#pragma once

#include <string>
#include <string_view>

#include "preciquant/core/base/Text.h"

namespace preciquant {

struct Description {
  std::string gene;
  std::string text;
};

/// What the inputs say of proteins besides their accessions.
class Descriptions {
 public:
  /// Fills in only what is not known yet. A UniProt header's "GN=" gives the gene, and its other tags are cut off.
  void add(std::string_view accession, std::string_view gene, std::string_view text);
  void merge(const Descriptions& other);

  /// For a group, the distinct genes of its members, joined by ';', and the first text. "sp|P02768|ALBU_HUMAN" and
  /// "P02768" are one protein.
  [[nodiscard]] Description of(std::string_view proteins) const;
  [[nodiscard]] bool empty() const { return byAccession_.empty(); }

 private:
  TextMap<Description> byAccession_;
};

}  // namespace preciquant
