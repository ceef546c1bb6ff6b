#pragma once

#include <span>

#include "estimate/estimate.hpp"
#include "fiber/chord_fit.hpp"
#include "fiber/digest.hpp"
#include "fiber/throwing_range.hpp"

namespace monorun {

// A fiber's smoothing is an exponential memory. Its flank needs no allowance for other forms, and it has a
// pole even where a short fiber does not show that.
inline constexpr Rules angle_rules{.spare_term_size = infinity, .fluid_odds = 0, .hidden_misfit = 0};

struct FiberEstimate {
  Estimate angle;
  std::array<ThrowingRange, 2> ranges;
  bool is_from_chords = false;  // the corrected estimate; the paper's results are always the angle's
};

// What measured fibers show beside their angles.
struct Coarseness {
  bool loses_turns = false;
  std::optional<Scale> of_chords = {};
};

// A from the fiber's angles, or from its chords where the angles fail, and with it the throwing ranges about
// zero. Angles that the digest did not reconstruct are taken to lose no turns.
FiberEstimate estimate_fiber(const FiberDigest& digest, std::span<const double> angles,
                             const Analysis& analysis, Integration integration = {});

// The same from the estimate of the angles, in which so large a share of their drift is left.
FiberEstimate with_ranges(Estimate of_angles, const Coarseness& coarseness, std::span<const Fiber> fibers,
                          ScaleChoice scale, Origin origin, double drift_left = 1);

// Sets the ranges, for the estimate's A.
void find_ranges(std::span<const Fiber> fibers, Origin origin, FiberEstimate& estimate);

// The same fibers, with the directions that long chords do not show taken from the belt.
std::vector<Fiber> seen_through_chords(std::vector<Fiber> fibers);

// Puts another estimate of A in the place of that from the angle's spectrum.
void take_scale(const Scale& scale, Estimate& estimate, double precise_error = Rules().precise_error);

// Adds an independent error, relative, to each A.
void widen_errors(double error, Estimate& estimate);

}  // namespace monorun
