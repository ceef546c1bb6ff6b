#pragma once

#include "estimate/state/by_state.hpp"
#include "estimate/state/state_scale.hpp"
#include "estimate/state/steps.hpp"

namespace monorun {

// Empty unless A is shown to vary, by a test that is one of so many. A is in the units of the blocks.
std::optional<StateDependence> test_dependence(const StateSteps& steps, const StateAxis& axis,
                                               const StateScale& scale, std::size_t tests,
                                               const StateRules& rules);

}  // namespace monorun
