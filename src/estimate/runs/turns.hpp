#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "estimate/settings.hpp"

namespace monorun {

// What step 1 counts in all k subseries of one lag, whose increments are x[n + k] - x[n]. Without gaps and
// ties, `counted` is the paper's N + 1 - k, and the number of monotone runs is M(k) = k + turns.
struct Turns {
  std::size_t measured = 0;  // increments with both ends present
  std::size_t counted = 0;   // those that the tie rule keeps
  std::size_t pairs = 0;     // counted increments that follow another, with no gap between
  std::size_t turns = 0;     // pairs with opposite signs
};

// Entry k - 1 belongs to the lag k. NaN in x is a gap. Needs k_max < x.size(). Its vector kernels are in
// estimate/kernels.
std::vector<Turns> count_turns(std::span<const double> x, std::size_t k_max, Ties ties);

}  // namespace monorun
