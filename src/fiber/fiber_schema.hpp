#pragma once

#include "fiber/analysis.hpp"
#include "paths/series_results.hpp"

namespace monorun {

// The results that a fiber has beside those of any series.
Fields throwing_range_fields();

PathResult result_of(FiberEstimate estimate);

inline auto fiber_schema() {
  struct {
    Fields fields = throwing_range_fields();
  } schema;
  return schema;
}

}  // namespace monorun
