#include <QUrl>

#include <map>
#include <set>

#include "preciquant/core/model/Masses.h"
#include "preciquant/core/model/Sequence.h"
#include "preciquant/core/stats/Descriptive.h"
#include "preciquant/formats/io/OrderedWriting.h"
#include "preciquant/formats/mztab/MzTab.h"

namespace preciquant::mztab {
namespace {

constexpr std::size_t linesPerBlock = 128;

std::string indexed(std::string_view name, std::size_t index) {
  return std::string(name) + "[" + std::to_string(index + 1) + "]";
}

std::string references(std::string_view name, std::span<const std::uint32_t> targets) {
  std::vector<std::string> parts;
  for (const std::uint32_t target : targets) parts.push_back(indexed(name, target));
  return join(parts, ",");
}

/// Commas and brackets would end a parameter's field.
std::string parameterField(std::string_view text) {
  if (text.empty()) return {};
  const std::string field = toMzTabText(text);
  return field.find_first_of(",[]") == std::string::npos ? field : '"' + field + '"';
}

std::string userParameter(std::string_view name, std::string_view value = {}) {
  return "[, , " + parameterField(name) + ", " + parameterField(value) + "]";
}

std::string fileUri(std::string path) {
  if (contains(path, "://")) return toMzTabText(path, " ");
  std::ranges::replace(path, '\\', '/');
  const std::string encoded = QUrl::toPercentEncoding(QString::fromStdString(path), "/:").toStdString();
  return (path.starts_with('/') ? "file://" : "file:///") + encoded;
}

void appendCell(std::string& line, double number) {
  line += '\t';
  if (std::isfinite(number)) {
    appendNumber(line, number);
  } else {
    line += "null";
  }
}

class MzTabWriter {
 public:
  MzTabWriter(io::OutputFile& file, const MzTabContent& content)
      : file_(file),
        content_(content),
        assaysOfVariable_(content.studyVariables.names.size(), content.studyVariables.ofAssay) {}

  void write() {
    describeModifications();
    writeGeneralMetadata();
    writeDesignMetadata();
    writeProteins();
    writePeptides();
  }

 private:
  void metadata(const std::string& key, const std::string& value) { file_.write("MTD\t" + key + '\t' + value + '\n'); }

  [[nodiscard]] bool hasPeptides() const { return content_.peptides != nullptr && !content_.peptides->rows.empty(); }

  /// Of the common modifications, if the mass has the decimals to tell which it is.
  static std::string nameOfMass(double mass) {
    const double tolerance = mass == std::round(mass)                               ? 0.5
                             : std::abs(mass * 100 - std::round(mass * 100)) < 1e-6 ? 0.006
                                                                                    : 0.0007;
    const auto fits = [&](const KnownModification& known) { return std::abs(known.mass - mass) < tolerance; };
    const auto all = commonModifications();
    return std::ranges::count_if(all, fits) == 1 ? "UniMod:" + std::to_string(std::ranges::find_if(all, fits)->unimod)
                                                 : "";
  }

  /// Returns the modification's accession, and notes it for the metadata.
  std::string accessionOf(const Modification& modification) {
    const std::string name = modification.name.empty() ? nameOfMass(modification.massShift) : modification.name;
    const auto known = name.empty() || !content_.unimod ? std::nullopt : content_.unimod(name);
    std::string accession = "CHEMMOD:0";  // The format has no way to give a name alone.
    std::string parameter = "[MS, MS:1001460, unknown modification, " + parameterField(modification.name) + "]";
    if (known) {
      accession = "UNIMOD:" + std::to_string(known->accession);
      parameter = "[UNIMOD, " + accession + ", " + parameterField(known->name) + ", ]";
    } else if (modification.name.empty()) {
      accession = (modification.massShift < 0 ? "CHEMMOD:" : "CHEMMOD:+") + formatNumber(modification.massShift);
      parameter = "[CHEMMOD, " + accession + ", unknown modification, ]";  // jmzTab refuses a parameter with no name.
    }
    modificationsSeen_.insert(parameter);
    return accession;
  }

