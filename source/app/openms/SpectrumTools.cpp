#include "preciquant/app/openms/SpectrumTools.h"

#include <OpenMS/CHEMISTRY/ISOTOPEDISTRIBUTION/CoarseIsotopePatternGenerator.h>
#include <OpenMS/CHEMISTRY/ISOTOPEDISTRIBUTION/IsotopeDistribution.h>
#include <OpenMS/FORMAT/MSNumpressCoder.h>

namespace preciquant::openms {

IsotopeProfiles averagineProfiles() {
  constexpr double lightest = 100;
  constexpr double heaviest = 12000;
  constexpr double leastRatio = 1e-6;
  IsotopeProfiles profiles;
  OpenMS::CoarseIsotopePatternGenerator generator(std::tuple_size_v<IsotopeProfiles::Ratios>);
  for (int step = 0; step * IsotopeProfiles::massStep <= heaviest; ++step) {
    const OpenMS::IsotopeDistribution pattern =
        generator.estimateFromPeptideWeight(std::max(lightest, step * IsotopeProfiles::massStep));
    IsotopeProfiles::Ratios& ratios = profiles.byMass.emplace_back();
    ratios.fill(leastRatio);
    for (std::size_t i = 0; i < std::min(ratios.size(), pattern.size()); ++i) {
      ratios[i] = std::max<double>(leastRatio,
                                   pattern.getContainer()[i].getIntensity() / pattern.getContainer()[0].getIntensity());
    }
  }
  return profiles;
}

std::vector<double> decodeNumpress(spectra::Numpress kind, std::string_view bytes) try {
  using Coder = OpenMS::MSNumpressCoder;
  constexpr std::size_t scaleBytes = 8;
  if (bytes.empty() || (kind != spectra::Numpress::PositiveInteger && bytes.size() <= scaleBytes)) return {};
  if (kind == spectra::Numpress::ShortLogged && bytes.size() % 2 != 0) return {};
  Coder::NumpressConfig config;
  config.np_compression = Coder::SLOF;
  if (kind == spectra::Numpress::Linear) config.np_compression = Coder::LINEAR;
  if (kind == spectra::Numpress::PositiveInteger) config.np_compression = Coder::PIC;
  std::vector<double> numbers;
  Coder().decodeNPRaw(std::string(bytes), numbers, config);
  return numbers;
} catch (const OpenMS::Exception::BaseException&) {
  return {};
}

}  // namespace preciquant::openms
