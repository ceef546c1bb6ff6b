#pragma once

#include "estimate/estimate.hpp"
#include "estimate/kernels/extremes.hpp"

// The steps from sums to an Estimate, which one series and a pool share.
namespace monorun {

// Throws InputError unless dt and k_max suit a series, or a longest track, of so many values.
void check_settings(std::size_t values, double dt, std::size_t k_max);

// The error estimates hold fourth powers of the values. Returns the power of two that keeps those in range.
// Throws InputError for an infinite value.
int excess_exponent(const Extremes& extremes);

// Steps 2 and 3 of the paper's algorithm, from e.curves. `runs` has an entry a lag, unless the indicator is
// L.
void choose_tube(Indicator indicator, std::span<const Runs> runs, Estimate& e);

// The runs at k_star.
void take_runs(const Runs& runs, double dt, Estimate& e);

void take_over(Correction found, double dt, Estimate& e);

// Multiplies every A by 2^exponent.
void rescale(Estimate& e, int exponent);

}  // namespace monorun