  void describeModifications() {
    if (!hasPeptides()) return;
    for (const PeptideRow& row : content_.peptides->rows) {
      const auto sequence = Sequence::parse(row.sequence);
      std::vector<std::string> sites;
      for (const Modification& modification : sequence ? sequence->modifications : std::vector<Modification>()) {
        sites.push_back(std::to_string(modification.position) + "-" + accessionOf(modification));
      }
      sequenceCells_.push_back(toMzTabText(sequence ? sequence->residues : row.sequence));
      modificationCells_.push_back(sites.empty() ? "null" : join(sites, ","));
    }
  }

  void writeGeneralMetadata() {
    static const std::map<QuantificationMethod, std::string> methods{
        {QuantificationMethod::LabelFree, "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]"},
        {QuantificationMethod::Itraq, "[MS, MS:1001837, iTRAQ quantitation analysis, ]"},
        {QuantificationMethod::Tmt, "[MS, MS:1002010, TMT quantitation analysis, ]"},
        {QuantificationMethod::Labelled, "[MS, MS:1002009, isobaric label quantitation analysis, ]"},
        {QuantificationMethod::Srm, "[MS, MS:1001838, SRM quantitation analysis, ]"}};
    const std::string unit = "[PRIDE, PRIDE:0000393, Relative quantification unit, ]";
    const ProcessingRecord& record = *content_.record;
    metadata("mzTab-version", "1.0.0");
    metadata("mzTab-mode", "Summary");
    metadata("mzTab-type", "Quantification");
    metadata("description", toMzTabText(content_.description));
    metadata("software[1]", userParameter("PreciQuant " + record.tool, record.version));
    for (std::size_t i = 0; i < record.options.size(); ++i) {
      metadata(indexed("software[1]-setting", i), toMzTabText(record.options[i].name + " = " + record.options[i].text));
    }
    metadata("protein_search_engine_score[1]", "[MS, MS:1001153, search engine specific score, ]");
    if (hasPeptides()) metadata("peptide_search_engine_score[1]", "[MS, MS:1002354, PSM-level q-value, ]");
    std::size_t count = 0;
    for (const Citation& citation : record.citations) {
      if (!citation.doi.empty()) metadata(indexed("publication", count++), "doi:" + citation.doi);
    }
    // Results do not say which modifications the search took as fixed, so all that occur are listed as variable.
    metadata("fixed_mod[1]", "[MS, MS:1002453, No fixed modifications searched, ]");
    if (modificationsSeen_.empty()) modificationsSeen_.insert("[MS, MS:1002454, No variable modifications searched, ]");
    count = 0;
    for (const std::string& parameter : modificationsSeen_) metadata(indexed("variable_mod", count++), parameter);
    metadata("quantification_method", methods.at(content_.method));
    metadata("protein-quantification_unit", unit);
    if (hasPeptides()) metadata("peptide-quantification_unit", unit);
  }

  [[nodiscard]] std::string reagentOf(const Assay& assay) const {
    if (content_.method == QuantificationMethod::Labelled) return userParameter("label " + std::to_string(assay.label));
    if (!reporterName(assay.channel)) return "[MS, MS:1002038, unlabeled sample, ]";
    return userParameter((content_.method == QuantificationMethod::Itraq ? "iTRAQ reagent " : "TMT reagent ") +
                         assay.channel);
  }

  void writeDesignMetadata() {
    const std::vector<Assay>& assays = content_.assays->assays;
    for (std::size_t r = 0; r < content_.runs.paths.size(); ++r) {
      metadata(indexed("ms_run", r) + "-location", fileUri(content_.runs.paths[r]));
    }
    const std::vector<NamedText>& factors = content_.record->factors;
    for (std::size_t i = 0; i < factors.size(); ++i)
      metadata(indexed("custom", i), userParameter(factors[i].name, factors[i].text));
    for (std::size_t a = 0; a < assays.size(); ++a)
      metadata(indexed("sample", a) + "-description", toMzTabText(assays[a].name));
    for (std::size_t a = 0; a < assays.size(); ++a) {
      const std::string assay = indexed("assay", a);
      metadata(assay + "-quantification_reagent", reagentOf(assays[a]));
      metadata(assay + "-sample_ref", indexed("sample", a));
      metadata(assay + "-ms_run_ref", references("ms_run", content_.runs.ofAssay[a]));
    }
    for (std::size_t v = 0; v < assaysOfVariable_.size(); ++v) {
      metadata(indexed("study_variable", v) + "-assay_refs", references("assay", assaysOfVariable_[v]));
      metadata(indexed("study_variable", v) + "-description", toMzTabText(content_.studyVariables.names[v]));
    }
  }

