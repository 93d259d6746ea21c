#include <map>
#include <set>

#include "LabelFreeAssembly.h"
#include "preciquant/core/base/Error.h"
namespace preciquant::exports {
namespace {

/// Label-free data whose rows are finer than signals. Each precursor gets one intensity a run.
class PrecursorAssembly final : public LabelFreeAssembly {
 public:
  using LabelFreeAssembly::LabelFreeAssembly;

  void addRow(MeasurementRows& row) override {
    if (!row.wideColumns().empty() || row.has(Field::Ratio)) refuseLabels(row);
    if (row.dialect().rows != RowKind::Spectra && row.text(Field::Fragment).empty())
      return LabelFreeAssembly::addRow(row);
    const Signal signal = signalOf(row);
    if (signal.peptide == noIndex) return summary_.dropped("rows with no sequence", 1);
    Precursor& precursor = precursors_[{signal.peptide, signal.charge}];
    const auto [entry, isNew] = precursor.runs.try_emplace(signal.column, Sum{signal, 0, {}});
    Sum& sum = entry->second;
    if (row.dialect().rows == RowKind::Transitions) {
      addTransition(row, signal, precursor, sum);
    } else if (!isNew) {
      summary_.dropped("rows of a precursor that has a stronger row in their run", 1);
    }
    if (isMissing(sum.strongest.intensity) || signal.intensity > sum.strongest.intensity) sum.strongest = signal;
  }

  IonTable finish() override {
    std::size_t incomplete = 0;
    for (auto& [key, precursor] : precursors_) {
      for (auto& [column, sum] : precursor.runs) {
        if (isMissing(sum.strongest.intensity)) continue;
        if (!precursor.transitions.empty()) sum.strongest.intensity = sum.total;
        const auto measured = std::ranges::count_if(sum.isMeasured, [](const auto& entry) { return entry.second; });
        if (measured < std::ssize(precursor.transitions)) {
          ++incomplete;
        } else {
          add(sum.strongest);
        }
      }
    }
    summary_.dropped("precursors that lack some of their transitions in a run (missing there)", incomplete);
    return LabelFreeAssembly::finish();
  }

 private:
  struct Sum {
    Signal strongest;
    double total;
    std::map<unsigned, bool> isMeasured;  ///< By transition.
  };

  struct Precursor {
    std::set<unsigned> transitions;  ///< Those that any run has measured.
    std::map<ColumnIndex, Sum> runs;
  };

  void addTransition(const MeasurementRows& row, const Signal& signal, Precursor& precursor, Sum& sum) {
    const std::string name =
        std::string(row.text(Field::Fragment)) + "_" + std::to_string(row.charge(Field::ProductCharge));
    const unsigned transition = transitionNames_.add(name).index;
    // An area of 0 was looked for, and adds nothing. An empty cell is unknown, and would make the sum too small.
    const bool isMeasured = !isMissing(signal.intensity) || row.number(Field::Intensity) == 0;
    if (!sum.isMeasured.emplace(transition, isMeasured).second)
      row.reader().fail("this transition of this run already has a row. " + std::string(duplicateAdvice) +
                        " For light/heavy data, use InteQuan.");
    if (isMeasured) precursor.transitions.insert(transition);
    if (!isMissing(signal.intensity)) sum.total += signal.intensity;
  }

  std::map<std::pair<PeptideIndex, int>, Precursor> precursors_;
  Dictionary transitionNames_;
};

}  // namespace

std::unique_ptr<TableAssembly> labelFreeAssembly(Summary& summary) {
  return std::make_unique<PrecursorAssembly>(summary);
}

}  // namespace preciquant::exports
