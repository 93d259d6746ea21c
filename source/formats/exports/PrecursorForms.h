#pragma once

#include <string>
#include <vector>

namespace preciquant::exports {

/// What a report that names only the bare peptide shows of one of its precursors.
struct PrecursorForm {
  double mass = 0;          ///< Its m/z times its charge.
  bool sharesYIon = false;  ///< With the lightest form.
  enum class Label { Unknown, Light, Heavy } label = Label::Unknown;
  double modification = 0;  ///< The mass by which its light form differs from the lightest.
};

/// Tells heavy standards from modified forms, and fills in `label` and `modification`. The forms ascend by mass.
void interpretForms(std::vector<PrecursorForm>& forms);

/// The peptide with a further modification of this mass, on a methionine if it is oxygen's.
std::string withModification(const std::string& peptide, double mass);

}  // namespace preciquant::exports
