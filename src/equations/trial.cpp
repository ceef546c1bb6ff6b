#include "equations/trial.hpp"

#include <cmath>
#include <limits>

namespace monorun::equations {

Bundle Trial::bundle(const Dynamics& dynamics, const Program& program, const KeepGoing& keep_going) const {
  std::vector<Stream> streams;
  for (std::uint32_t lane = 0; lane < trial_paths; ++lane)
    streams.push_back(
        stream_of(dynamics.system, seed, point, std::numeric_limits<std::uint32_t>::max() - lane));
  return {dynamics, program, {point}, std::move(streams), std::array{h}, keep_going};
}

double mean_beyond_chance(std::span<const double, trial_paths> values, double errors) {
  double mean = 0;
  for (const double value : values) mean += value / trial_paths;
  double variance = 0;
  for (const double value : values) variance += square(value - mean) / (trial_paths * (trial_paths - 1));
  return variance > 1e-24 ? std::abs(mean) - errors * std::sqrt(variance) : 0;
}

}  // namespace monorun::equations
