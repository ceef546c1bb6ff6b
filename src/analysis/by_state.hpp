#pragma once

#include "estimate/state/by_state.hpp"
#include "input/tracks/recording.hpp"
#include "model/findings.hpp"

// What `estimate` reports of an A and an F that depend on the state.
namespace monorun {

void add_dependence(const Recording& recording, std::span<const StateDependence> shown, bool is_logged,
                    Findings& findings);
// Empty where A is not shown to depend on the state.
std::string describe_dependence(std::span<const StateDependence> shown);

void add_by_state(const Recording& recording, const std::optional<ByState>& by, Findings& findings);
// The resolution, the formulas, a short table and the plots.
std::string describe_by_state(const Recording& recording, const ByState& by);

std::string plot_by_state(std::span<const StateBin> bins);

}  // namespace monorun