  [[nodiscard]] std::string abundanceHeader(const std::string& section) const {
    std::string header;
    for (std::size_t a = 0; a < content_.assays->size(); ++a) header += '\t' + indexed(section + "_abundance_assay", a);
    for (std::size_t v = 0; v < assaysOfVariable_.size(); ++v) {
      for (const char* statistic : {"", "stdev_", "std_error_"}) {
        header += '\t' + indexed(section + "_abundance_" + statistic + "study_variable", v);
      }
    }
    return header;
  }

  void appendAbundances(std::string& line, const AbundanceMatrix& values, std::size_t row) const {
    for (const double value : values.row(row)) appendCell(line, value);
    std::vector<double> replicates;
    for (std::size_t v = 0; v < assaysOfVariable_.size(); ++v) {
      replicates.clear();
      for (const AssayIndex assay : assaysOfVariable_[v]) replicates.push_back(values(row, assay));
      const double sd = stats::standardDeviation(replicates);
      appendCell(line, stats::mean(replicates));
      appendCell(line, sd);
      appendCell(line, sd / std::sqrt(static_cast<double>(stats::countKnown(replicates))));
    }
  }

  /// An export may have the groups "A" and "A;B". An accession must be unique, so the second then keeps its whole name.
  [[nodiscard]] std::string_view leaderOf(std::string_view group) const {
    const std::string_view first = group.substr(0, group.find(';'));
    const auto found = groupsOfLeader_.find(first);
    return found != groupsOfLeader_.end() && found->second > 1 ? group : first;
  }

  void appendProtein(std::size_t row, std::string& line) const {
    const ProteinMatrix& proteins = *content_.proteins;
    const std::string_view name = proteins.proteins[row];
    const std::string_view leader = leaderOf(name);
    std::vector<std::string> members;
    for (const std::string_view member : split(name.substr(leader.size()), ";"))
      members.push_back(toMzTabText(member, ","));
    const Description description = proteins.descriptions.of(name);
    line += "PRT\t" + toMzTabText(leader) + '\t' + toMzTabText(description.text) +
            "\tnull\tnull\tnull\tnull\tnull\tnull\t" + (members.empty() ? "null" : join(members, ",")) + "\tnull\tnull";
    appendAbundances(line, proteins.values, row);
    if (!proteins.peptideCounts.empty()) appendCell(line, proteins.peptideCounts[row]);
    for (const ProteinColumn& column : content_.proteinColumns) line += '\t' + toMzTabText(column.cells[row]);
    for (const AssayColumns& columns : content_.assayColumns) {
      for (const double value : columns.values->row(row)) appendCell(line, value);
    }
    if (!proteins.descriptions.empty()) line += '\t' + toMzTabText(description.gene);
    line += '\n';
  }

  void writeProteins() {
    for (const std::string& name : content_.proteins->proteins) ++groupsOfLeader_[name.substr(0, name.find(';'))];
    std::string header =
        "\nPRH\taccession\tdescription\ttaxid\tspecies\tdatabase\tdatabase_version\tsearch_engine"
        "\tbest_search_engine_score[1]\tambiguity_members\tmodifications\tprotein_coverage" +
        abundanceHeader("protein");
    if (!content_.proteins->peptideCounts.empty()) header += "\topt_global_unique_peptides";
    for (const ProteinColumn& column : content_.proteinColumns) header += "\topt_global_" + column.name;
    for (const AssayColumns& columns : content_.assayColumns) {
      for (std::size_t a = 0; a < content_.assays->size(); ++a)
        header += '\t' + indexed("opt_assay", a) + "_" + columns.name;
    }
    if (!content_.proteins->descriptions.empty()) header += "\topt_global_gene";
    file_.write(header + '\n');
    io::writeInOrder(file_, content_.proteins->proteins.size(), linesPerBlock,
                     [&](std::size_t row, std::string& line) { appendProtein(row, line); });
  }

