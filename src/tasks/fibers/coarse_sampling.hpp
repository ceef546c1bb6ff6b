#pragma once

#include <string>

#include "fiber/model.hpp"
#include "tasks/paths/path_keys.hpp"

namespace monorun {

// Says at how many points the samples are too far apart for the angles, and which path.dt mends that. Empty
// where there are none.
std::string coarse_sampling_warning(LayDown model, const Recipes& recipes, const Points& points);

}  // namespace monorun
