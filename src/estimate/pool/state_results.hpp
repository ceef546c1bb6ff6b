#pragma once

#include <optional>
#include <vector>

#include "estimate/state/by_state.hpp"

namespace monorun {

// How A and F depend on the state. This stands apart because the fits build on the rest of a PoolEstimate.
struct StateResults {
  std::vector<StateDependence> dependence;  // of the coordinates where it is shown
  std::optional<ByState> by_state;          // with StateAnalysis::fit, where the data allow it
};

}  // namespace monorun
