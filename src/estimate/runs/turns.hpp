#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "estimate/settings.hpp"

namespace monorun {

// Counts over all k subseries of one lag.
struct Turns {
  std::size_t measured = 0;  // increments with both ends present
  std::size_t counted = 0;   // those that the tie rule keeps
  std::size_t pairs = 0;     // counted increments that follow another, with no gap between
  std::size_t turns = 0;     // pairs with opposite signs
};

// Entry k - 1 belongs to the lag k. NaN in x is a gap. Needs k_max < x.size().
std::vector<Turns> count_turns(std::span<const double> x, std::size_t k_max, Ties ties);

// The same counts, a lag at a time. That is the faster way for few lags, short series or many ties.
std::vector<Turns> walk_turns(std::span<const double> x, std::size_t k_max, Ties ties);

}  // namespace monorun
