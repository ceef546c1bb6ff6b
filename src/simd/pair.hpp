#pragma once

#include <cstring>

namespace monorun {

// Two doubles, which any processor takes at once. For sums too short to pay for the choice of a target, and
// that the compiler would otherwise add one by one.
using Pair [[gnu::vector_size(16)]] = double;

inline Pair pair_at(const double* values) {
  Pair pair;
  std::memcpy(&pair, values, sizeof(pair));
  return pair;
}

}  // namespace monorun
