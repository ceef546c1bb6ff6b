#pragma once

#include <cstddef>

#include "estimate/settings.hpp"
#include "estimate/signs.hpp"

namespace monorun {

// Counts over all k subseries of one lag.
struct Turns {
  std::size_t measured = 0;  // increments with both ends present
  std::size_t counted = 0;   // those that the tie rule keeps
  std::size_t pairs = 0;     // counted increments that follow another, with no gap between
  std::size_t turns = 0;     // pairs with opposite signs
  std::size_t ties = 0;
};

// `present` marks the values that are not NaN, and is null where all are.
Turns count_turns(const Signs& signs, const Bits* present, std::size_t values, std::size_t k, Ties ties);

}  // namespace monorun
