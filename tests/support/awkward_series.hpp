#pragma once

#include "support/testing.hpp"

namespace monorun::testing {

// Random series of the kinds that could trip a kernel. The seed picks the kind.
inline std::vector<double> awkward_series(std::size_t values, std::uint64_t seed) {
  std::vector<double> x = random_walk(values, seed);
  std::mt19937_64 engine(seed);
  for (std::size_t n = 0; n < values; ++n) {
    const auto time = static_cast<double>(n);
    const std::array kinds{x[n],
                           std::round(x[n] / 2),                 // many ties
                           engine() % 20 == 0 ? missing : x[n],  // gaps
                           engine() % 9 == 0 ? missing : std::round(x[n]),
                           1e9 + 1e-5 * x[n],                  // few digits left
                           x[n] + (n > values / 2 ? 1e7 : 0),  // a jump that crowds the values into two keys
                           x[n] - 50 * time,                   // a steep trend
                           static_cast<double>(n % 7),         // exactly periodic
                           static_cast<double>(engine() % 1000),  // white noise
                           n % 2 == 0 ? 0.0 : -0.0};
    x[n] = kinds[seed % kinds.size()];
  }
  return x;
}

}  // namespace monorun::testing
