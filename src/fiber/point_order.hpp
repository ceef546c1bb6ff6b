#pragma once

#include <string>
#include <vector>

#include "base/finding.hpp"
#include "fiber/segments.hpp"

namespace monorun {

// Drops repeated and stray points, starts a new fiber at each leap, and drops fibers of under 4 points.
// Throws InputError if none is left, or if the points are sorted by a coordinate.
std::vector<Trace> put_in_order(std::vector<Trace> traces, Findings& findings);

void turn_round(Trace& trace);

}  // namespace monorun
