#include <algorithm>

#include "preciquant/app/openms/SpectrumTools.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/app/report/Plots.h"
#include "preciquant/core/base/Error.h"
#include "preciquant/core/base/Text.h"
#include "preciquant/formats/spectra/RunNames.h"
#include "preciquant/formats/spectra/Spectra.h"
#include "preciquant/formats/spectra/SpectrumStore.h"
#include "preciquant/formats/stored/TargetFile.h"
#include "preciquant/methods/clustering/SpectrumClusters.h"
#include "preciquant/methods/detection/Detection.h"

namespace preciquant {
namespace {

class SpectrumClusterer final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"SpectrumClusterer", "Cleans MS2 spectra and clusters them across runs, so that a cohort is searched once.",
            "Quantitation",      {cli::citations::lyutvinskiy()},
            {"Data filtering"},  "-in *.mzML -out clustered.mzML -out_members members.tsv"};
  }

  void declare(cli::OptionList& options) override {
    options.input("in", in_, {"mzML"}, "One file a run, with its MS2 spectra").required();
    options.output("out", mzMl_, "mzML", "The strongest spectrum of each cluster, for a search engine");
    options.output("out_mgf", mgf_, "mgf", "The same as MGF");
    options.output("out_members", membersOut_, "tsv", "Each spectrum's run and cluster, for IonExtractor's -members");
    options.number("mz_tolerance", options_.precursorPpm, "Between the precursors of two spectra, in ppm");
    options.number("fragment_tolerance", options_.fragmentTolerance, "Between two fragment peaks, in m/z");
    options.number("min_shared_peaks", options_.leastShared,
                   "Of its 20 strongest peaks, so many must a spectrum share with a member");
    options.number("max_peaks", options_.mostPeaks, "The strongest peaks that a spectrum keeps").advanced();
  }

  void run(cli::Job& job) override {
    options_.validate();
    const std::vector<Column> runs = spectra::columnsOf(in_);
    const Progress progress = job.progress("Reading");
    for (std::size_t f = 0; f < in_.size(); ++f)
      read(in_[f], runs[f].run, partOf(progress, f, in_.size()), job.summary);
    if (members_.empty()) throw EmptyInput(join(in_, ", "), "there are no MS2 spectra with peaks and a precursor.");

    const std::vector<std::uint32_t> strongest = clustering::clusterSpectra(fingerprints_, options_);
    std::vector<std::uint32_t> chosen = indices(members_.size());
    std::erase_if(chosen, [&](std::uint32_t k) { return strongest[k] != k; });
    std::ranges::stable_sort(chosen, {}, [&](std::uint32_t k) { return members_[k].rt; });
    for (std::size_t c = 0; c < chosen.size(); ++c) members_[chosen[c]].cluster = toIndex(c + 1);
    std::vector<double> sizes(chosen.size());
    for (std::size_t k = 0; k < members_.size(); ++k) {
      members_[k].cluster = members_[strongest[k]].cluster;
      members_[k].isRepresentative = strongest[k] == k;
      ++sizes[members_[k].cluster - 1];
    }
    job.summary.read("runs", runs.size());
    job.summary.result("spectra to search", std::to_string(chosen.size()) + " of " + std::to_string(members_.size()));

    if (mzMl_) store_.writeMzMl(*mzMl_, chosen, job.record);
    if (mgf_) store_.writeMgf(*mgf_, chosen);
    if (membersOut_) stored::writeMembers(*membersOut_, members_, job.record);
    if (job.report) reportClusters(sizes, *job.report);
  }

 private:
  void read(const std::string& file, const std::string& run, Progress progress, Summary& summary) {
    const auto clean = [&](Scan scan) {
      return clustering::cleanSpectrum(detection::pickPeaks(std::move(scan), {}), options_);
    };
    const auto keep = [&](const Scan& spectrum) {
      if (spectrum.mz.empty() || !(spectrum.precursorMz > 0)) {
        summary.dropped("MS2 spectra with no peaks or no precursor", 1);
        return;
      }
      if (mzMl_ || mgf_) store_.add(spectrum);
      fingerprints_.push_back(clustering::Fingerprint::of(spectrum));
      members_.push_back({run, spectrum.id, spectrum.rt, spectrum.precursorMz, spectrum.precursorCharge});
    };
    spectra::readScans(file, {clean, keep, openms::decodeNumpress, std::move(progress), 2}, summary);
  }

  void reportClusters(const std::vector<double>& sizes, report::Report& page) const {
    constexpr std::size_t bars = 20;
    page.methods = "Each MS2 spectrum was reduced to its " + std::to_string(options_.mostPeaks) +
                   " strongest peaks. Spectra with precursors within " + formatNumber(options_.precursorPpm) +
                   " ppm were clustered across runs if they shared " + std::to_string(options_.leastShared) +
                   " of their 20 strongest peaks, and the strongest spectrum of each cluster was searched.";
    page.figures.push_back({"Sizes of the clusters",
                            "A cluster of one spectrum saves no search. The last bar holds all larger clusters.",
                            {"Spectra in a cluster"},
                            {"Clusters"},
                            {{"", {report::histogram("", sizes, 0.5, bars + 0.5, bars)}}}});
  }

  std::vector<std::string> in_;
  cli::Output mzMl_;
  cli::Output mgf_;
  cli::Output membersOut_;
  clustering::SpectrumOptions options_;

  spectra::SpectrumStore store_;
  std::vector<clustering::Fingerprint> fingerprints_;
  std::vector<ClusterMember> members_;
};

}  // namespace

}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::SpectrumClusterer().main(argc, argv); }
