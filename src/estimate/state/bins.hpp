#pragma once

#include "estimate/state/by_state.hpp"
#include "estimate/state/state_scale.hpp"

namespace monorun {

// The curves in bins, in the units of the blocks. The first and the last bin have numbers.
std::vector<StateBin> fill_bins(const StateScale& scale, const StateAxis& axis, const Regression& drift,
                                const Regression& diffusion, const StateRules& rules);

}  // namespace monorun
