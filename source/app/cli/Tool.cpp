#include "preciquant/app/cli/Tool.h"

#include <chrono>
#include <iostream>
#include <memory>

namespace preciquant::cli {

Progress Job::progress(std::string step) const {
  if (!showsProgress) return {};
  using Clock = std::chrono::steady_clock;
  return [step = std::move(step), last = std::make_shared<Clock::time_point>(Clock::now())](double share) {
    if (Clock::now() - *last < std::chrono::seconds(3)) return;
    *last = Clock::now();
    std::cout << step << ": " << static_cast<int>(100 * share) << '%' << std::endl;
  };
}

std::string version() { return PRECIQUANT_VERSION; }

Citation citations::lyutvinskiy() {
  return {"Lyutvinskiy Y, Yang H, Rutishauser D, Zubarev RA",
          "In silico instrumental response correction improves precision of label-free proteomics and accuracy of "
          "proteomics-based predictive models",
          "Mol Cell Proteomics 2013; 12: 2324-2331", "10.1074/mcp.O112.023804"};
}

Citation citations::proteoProfile() {
  return {"IRIC Proteomic Platform", "ProteoProfile: technical documentation", "IRIC", ""};
}

Citation citations::herbrich() {
  return {"Herbrich SM, Cole RN, West KP, et al.",
          "Statistical inference from multiple iTRAQ experiments without using common reference standards",
          "J Proteome Res 2013; 12: 594-604", "10.1021/pr300624g"};
}

Citation citations::li() {
  return {"Li XJ, Lee LW, Hayward C, et al.",
          "An integrated quantification method to increase the precision, robustness, and resolution of protein "
          "measurement in human plasma samples",
          "Clin Proteomics 2015; 12: 3", "10.1186/1559-0275-12-3"};
}

Citation citations::smyth() {
  return {"Smyth GK",
          "Linear models and empirical Bayes methods for assessing differential expression in microarray experiments",
          "Stat Appl Genet Mol Biol 2004; 3: 3", "10.2202/1544-6115.1027"};
}

}  // namespace preciquant::cli
