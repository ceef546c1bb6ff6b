#pragma once

#include "fiber/analysis.hpp"
#include "model/schema.hpp"

namespace monorun {

const Schema& fiber_schema();

// For the fields of that schema.
PathResult result_of(FiberEstimate estimate);

}  // namespace monorun
