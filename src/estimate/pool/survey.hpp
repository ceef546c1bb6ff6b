#pragma once

#include <vector>

#include "estimate/pool/pool.hpp"

namespace monorun {

// A pool as the estimator takes it, and what a first pass over it shows.
struct Survey {
  Pool pool;                      // of the coordinates that move, times 2^-exponent
  std::vector<std::size_t> kept;  // their places among the given ones
  int exponent = 0;
  // Only tracks are compared by these, so a lone series has none.
  std::vector<double> steps, trends, variances;  // for each coordinate: the steps' number, mean and variance
  double typical_length = 0;                     // of the piece that a step lies in

  [[nodiscard]] bool is_lone_series() const { return pool.only_series.has_value(); }
};

// Throws InputError for an infinite value, or if there is no step.
Survey survey(Pool pool);

}  // namespace monorun
