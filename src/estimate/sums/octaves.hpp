#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "estimate/sums/stretches.hpp"

namespace monorun {

// Sums over the increments e that follow each other at one lag, less the trend. They show what a spectrum
// can't: how far the increments are from normal ones of one size.
struct IncrementSums {
  static constexpr std::size_t blocks = 64;
  std::array<double, blocks> counts{}, squares{};  // by consecutive parts of all the data
  double triples = 0;                              // the sums below run over e[n], e[n + 1] and e[n + 2]
  double next_products = 0;                        // e[n] e[n + 1]
  double later_products = 0;                       // e[n] e[n + 2]
  double later_squared_products = 0;
  double pairs = 0;  // of e[n] and e[n + 1], neither a tie
  double turns = 0;
  double redundancy = 1;  // increments per independent one, where tracks move together; not summed

  [[nodiscard]] double count() const;
  [[nodiscard]] double variance() const;
  [[nodiscard]] double run_length() const { return pairs / turns; }
  IncrementSums& operator+=(const IncrementSums& other);
};

// Where a stretch lies among all the data, in samples.
struct Placement {
  std::size_t offset = 0, total = 1;
};

// The increments at the lags 1, 2, 4 and so on: entry j has the lag 2^j.
struct Octaves {
  std::vector<IncrementSums> by_lag;

  void add(const Stretch& stretch, double trend, Placement placement);
  Octaves& operator+=(const Octaves& other);
};

}  // namespace monorun
