#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "base/numbers.hpp"

namespace monorun {

// A fiber in the nozzle's frame, with points dt apart along it. A NaN point is a gap.
struct Fiber {
  std::span<const double> xi1, xi2;
  double dt = 0;
  double v = 0;
  double squared_sine = missing;  // the mean of sin^2 alpha, where the chords are too long to show it
  double phi = 0;                 // as in Turn. The ranges lie along these axes
  double v_across = 0;            // of the belt, where the points are given along turned axes
};

struct FiberDigest;

struct ThrowingRange {
  double mean = missing;    // of xi
  double std = missing;     // the paper's estimate: the standard deviation of xi
  double drift = missing;   // from the drift of the angle
  double se = missing;      // standard error of `drift`
  double origin = missing;  // where the drift pulls to
};

enum class Origin { at_zero, fitted };

// Both throwing ranges, of fibers with one dt and one v. The drift estimate needs A, and is missing without
// it or where no pull is found. A fitted origin is each fiber's own; `mean` and `origin` are then the
// first's. Those two are along the belt and across it, however the ranges are turned.
std::array<ThrowingRange, 2> throwing_ranges(std::span<const Fiber> fibers, double A, double A_se,
                                             Origin origin);

inline std::array<ThrowingRange, 2> throwing_ranges(const Fiber& fiber, double A, double A_se,
                                                    Origin origin) {
  return throwing_ranges(std::span(&fiber, 1), A, A_se, origin);
}

// The same about the origin zero.
std::array<ThrowingRange, 2> throwing_ranges(const FiberDigest& digest, double A, double A_se,
                                             double squared_sine = missing);

// The drift that fits the fibers best, with none of the ranges' allowance for short ones.
struct Pull {
  std::array<double, 2> stiffness;             // 1 / sigma^2, along the fibers' axes
  std::vector<std::array<double, 2>> origins;  // of each fiber
  double relative_error;                       // the larger of the two
};

// Empty where there is no pull. No fiber is all gaps.
std::optional<Pull> fit_pull(std::span<const Fiber> fibers, double A);

// Whether the fibers are pulled to other places than zero, by a test of the likelihood ratio. A turn of the
// ranges adds `by_turn` more to twice the log-likelihood with free origins than it does at zero.
bool contradict_zero(std::span<const Fiber> fibers, double A, double A_se, double by_turn = 0);

}  // namespace monorun
