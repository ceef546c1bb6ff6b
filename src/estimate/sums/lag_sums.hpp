#pragma once

#include "estimate/sums/octaves.hpp"
#include "estimate/sums/spectrum.hpp"
#include "estimate/sums/stretches.hpp"

namespace monorun {

// All that the search for scales needs of the data. The sums of two sets of tracks add up to those of both.
struct LagSums {
  Spectrum spectrum;
  Octaves octaves;

  LagSums& operator+=(const LagSums& other);
};

// The least-squares slope that all stretches share, each about a mean of its own.
struct Trend {
  double slope = 0;
  std::vector<double> leverages;  // each stretch's share in it
};

Trend trend_of(std::span<const Stretch> stretches);

LagSums measure_lags(std::span<const Stretch> stretches, const Trend& trend, const Rules& rules);

}  // namespace monorun
