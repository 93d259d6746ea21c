#include "PrecursorForms.h"

#include <algorithm>
#include <cmath>

#include "preciquant/core/model/Masses.h"
#include "preciquant/core/model/Sequence.h"

namespace preciquant::exports {
namespace {

constexpr double oxygen = 15.99491;

bool isModification(double shift) {
  constexpr double tolerance = 0.015;  // Two labelled lysines lie 0.033 from an oxygen.
  const auto fits = [&](double mass) { return std::abs(shift - std::abs(mass)) < tolerance; };
  return fits(2 * oxygen) || std::ranges::any_of(commonModifications(), [&](const KnownModification& known) {
           return !known.name.starts_with("Label:") && fits(known.mass);
         });
}

}  // namespace

void interpretForms(std::vector<PrecursorForm>& forms) {
  using enum PrecursorForm::Label;
  constexpr double heaviestResidueLabel = 10.2;
  std::vector<double> lightMasses;
  for (PrecursorForm& form : forms) {
    if (form.label == Unknown) {
      // A label that leaves a y ion unshifted is on one inner residue, and so cannot be very heavy.
      const bool isLight =
          lightMasses.empty() || (form.sharesYIon && form.mass - lightMasses.back() > heaviestResidueLabel) ||
          std::ranges::any_of(lightMasses, [&](double light) { return isModification(form.mass - light); });
      form.label = isLight ? Light : Heavy;
    }
    if (form.label == Light) lightMasses.push_back(form.mass);
    if (!lightMasses.empty()) form.modification = lightMasses.back() - lightMasses.front();
  }
}

std::string withModification(const std::string& peptide, double mass) {
  auto sequence = Sequence::parse(peptide);
  if (!sequence) return peptide + " +" + std::to_string(std::lround(mass));
  const std::size_t methionine = sequence->residues.find('M');
  const bool isOxidation = std::abs(mass - oxygen) < 0.5;
  sequence->modifications.push_back(
      {isOxidation && methionine != std::string::npos ? methionine + 1 : 1, "", std::round(mass)});
  return sequence->toString();
}

}  // namespace preciquant::exports
