#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "estimate/sums/stretches.hpp"

namespace monorun {

// Sums over the increments e that follow each other at one lag, less the trend. They show what a spectrum
// can't: how far the increments are from normal ones of one size.
struct Rung {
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
  Rung& operator+=(const Rung& other);
};

// Where a stretch lies among all the data, in samples.
struct Placement {
  std::size_t offset = 0, total = 1;
};

// Rung j has the lag 2^j.
struct Ladder {
  std::vector<Rung> rungs;

  void add(const Stretch& stretch, double trend, Placement placement);
  Ladder& operator+=(const Ladder& other);
};

}  // namespace monorun
