#pragma once

#include <set>
#include <string>
#include <vector>

#include "RowParser.h"
#include "preciquant/core/model/Identifications.h"

namespace preciquant::exports {

/// Works out each spelling of a peptide and its proteins once.
class PeptideCatalog {
 public:
  struct Entry {
    PeptideIndex peptide = noIndex;  ///< `noIndex` where the row has no sequence.
    std::string label{};             ///< The channel that the sequence itself names.
    bool isHeavy = false;            ///< It has an isotope label.
  };

  PeptideCatalog(Identifications& identifications, bool keepsLabels, bool keepsContaminants, Summary& summary)
      : identifications_(identifications),
        keepsLabels_(keepsLabels),
        keepsContaminants_(keepsContaminants),
        summary_(summary) {}

  /// Spellings hold for one file.
  void startFile(const RowParser& parser);
  const Entry& of(const RowBatch& batch, const RowBatch::Row& row);
  void prefetch(const RowBatch::Row& row) const { spellings_.prefetch(row.peptide.hash); }

  /// Takes the protein cell of a row that is left out as a contaminant's.
  void noteContaminated(std::string_view proteins);
  /// Names the proteins that lost peptides to a contaminant.
  void report() const;
  /// The share of the peptides that occur both light and heavy.
  [[nodiscard]] double pairedShare() const;

 private:
  Entry interpret(std::string_view cells, const RowBatch::Row& row);
  std::vector<ProteinIndex> proteinsOf(std::string_view cells, const RowBatch::Row& row);
  void describe(std::string_view leaders, const RowBatch::Row& row);

  Identifications& identifications_;
  bool keepsLabels_;
  bool keepsContaminants_;
  Summary& summary_;
  const RowParser* parser_ = nullptr;
  bool sawOddName_ = false;
  Dictionary spellings_;
  std::vector<Entry> entries_;
  Dictionary described_;
  std::set<std::string> lightFormsOfHeavy_;
  std::set<std::string> contaminated_;
};

}  // namespace preciquant::exports
