#include "preciquant/formats/exports/LongTable.h"

#include <algorithm>
#include <array>
#include <deque>
#include <set>
#include <tuple>

#include "DialectChoice.h"
#include "PeptideCatalog.h"
#include "TableAssembly.h"

namespace preciquant::exports {
namespace {

table::TableKind measurementTable(Acquisition wanted) {
  static const std::array<std::string, 3> columns{
      "MaxQuant, DIA-NN, FragPipe, Spectronaut, Proteome Discoverer, Sage, AlphaDIA, PEAKS, OpenSWATH, Skyline or "
      "MSstats, or a table with the columns run, protein, sequence, charge, rt_seconds and intensity",
      "MaxQuant, Proteome Discoverer, FragPipe or MSstatsTMT, or a table with the columns run, spectrum, protein, "
      "sequence, charge, channel and intensity",
      "Skyline, or a table with the columns ProteinName, PeptideSequence, PrecursorCharge, FragmentIon, ProductCharge, "
      "IsotopeLabelType, Run and Intensity"};
  return {"OpenMS XML, an export of " + columns.at(static_cast<std::size_t>(wanted)),
          [wanted](const table::Header& header) {
            return header.size() > 2 && (closestDialect(header, wanted) != nullptr || !adviceOn(header).empty());
          }};
}

const Dialect& dialectOf(const table::TableReader& reader, Acquisition wanted) {
  static const std::array<std::string, 3> advice{
      "label-free data. Use ResponseCorrector", "isobaric data. Use IsobaricSummarizer", "targeted data. Use InteQuan"};
  const Dialect* dialect = closestDialect(reader.header(), wanted);
  if (dialect == nullptr)
    throw IncompatibleInput(reader.path() + " is " + std::string(adviceOn(reader.header())) + ".");
  if ((dialect->acquisition == Acquisition::Isobaric) == (wanted == Acquisition::Isobaric)) return *dialect;
  throw IncompatibleInput(reader.path() + " (" + std::string(dialect->name) + ") holds " +
                          advice.at(static_cast<std::size_t>(dialect->acquisition)) + " for it.");
}

std::unique_ptr<TableAssembly> assemblyFor(Acquisition acquisition, TableOptions options, Summary& summary) {
  if (acquisition == Acquisition::Targeted) return targetedAssembly(options.keepsPrecursorTraces, summary);
  return acquisition == Acquisition::Isobaric ? isobaricAssembly(summary) : labelFreeAssembly(summary);
}

/// Hands the rows of all files to an assembly, one intensity at a time.
class StudyReader {
 public:
  StudyReader(Acquisition acquisition, double maxQValue, TableOptions options, Summary& summary)
      : acquisition_(acquisition),
        maxQValue_(maxQValue),
        options_(options),
        summary_(summary),
        assembly_(assemblyFor(acquisition, options, summary)),
        peptides_(assembly_->identifications(), acquisition != Acquisition::Targeted, options.keepsContaminants,
                  summary) {}

  IonTable read(const std::vector<std::string>& paths, bool wantsPairs, const Progress& progress) {
    for (std::size_t file = 0; file < paths.size(); ++file) readFile(paths[file], partOf(progress, file, paths.size()));
    peptides_.report();
    if (acquisition_ == Acquisition::LabelFree) checkForPairs(paths.front(), wantsPairs);
    IonTable table = assembly_->finish();
    if (table.ions.empty()) {
      const bool hasContaminants = summary_.count(Summary::Section::Dropped, marks::contaminant("").what) > 0;
      throw EmptyInput(
          join(paths, ", "),
          std::string("no row has a usable intensity and passes the filters.") +
              (hasContaminants ? " To use those that are marked as contaminants, give -keep_contaminants." : ""));
    }
    for (const StatedRun& run : runs_) filteredRuns_.erase(run.name);
    for (const std::string& run : filteredRuns_)
      summary_.flag(run, "filtered_out", "has no row that passes the filters, and is left out.");
    return table;
  }

