#pragma once

#include <array>
#include <span>
#include <vector>

#include "estimate/settings.hpp"

namespace monorun {

// Lengths 1 to 15 have a bin each, and the last bin holds 16 and more.
inline constexpr std::size_t histogram_bins = 16;

// The monotone runs of all k subseries. A gap ends a run.
struct Runs {
  std::array<double, histogram_bins> histogram{};
  double count = 0;
  double lengths = 0;          // sum of T
  double squared_lengths = 0;  // sum of T^2
  double squared_rises = 0;    // sum of (whole rise or fall)^2
  double increments = 0;       // ties included

  Runs& operator+=(const Runs& other);
  [[nodiscard]] double indicator(Indicator which) const;

  // Remark 3.3 of the paper. `spacing` is k dt.
  [[nodiscard]] double extrema_estimate(double spacing) const;
};

Runs measure_runs(std::span<const double> x, std::size_t k, Ties ties);

// Entry k - 1 has those sums of measure_runs(x, k, ties) that the indicator needs. They come from a vector
// of subseries at a time, which is many times faster.
std::vector<Runs> runs_by_lag(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator);

// An indicator's limit for a diffusion. `frequency` is the summed distance of the shares from 2^-m.
constexpr double target_of(Indicator indicator) { return indicator == Indicator::frequency ? 0 : 2; }

}  // namespace monorun
