#pragma once

#include <string>
#include <vector>

#include "preciquant/app/cli/Tool.h"
#include "preciquant/core/identify/PsmMapping.h"
#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/Layout.h"
#include "preciquant/core/model/Study.h"
#include "preciquant/formats/exports/LongTable.h"
#include "preciquant/formats/io/Pattern.h"
#include "preciquant/formats/maps/Carryover.h"

namespace preciquant::cli {

inline constexpr const char* usualDecoys = "(?i)^(decoy_|rev_|reverse_|xxx_)|_(rev|decoy)$";

/// For -exclude_from_fit. Warns if a pattern is given that matches none.
std::vector<bool> proteinsMatching(const io::Pattern& pattern, const Identifications& identifications,
                                   Summary& summary);

inline const OptionList::Formats designFormats{"tsv", "csv", "xlsx"};

enum class InputKind { Consensus, Features, Table };

/// The input options that the method tools share, and the one place that knows which reader a file needs.
class StudyInput {
 public:
  void declare(OptionList& options, const OptionList::Formats& formats, const std::string& description);
  void declareSearchResults(OptionList& options, const OptionList::Formats& formats = {"idXML"});
  void declareFilters(OptionList& options);
  /// A frozen panel may name an MS1 trace.
  void keepPrecursorTraces() { tableOptions_.keepsPrecursorTraces = true; }

  /// Call before reading. Without it, no consensusXML can be written, and reading is cheaper.
  void keepForConsensusXml(bool keep) { carryover_.enabled = keep; }

  /// Tells the kind from the content of the files, which must all be of one kind.
  [[nodiscard]] InputKind kind() const;

  /// Reads any kind of input. Feature maps are linked by peptide and charge.
  Study read(exports::Acquisition acquisition, Job& job);

  /// The steps of `read`, for a tool that has its own in between.
  IonTable readIons(exports::Acquisition acquisition, Job& job);
  FeatureSet readFeatures(Job& job);
  std::vector<SearchedRun> readSearches(Identifications& identifications, Job& job);
  /// Marks decoys and contaminants, and gives q-values to identifications that lack them.
  void judgeSearches(Identifications& identifications, Summary& summary) const;
  void checkOptions() const;
  void markProteins(Identifications& identifications) const;
  std::optional<Design> readDesign(Summary& summary) const;
  Layout readLayout(const std::vector<Column>& columns, Job& job) const;
  /// The same with a design that is already read, if there is one.
  Layout layOut(const std::vector<Column>& columns, const std::optional<Design>& design, Summary& summary) const;
  Study assemble(IonTable table, Layout layout, std::vector<PeptideIndex> peptideOfIon, Job& job) const;

  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }
  [[nodiscard]] const std::vector<std::string>& searchFiles() const { return searchFiles_; }
  [[nodiscard]] const IdentificationFilter& filter() const { return filter_; }
  [[nodiscard]] const maps::Carryover& carryover() const { return carryover_; }

 private:
  std::vector<LoosePsm> readSearchResults(std::vector<Column>& columns, Identifications& identifications, Job& job);
  template <class Read>
  void readEachFile(const std::vector<Column>& columns, Job& job, const Read& readFile);

  std::vector<std::string> files_;
  std::vector<std::string> searchFiles_;
  std::string design_;
  mutable std::optional<std::pair<Design, Summary>> designAsRead_;
  std::string condition_;
  std::string fasta_;
  Output sheet_;
  bool joinsFractions_ = false;
  exports::TableOptions tableOptions_;
  std::string contaminants_;
  std::string decoys_ = usualDecoys;
  IdentificationFilter filter_;
  MappingTolerance tolerance_;
  maps::Carryover carryover_;
};

}  // namespace preciquant::cli
