#include "preciquant/formats/stored/ClassifierFile.h"

#include "StoredFile.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"

namespace preciquant::stored {

Classifier readClassifier(const std::string& path, Summary& summary) {
  StoredFileReader file(path, "model", Classifier::formatVersion, "weight",
                        {"kind", "positive", "negative", "intercept", "terms"}, summary, "fingerprint");
  const std::string kind = file.text("kind");
  if (kind != "logistic" && kind != "sum_difference")
    throw MalformedInput(path, "the setting 'kind' must be 'sum_difference' or 'logistic'.");
  Classifier classifier{kind == "logistic" ? Classifier::Kind::Logistic : Classifier::Kind::SumDifference,
                        file.text("positive"),
                        file.text("negative"),
                        file.number("intercept", missing),
                        {}};
  if (isMissing(classifier.intercept) || classifier.positive.empty())
    throw MalformedInput(path, "the settings 'intercept' and 'positive' are required.");
  table::TableReader& table = file.table();
  const std::size_t protein = table.require("protein");
  const std::size_t weight = table.require("weight");
  const std::size_t centre = table.require("centre");
  const auto lowest = table.find("lowest");
  const auto highest = table.find("highest");
  while (table.next()) {
    if (table.section() > 0) {
      classifier.fingerprints.emplace_back(table.text(table.require("fingerprint")));
      continue;
    }
    const Classifier::Term& term = classifier.terms.emplace_back(
        Classifier::Term{std::string(table.text(protein)), table.number(weight), table.number(centre),
                         table.number(lowest), table.number(highest)});
    if (!std::isfinite(term.weight + term.centre) || term.centre <= 0)
      table.fail("a term needs a finite weight and a positive centre.");
  }
  const auto count = static_cast<double>(classifier.terms.size());
  if (count == 0 || file.number("terms", count) != count)
    throw MalformedInput(path, "the model has other than its stated number of terms. Is the file truncated?");
  return classifier;
}

void writeClassifier(io::OutputFile& file, const Classifier& classifier, const ProcessingRecord& record) {
  writeSettings(file, "model", Classifier::formatVersion, record,
                {{"kind", classifier.kind == Classifier::Kind::Logistic ? "logistic" : "sum_difference"},
                 {"positive", classifier.positive},
                 {"negative", classifier.negative},
                 {"intercept", formatNumber(classifier.intercept)},
                 {"terms", std::to_string(classifier.terms.size())}});
  table::TableWriter writer(file, {"protein", "weight", "centre", "lowest", "highest"});
  for (const Classifier::Term& term : classifier.terms)
    writer.row(term.protein, term.weight, term.centre, term.lowest, term.highest);
  if (classifier.fingerprints.empty()) return;
  file.write("\n");
  table::TableWriter hashes(file, {"fingerprint"});
  for (const std::string& fingerprint : classifier.fingerprints) hashes.row(fingerprint);
}

}  // namespace preciquant::stored
