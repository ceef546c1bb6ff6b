#pragma once

#include <array>
#include <span>
#include <vector>

#include "estimate/settings.hpp"

// The statistics of the runs that the paper's Remarks 3.2 and 3.3 propose beside Algorithm 3.1.
namespace monorun {

// Lengths 1 to 15 have a bin each, and the last bin holds 16 and more.
inline constexpr std::size_t histogram_bins = 16;

// The monotone runs of all k subseries, with the lengths T. A gap ends a run.
struct Runs {
  std::array<double, histogram_bins> histogram{};
  double count = 0;            // M(k)
  double lengths = 0;          // sum of T
  double squared_lengths = 0;  // sum of T^2
  double squared_rises = 0;    // sum of (whole rise or fall)^2
  double increments = 0;       // ties included

  Runs& operator+=(const Runs& other);

  // Remark 3.2: what may take the place of L(k) in step 2.
  [[nodiscard]] double indicator(Indicator which) const;

  // Remark 3.3: A from the extrema quadratic variation, in the place of step 4. `spacing` is k dt.
  [[nodiscard]] double extrema_estimate(double spacing) const;
};

// The runs at the lag k. This and the next are vector kernels, in estimate/kernels.
Runs measure_runs(std::span<const double> x, std::size_t k, Ties ties);

// Entry k - 1 has those sums of measure_runs(x, k, ties) that the indicator needs. They come from a vector
// of subseries at a time, which is many times faster.
std::vector<Runs> runs_by_lag(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator);

// An indicator's limit for a diffusion. `frequency` is the summed distance of the shares from 2^-m.
constexpr double target_of(Indicator indicator) { return indicator == Indicator::frequency ? 0 : 2; }

}  // namespace monorun
