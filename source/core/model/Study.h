#pragma once

#include "preciquant/core/model/Annotation.h"
#include "preciquant/core/model/IonTable.h"
#include "preciquant/core/model/Layout.h"

namespace preciquant {

/// Measurements with their design and their identities.
struct Study {
  IonTable table;
  Layout layout;
  Annotation annotation;
  Levels conditions;
};

}  // namespace preciquant
