#pragma once

#include "base/moments.hpp"
#include "sensitivity/expansion.hpp"

namespace monorun {

// Shares of the variance, by parameter: its own, and with all its interactions.
struct Indices {
  std::vector<double> first, total;
};

// Sobol's indices of a function that is seen through noise.
struct Sensitivity {
  Indices indices;
  Indices errors;  // half the 95% interval that the choice of points and their noise leave

  double variance = 0;  // that the expansion explains
  double noise = 0;     // the variance between replicates; NaN without any
  double noise_of_means = 0;
  // The share of the function's variance that the expansion misses, which may belong to any parameter.
  // Without replicates, the noise is part of it.
  double unexplained = 0;
  bool is_above_noise = false;

  // Half the 95% interval of an index, with all that.
  [[nodiscard]] double half_width(double index, double error) const;
};

Indices indices_of(const Expansion& expansion);

// `replicates` has the values at each point, and `response` their means. Only the given points count. The
// errors come from ten fits, each without a tenth of them, and so does the test of the fit.
Sensitivity find_sensitivity(const Response& response, std::span<const Moments> replicates,
                             const std::vector<std::size_t>& points);

}  // namespace monorun
