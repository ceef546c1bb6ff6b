#pragma once

#include "estimate/runs/turns.hpp"

namespace monorun {

// The counts of count_turns, for all lags at once. The values are visited from the lowest up, and each is
// marked in a row of bits. The marks on both sides of a value then show which neighbours lie below it, so one
// exclusive or finds its turns at a vector of lags. Each tie at any lag takes a step of its own.
std::vector<Turns> sweep_turns(std::span<const double> x, std::size_t k_max, Ties ties);

}  // namespace monorun