 private:
  void readFile(const std::string& path, const Progress& progress) {
    table::TableReader reader(path, measurementTable(acquisition_), summary_);
    const RowParser parser(reader, dialectOf(reader, acquisition_), maxQValue_, options_.keepsContaminants);
    startFile(parser);
    std::size_t count = 0;
    std::size_t kept = 0;
    reader.readInParallel([&](table::RowReader& rows) {
      return [&, batch = parser.parse(rows)] {
        count += batch.count;
        kept += batch.rows.size();
        consume(parser, batch);
        if (reader.shareRead() > 0)
          assembly_->expect(static_cast<std::size_t>(static_cast<double>(count) / reader.shareRead()));
        if (progress) progress(reader.shareRead());
      };
    });
    if (count == 0) throw EmptyInput(path, "the table has a header but no rows.");
    summary_.read("rows (" + std::string(parser.dialect().name) + ")", count);
    if (2 * kept < count)
      summary_.flag("", "left_out",
                    formatPercent(1 - static_cast<double>(kept) / static_cast<double>(count)) + " of the rows of " +
                        path + " are left out by its own marks and by the q-value limit.");
  }

  void startFile(const RowParser& parser) {
    peptides_.startFile(parser);
    descriptions_ = {};
    runOfDescription_.clear();
    runOfWideColumn_.clear();
    isOurs_ = parser.dialect().isOurs;
    if (!parser.dialect().note.empty()) summary_.result("intensities", std::string(parser.dialect().note));
    Dictionary seen;
    for (const WideColumn& column : parser.wideColumns()) {
      if (!seen.add(column.run + '\0' + column.channel).isNew)
        throw MalformedInput(parser.path(), "two columns of intensities are for " +
                                                inQuotes(trimmed(column.run + " " + column.channel)) +
                                                ". Remove or rename one.");
      const bool rowsNameIt = column.run.empty() && parser.has(Field::Run);
      runOfWideColumn_.push_back(rowsNameIt ? nullptr : &addRun({column.run.empty() ? parser.path() : column.run}));
    }
  }

  const StatedRun& addRun(StatedRun run) {
    run.index = identities_.add(run.name + '\0' + run.folder + '\0' + run.id).index;
    return runs_.emplace_back(std::move(run));
  }

  const StatedRun* runOf(const RowParser& parser, const RowBatch& batch, JoinedCells cells) {
    using enum Field;
    const auto [index, isNew] = descriptions_.add(batch[cells], cells.hash);
    if (!isNew) return runOfDescription_[index];
    const auto cell = [&](Field field) { return std::string(parser.cellOf(batch[cells], field)); };
    StatedRun run{cell(Run), cell(Folder), cell(FileId), cell(RunAlias)};
    for (const auto& [field, name] : {std::pair{Experiment, "Experiment"},
                                      {Condition, "Condition"},
                                      {BioReplicate, "BioReplicate"},
                                      {Replicate, "Replicate"},
                                      {Mixture, "Mixture"},
                                      {TechRepMixture, "TechRepMixture"},
                                      {Fraction, "Fraction"}}) {
      if (!cell(field).empty() && cell(field) != "Not Defined") run.factors.push_back({name, cell(field)});
    }
    return runOfDescription_.emplace_back(&addRun(std::move(run)));
  }

