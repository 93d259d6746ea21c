#pragma once

#include "preciquant/core/model/Decision.h"
#include "preciquant/methods/proteoprofile/Clustering.h"

namespace preciquant::proteoprofile {

/// Applies a reviewer's decisions in their order (module 4 of the documentation). No feature is lost: one that leaves
/// a cluster becomes an unidentified cluster of its own. Throws IncompatibleInput for a decision that matches nothing.
void curate(const Curation& curation, const Layout& layout, FeatureSet& features, Clustering& clustering);

}  // namespace preciquant::proteoprofile
