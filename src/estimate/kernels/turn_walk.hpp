#pragma once

#include "estimate/runs/turns.hpp"

namespace monorun {

// The counts of count_turns, a lag at a time. That is the faster way for few lags, short series or many ties.
std::vector<Turns> walk_turns(std::span<const double> x, std::size_t k_max, Ties ties);

}  // namespace monorun
