// The cases of the rules for pools, for rules_test.cpp.
#pragma once

#include "support/pools.hpp"

namespace monorun::testing {

// A case that holds in 90% of trials fails in over half of 16 once in 170,000 times.
template <class Holds>
bool mostly(Holds holds) {
  int count = 0;
  for (std::uint64_t seed = 0; seed < 16; ++seed) count += holds(seed) ? 1 : 0;
  return count >= 8;
}

template <class Holds>
bool mostly_in(const Population& population, const Rules& rules, Holds holds) {
  return mostly(
      [&](std::uint64_t seed) { return holds(estimate_of(make_pool(population, seed), {.rules = rules})); });
}

// The covariance estimator has 1.1% here.
inline bool short_tracks_are_precise(const Rules& rules) {
  return mostly_in({.noise = 0.7, .blur = 1}, rules,
                   [](const PoolEstimate& e) { return e.pooled.A_se < 0.0125; });
}

// Where the form is exact, half the correction brings a quarter of its variance.
inline bool half_a_term_is_more_precise(const Rules& rules) {
  double gain = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Pool pool =
        make_pool({.tracks = 10, .coordinates = 1, .length = 400, .equal = 1, .noise = 0.7}, seed);
    const auto squared_error = [&](const Rules& used) {
      return square(estimate_of(pool, {.rules = used}).pooled.A_corrected - 1);
    };
    const double own = squared_error({.spare_term_share = 1}) - squared_error(rules);
    gain += std::isnan(own) ? 0 : own;
  }
  return gain > 0;
}

inline bool fast_short_tracks_are_named(const Rules& rules) {
  return mostly_in({.spread = 1, .brisk = 1}, rules,
                   [](const PoolEstimate& e) { return e.pooled.cause == Cause::mixed_tracks; });
}

inline bool copies_of_a_track_are_one_scale(const Rules& rules) {
  return mostly_in(
      {.tracks = 20, .coordinates = 1, .length = 2000, .equal = 1, .bonded = 10}, rules,
      [](const PoolEstimate& e) { return e.pooled.scales.size() == 1 && e.pooled.tone_periods.empty(); });
}

// Three tracks whose A^2 scatter by 30% give A to 9%, and Student's factor more than doubles that.
inline bool few_unlike_tracks_are_unsure(const Rules& rules) {
  return mostly_in({.tracks = 3, .length = 4000, .equal = 1, .spread = 0.3}, rules,
                   [](const PoolEstimate& e) { return e.pooled.A_se > 0.1 * e.pooled.A_corrected; });
}

inline bool like_coordinates_are_alike(const Rules& rules) {
  return mostly_in({.tracks = 100}, rules, [](const PoolEstimate& e) { return !e.anisotropic; });
}

inline bool free_tracks_have_no_drift(const Rules& rules) {
  return mostly_in({.tracks = 100}, rules, [](const PoolEstimate& e) { return !e.has_common_drift(); });
}

inline bool beads_of_one_batch_are_no_mixture(const Rules& rules) {
  return mostly_in({.tracks = 30, .length = 2000, .equal = 1, .spread = 0.06}, rules,
                   [](const PoolEstimate& e) { return !e.mixed_tracks; });
}

inline bool smooth_tracks_are_no_mixture(const Rules& rules) {
  return mostly_in({.length = 6, .equal = 1, .memory = 20}, rules,
                   [](const PoolEstimate& e) { return !e.mixed_tracks; });
}

}  // namespace monorun::testing
