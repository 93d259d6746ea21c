#include "preciquant/methods/proteoprofile/Curate.h"

#include "preciquant/core/base/Error.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::proteoprofile {
namespace {

class Curator {
 public:
  Curator(const std::string& source, const Layout& layout, FeatureSet& set, Clustering& clustering)
      : source_(source), layout_(layout), set_(set), clustering_(clustering) {}

  void apply(const Decision& decision) {
    decision_ = &decision;
    switch (decision.action) {
      case Decision::Action::DropCluster: {
        Cluster& cluster = clustering_.clusters[namedCluster()];
        cluster = {cluster.id, noIndex, true};
        break;
      }
      case Decision::Action::RemoveFeature: isolate(namedFeature()); break;
      case Decision::Action::MoveFeature: move(namedFeature(), clusterById()); break;
      case Decision::Action::SetIdentification: setIdentification(namedCluster()); break;
      case Decision::Action::ExcludePeptide: excludePeptide(); break;
    }
  }

  void removeEmptyClusters() {
    std::vector<IonIndex> newIndex(clustering_.clusters.size(), noIndex);
    for (const IonIndex cluster : clustering_.clusterOfFeature) newIndex[cluster] = 0;
    IonIndex count = 0;
    for (std::size_t old = 0; old < newIndex.size(); ++old) {
      if (newIndex[old] == noIndex) continue;
      newIndex[old] = count;
      clustering_.clusters[count++] = clustering_.clusters[old];
    }
    clustering_.clusters.resize(count);
    for (IonIndex& cluster : clustering_.clusterOfFeature) cluster = newIndex[cluster];
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw IncompatibleInput(source_ + ", line " + std::to_string(decision_->line) + ": " + cause);
  }

  [[nodiscard]] MeasurementIndex namedFeature() const {
    if (!decision_->feature || decision_->run.empty()) fail("this action needs the columns 'run' and 'feature'.");
    const auto run = std::ranges::find(set_.columns, runStem(decision_->run), &Column::run) - set_.columns.begin();
    if (run == std::ssize(set_.columns)) fail("there is no run " + inQuotes(decision_->run) + ".");
    for (MeasurementIndex f = set_.first[run]; f < set_.first[run + 1]; ++f) {
      if (set_.features.featureId[f] == *decision_->feature) return f;
    }
    fail("run " + inQuotes(decision_->run) + " has no feature f_" + std::to_string(*decision_->feature) + ".");
  }

  [[nodiscard]] IonIndex clusterById() const {
    if (!decision_->cluster) fail("this action needs the column 'cluster'.");
    const auto found = std::ranges::find(clustering_.clusters, *decision_->cluster, &Cluster::id);
    if (found == clustering_.clusters.end())
      fail("there is no cluster e_" + std::to_string(*decision_->cluster) + ". Were the inputs or options different?");
    return toIndex(found - clustering_.clusters.begin());
  }

  [[nodiscard]] IonIndex namedCluster() const {
    return decision_->cluster || !decision_->feature ? clusterById() : clustering_.clusterOfFeature[namedFeature()];
  }

  void isolate(MeasurementIndex feature) {
    // The strongest feature gave the cluster its id, which stays with the cluster.
    std::uint64_t id = clustering_.clusters[clustering_.clusterOfFeature[feature]].id;
    while (std::ranges::find(clustering_.clusters, id, &Cluster::id) != clustering_.clusters.end()) ++id;
    clustering_.clusterOfFeature[feature] = toIndex(clustering_.clusters.size());
    clustering_.transferQValue[feature] = NAN;
    clustering_.clusters.push_back({id});
  }

  void move(MeasurementIndex feature, IonIndex target) {
    const std::vector<ColumnIndex>& column = set_.features.column;
    for (MeasurementIndex member = 0; member < column.size(); ++member) {
      if (clustering_.clusterOfFeature[member] != target || member == feature) continue;
      if (layout_.fractionOfColumn[column[member]] != layout_.fractionOfColumn[column[feature]])
        fail("the feature and the cluster are in different fractions.");
      if (column[member] != column[feature]) continue;
      isolate(member);
      clustering_.summary.changed("features displaced by a moved one", 1);
    }
    clustering_.clusterOfFeature[feature] = target;
    clustering_.transferQValue[feature] = NAN;
  }

  void setIdentification(IonIndex cluster) {
    Identifications& identifications = set_.identifications;
    PeptideIndex& peptide = clustering_.clusters[cluster].peptide;
    peptide = noIndex;
    if (decision_->sequence.empty()) return;
    if (!Sequence::parse(decision_->sequence)) fail(inQuotes(decision_->sequence) + " is not a peptide sequence.");
    std::vector<ProteinIndex> proteins;
    for (const std::string& accession : decision_->proteins) proteins.push_back(identifications.addProtein(accession));
    peptide = identifications.addPeptide(decision_->sequence, proteins);
    if (identifications.peptides[peptide].proteins.empty())
      fail("the search results do not have this peptide, so give its protein.");
  }

  /// A plain sequence stands for all its modified forms.
  void excludePeptide() {
    bool found = false;
    for (Cluster& cluster : clustering_.clusters) {
      if (cluster.peptide == noIndex) continue;
      const std::string& sequence = set_.identifications.peptides[cluster.peptide].sequence;
      if (sequence != decision_->sequence && unmodified(sequence) != decision_->sequence) continue;
      cluster.peptide = noIndex;
      found = true;
    }
    if (!found) fail("no cluster has the peptide " + inQuotes(decision_->sequence) + ".");
  }

  const std::string& source_;
  const Layout& layout_;
  FeatureSet& set_;
  Clustering& clustering_;
  const Decision* decision_ = nullptr;
};

}  // namespace

void curate(const Curation& curation, const Layout& layout, FeatureSet& features, Clustering& clustering) {
  if (curation.decisions.empty()) return;
  Curator curator(curation.source, layout, features, clustering);
  for (const Decision& decision : curation.decisions) curator.apply(decision);
  curator.removeEmptyClusters();
  clustering.summary.changed("decisions of the curation file", curation.decisions.size());
}

}  // namespace preciquant::proteoprofile
