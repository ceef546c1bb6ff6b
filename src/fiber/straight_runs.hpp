#pragma once

#include "base/finding.hpp"
#include "fiber/segments.hpp"

namespace monorun {

// Points that were filled in between the corners of a polyline tell nothing of the fiber, and their straight
// runs would pass for its finest scale. Where the traces have many such runs, this keeps only the corners,
// and returns true.
bool keep_only_corners(std::vector<Trace>& traces, Findings& findings);

}  // namespace monorun
