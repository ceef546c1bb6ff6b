#pragma once

#include <string>

#include "estimate/state/by_state.hpp"
#include "input/tracks/recording.hpp"

// The formulas of A(x) and F(x) as text.
namespace monorun {

// One line for people, with three digits.
std::string equation_of(const ByState& by);

// The text of a study file. Throws InputError if there is no fit.
std::string fitted_study(const std::optional<ByState>& by, const Recording& recording, bool is_logged);

}  // namespace monorun