  void consume(const RowParser& parser, const RowBatch& batch) {
    summary_.merge(batch.summary);
    for (const std::string& run : batch.filteredRuns.texts()) filteredRuns_.insert(run);
    for (const std::string& proteins : batch.contaminated.texts()) peptides_.noteContaminated(proteins);
    const RowBatch::WideValue* wide = batch.wideValues.data();
    for (std::size_t r = 0; r < batch.rows.size(); ++r) {
      constexpr std::size_t rowsAhead = 8;
      const RowBatch::Row& later = batch.rows[std::min(r + rowsAhead, batch.rows.size() - 1)];
      peptides_.prefetch(later);
      descriptions_.prefetch(later.run.hash);
      const RowBatch::Row& row = batch.rows[r];
      Reading reading{row.values, &parser, parser.has(Field::Run) ? runOf(parser, batch, row.run) : nullptr};
      // Many tables have a row for every ion in every run, and an empty one says nothing of its peptide.
      const bool isEmpty = acquisition_ == Acquisition::LabelFree && parser.dialect().rows == RowKind::Signals &&
                           parser.wideColumns().empty() && !(reading.intensity > 0);
      if (!isEmpty) identify(reading, peptides_.of(batch, row));
      if (parser.wideColumns().empty()) assembly_->add(reading);
      for (std::size_t k = 0; k < parser.wideColumns().size(); ++k, ++wide) {
        Reading own = reading;
        if (runOfWideColumn_[k] != nullptr) own.run = runOfWideColumn_[k];
        if (!parser.wideColumns()[k].channel.empty()) own.channel = parser.wideColumns()[k].channel;
        own.sample = parser.wideColumns()[k].sample;
        std::tie(own.intensity, own.rt, own.mz) = std::tie(wide->intensity, wide->rt, wide->mz);
        assembly_->add(own);
      }
    }
  }

  void identify(Reading& reading, const PeptideCatalog::Entry& entry) const {
    reading.peptide = entry.peptide;
    if (!reading.channel.empty() || acquisition_ == Acquisition::Isobaric) return;
    reading.channel = entry.label;
    const bool sequenceTells = acquisition_ == Acquisition::Targeted && entry.label.empty() &&
                               (reading.table->dialect().acquisition == Acquisition::LabelFree ||
                                (entry.isHeavy && !reading.table->has(Field::Label)));
    if (sequenceTells) reading.channel = entry.isHeavy ? "heavy" : "light";
  }

  /// A few pairs are spiked standards. Many are SILAC, whose channels are different samples.
  void checkForPairs(const std::string& path, bool wantsPairs) {
    constexpr double many = 0.1;
    const double share = peptides_.pairedShare();
    if (share > many && (!isOurs_ || wantsPairs)) throw LabelledInput(path);
    if (share > 0)
      summary_.warn(formatPercent(share) +
                    " of the peptides occur both light and heavy. Both forms count for their protein. For their "
                    "ratios, use InteQuan.");
  }

  Acquisition acquisition_;
  double maxQValue_;
  TableOptions options_;
  Summary& summary_;
  std::deque<StatedRun> runs_;
  std::unique_ptr<TableAssembly> assembly_;
  PeptideCatalog peptides_;
  Dictionary identities_;
  Dictionary descriptions_;
  std::vector<const StatedRun*> runOfDescription_;
  std::vector<const StatedRun*> runOfWideColumn_;
  std::set<std::string> filteredRuns_;
  bool isOurs_ = false;
};

}  // namespace

IonTable readLongTables(const std::vector<std::string>& paths, Acquisition acquisition,
                        const IdentificationFilter& filter, Summary& summary, const Progress& progress,
                        TableOptions options) {
  // A targeted method can take label-free ions as its transitions. Whether a table has labels shows only in its rows.
  if (Summary trial;
      acquisition == Acquisition::Targeted && !paths.empty() &&
      dialectOf(table::TableReader(paths.front(), measurementTable(acquisition), trial), acquisition).acquisition ==
          Acquisition::LabelFree) {
    try {
      trial = {};
      IonTable table =
          StudyReader(Acquisition::LabelFree, filter.maxQValue, options, trial).read(paths, true, progress);
      summary.merge(trial);
      return table;
    } catch (const LabelledInput&) {
      summary.result("labels", "light and heavy signals of one precursor are its transition");
    }
  }
  return StudyReader(acquisition, filter.maxQValue, options, summary).read(paths, false, progress);
}

}  // namespace preciquant::exports
