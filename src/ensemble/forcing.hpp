#pragma once

#include "equations/system.hpp"
#include "task/points.hpp"

namespace monorun::ensemble {

// The fewest steps a sample, as a power of two, at which the steps see all that the equations, the stop and
// the measures do with the time alone. Two steps that both miss a pulse, or are both whole periods, would
// agree.
double substeps_for_forcing(const equations::System& system, Point point, double dt, double duration);

}  // namespace monorun::ensemble
