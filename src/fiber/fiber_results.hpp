#pragma once

#include "fiber/analysis.hpp"
#include "paths/series_results.hpp"

namespace monorun {

// The results that a fiber has beside those of any series.
Fields throwing_range_fields();

PathResult result_of(FiberEstimate estimate);

}  // namespace monorun
