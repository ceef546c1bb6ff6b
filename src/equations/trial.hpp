#pragma once

#include "equations/bundle.hpp"

namespace monorun::equations {

inline constexpr std::size_t trial_paths = 16;

// A short run of the pilot's.
struct Trial {
  std::uint64_t seed;
  Point point;
  double h, steps;
  double path_steps;  // of the study's own paths

  // With replicates that no study has.
  [[nodiscard]] Bundle bundle(const Dynamics& dynamics, const Program& program,
                              const KeepGoing& keep_going) const;
};

// The size of the mean, less so many standard errors. 0 for values that are all alike: they say nothing of
// chance, and chaos parts such paths at any step.
double mean_beyond_chance(std::span<const double, trial_paths> values, double errors);

}  // namespace monorun::equations