  void writePeptides() {
    if (!hasPeptides()) return;
    file_.write(
        "\nPEH\tsequence\taccession\tunique\tdatabase\tdatabase_version\tsearch_engine\tbest_search_engine_score[1]"
        "\tmodifications\tretention_time\tretention_time_window\tcharge\tmass_to_charge\tspectra_ref" +
        abundanceHeader("peptide") + "\topt_global_modified_sequence\n");
    io::writeInOrder(file_, content_.peptides->rows.size(), linesPerBlock, [&](std::size_t row, std::string& line) {
      const PeptideRow& peptide = content_.peptides->rows[row];
      line += "PEP\t" + sequenceCells_[row] + '\t' + toMzTabText(leaderOf(peptide.protein)) +
              (peptide.group == noIndex ? "\t0" : "\t1") + "\tnull\tnull\tnull";
      appendCell(line, peptide.qValue);
      line += '\t' + modificationCells_[row];
      appendCell(line, peptide.rt);
      line += "\tnull";
      appendCell(line, peptide.charge == 0 ? missing : peptide.charge);
      appendCell(line, peptide.mz);
      line += "\tnull";
      appendAbundances(line, content_.peptides->values, row);
      line += '\t' + toMzTabText(peptide.sequence) + '\n';
    });
  }

  io::OutputFile& file_;
  const MzTabContent& content_;
  Buckets assaysOfVariable_;
  std::set<std::string> modificationsSeen_;
  TextMap<int> groupsOfLeader_;
  std::vector<std::string> sequenceCells_;
  std::vector<std::string> modificationCells_;
};

}  // namespace

QuantificationMethod quantificationMethodOf(const AssayTable& assays) {
  for (const Assay& assay : assays.assays) {
    if (const auto reporter = reporterName(assay.channel))
      return *reporter < "126" ? QuantificationMethod::Itraq : QuantificationMethod::Tmt;
  }
  const bool hasLabels = std::ranges::any_of(assays.assays, [](const Assay& assay) { return assay.label > 1; });
  return hasLabels ? QuantificationMethod::Labelled : QuantificationMethod::LabelFree;
}

MzTabRuns MzTabRuns::of(const Design& design, const AssayTable& assays) {
  std::map<std::pair<int, int>, AssayIndex> assayOfKey;
  for (AssayIndex a = 0; a < assays.size(); ++a)
    assayOfKey[{assays.assays[a].fractionGroup, assays.assays[a].label}] = a;
  std::vector<Column> columns;
  Layout layout{assays, {}, {}};
  for (const DesignRow& row : design.rows()) {
    const auto found = assayOfKey.find({row.fractionGroup, row.label});
    columns.push_back({row.path, row.path});
    layout.assayOfColumn.push_back(found == assayOfKey.end() ? noIndex : found->second);
    layout.fractionOfColumn.push_back(row.fraction);
  }
  return of(columns, layout);
}

MzTabRuns MzTabRuns::of(const std::vector<Column>& columns, const Layout& layout) {
  MzTabRuns runs{{}, std::vector<std::vector<std::uint32_t>>(layout.assays.size())};
  Dictionary names;
  for (const ColumnIndex c : orderBy(columns.size(), [&](ColumnIndex i) {
         return std::pair(layout.assayOfColumn[i], layout.fractionOfColumn[i]);
       })) {
    if (layout.assayOfColumn[c] == noIndex) continue;
    const auto [run, isNew] = names.add(columns[c].run);
    if (isNew) runs.paths.push_back(columns[c].path.empty() ? columns[c].run : columns[c].path);
    runs.ofAssay[layout.assayOfColumn[c]].push_back(run);
  }
  return runs;
}

void writeMzTab(io::OutputFile& file, const MzTabContent& content) { MzTabWriter(file, content).write(); }

}  // namespace preciquant::mztab
