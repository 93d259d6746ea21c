#include "ProteoProfileDetector/Figures.h"
#include "preciquant/app/openms/SpectrumTools.h"
#include "preciquant/app/openms/ToppTool.h"
#include "preciquant/formats/maps/FeatureXmlWriter.h"
#include "preciquant/formats/spectra/Spectra.h"
#include "preciquant/methods/detection/Detection.h"

namespace preciquant {
namespace {

class ProteoProfileDetector final : public openms::ToppTool {
 public:
  [[nodiscard]] cli::ToolInfo info() const override {
    return {"ProteoProfileDetector", "Finds peptide features in mzML or mzXML.",
            "Quantitation",          {cli::citations::proteoProfile()},
            {"Quantitation"},        "-in run.mzML -out run.featureXML"};
  }

  void declare(cli::OptionList& options) override {
    options.input("in", in_, {"mzML", "mzXML"}, "One run, centroided or profile").required();
    options.output("out", out_, "featureXML", "The features, with hulls, charge, apex time, width and score");
    options.number("mz_tolerance", options_.ppm, "Of a track from scan to scan, and of its isotopes, in ppm");
    options.number("min_scans", options_.leastScans, "Scans that a track needs");
    options.number("max_gaps", options_.mostGaps, "Consecutive scans that a track may miss");
    options.number("min_charge", options_.lowestCharge, "Lowest charge");
    options.number("max_charge", options_.highestCharge, "Highest charge");
    options.number("min_score", options_.leastScore,
                   "A feature's score must be above this. 0 is a perfect isotope pattern");
    options.number("min_intensity", options_.leastIntensity, "Weaker peaks are ignored").advanced();
    options
        .number("min_overlap", options_.leastOverlap,
                "Isotope tracks must overlap by more than this share of the shorter")
        .advanced();
    options.number("max_peak_length", options_.longestPeak, "A longer track is cut at its lowest point, in seconds")
        .advanced();
    options
        .choice("spectrum_type", options_.scanKind,
                {{"auto", Scan::Kind::Unknown}, {"centroid", Scan::Kind::Centroid}, {"profile", Scan::Kind::Profile}},
                "auto goes by the file, or else by the spacing of the points")
        .advanced();
    options
        .text("run_name", runName_, "name",
              "The run's name in the output. By default the raw file that the input names")
        .advanced();
  }

  void run(cli::Job& job) override {
    maps::FeatureXmlWriter features;
    std::vector<FeatureMark> marks;
    std::size_t singlyCharged = 0;
    std::size_t others = 0;
    detection::Detector detector(options_, openms::averagineProfiles(), [&](const DetectedFeature& feature) {
      if (out_) features.add(feature);
      ++(feature.charge == 1 ? singlyCharged : others);
      if (job.report) marks.push_back({feature.rt, feature.mz, feature.width, feature.score, feature.charge});
    });
    const spectra::ScanHandlers handlers{[&](Scan scan) { return detection::pickPeaks(std::move(scan), options_); },
                                         [&](const Scan& peaks) { detector.add(peaks); }, openms::decodeNumpress,
                                         job.progress("Detecting")};
    const std::string named = spectra::readScans(in_, handlers, job.summary);
    job.summary.merge(detector.finish());

    if (singlyCharged > others)
      job.summary.flag("", "singly_charged", "Most features have a single charge, which is unusual for peptides.");
    if (job.report) reportFeatures(marks, options_, *job.report);
    if (out_) features.write(*out_, runName_.empty() ? named : runName_, job.record);
  }

  std::string in_;
  std::string runName_;
  cli::Output out_;
  detection::DetectionOptions options_;
};

}  // namespace
}  // namespace preciquant

int main(int argc, const char** argv) { return preciquant::ProteoProfileDetector().main(argc, argv); }
