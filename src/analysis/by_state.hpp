#pragma once

#include "analysis/command_results.hpp"
#include "analysis/printout.hpp"
#include "estimate/explain.hpp"
#include "estimate/state/by_state.hpp"
#include "input/tracks/recording.hpp"

// What `estimate` reports of an A and an F that depend on the state.
namespace monorun {

void add_dependence(const Recording& recording, std::span<const StateDependence> shown, bool is_logged,
                    CommandResults& reported);
// Adds nothing where A is not shown to depend on the state.
void describe_dependence(std::span<const StateDependence> shown, Printout& out);

void add_state_results(const std::optional<ByState>& by, CommandResults& reported);
void add_by_state(const Recording& recording, const std::optional<ByState>& by, CommandResults& reported);
// The resolution, the formulas, a short table and the plots.
void describe_by_state(const Recording& recording, const ByState& by, const Notation& notation,
                       Printout& out);

std::string plot_by_state(std::span<const StateBin> bins);

}  // namespace monorun
