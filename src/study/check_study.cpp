#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "study/study.hpp"

namespace monorun {
namespace {

void check_size(const Study& study) {
  const double points = study.grid.points();
  if (points > most_points) {
    throw InputError(fmt::format(
        "The [grid] has {:.0f} points, and the limit is {:.0f}. Use fewer values, or split the study.",
        points, most_points));
  }
  if (const double paths = points * static_cast<double>(study.replicates); paths > most_paths) {
    throw InputError(
        fmt::format("The [grid] and study.replicates make {:.0f} paths, and the limit is {:.0f}. Lower "
                    "study.replicates, or split the study.",
                    paths, most_paths));
  }
  const std::size_t angles = study.sampling.samples + (study.angles == Angles::simulated ? 1 : 0);
  if (study.analysis.k_max > k_max_allowed(angles)) {
    throw InputError(
        fmt::format("analysis.k_max = {} is too large for path.samples = {}. Lower k_max to {} or less, or "
                    "raise samples.",
                    study.analysis.k_max, study.sampling.samples, k_max_allowed(angles)));
  }
  if (const double needed = memory_needed(study, 1); needed > study.memory) {
    throw InputError(
        fmt::format("One path of path.samples = {} needs {}, and run.memory is {}. Set run.memory = {:.0f}M, "
                    "or lower samples.",
                    study.sampling.samples, format_bytes(needed), format_bytes(study.memory),
                    std::ceil(needed / (1 << 20))));
  }
}

void check_steps(const Study& study) {
  const Sampling& sampling = study.sampling;
  const bool euler_on_curvature = sampling.model == Model::smooth && sampling.scheme == Scheme::euler;
  double shortest_memory = infinity;
  double smallest_range = infinity;
  double fewest_substeps = infinity;
  for (const Parameters& point : layout_of(study).points) {
    const double substeps = substeps_of(sampling, point);
    if (substeps > most_substeps) {
      throw InputError(fmt::format(
          "path.substeps = auto would take {:.3g} steps a sample, and the limit is {:.0f}. {}", substeps,
          most_substeps,
          euler_on_curvature ? "Use path.scheme = exponential, or lower path.dt." : "Lower path.dt."));
    }
    if ((burn_in_samples(sampling, point) + static_cast<double>(sampling.samples)) * substeps > most_steps) {
      throw InputError(fmt::format(
          "A path would take over {:.0e} steps. Lower path.burn_in, path.samples or path.substeps.",
          most_steps));
    }
    if (euler_on_curvature) shortest_memory = std::min(shortest_memory, point.correlation_time());
    smallest_range = std::min({smallest_range, point.sigma1, point.sigma2});
    fewest_substeps = std::min(fewest_substeps, substeps);
  }
  if (!sampling.substeps) return;
  const double needed = std::ceil(2 * sampling.dt / std::min(shortest_memory, smallest_range));
  if (fewest_substeps >= needed) return;
  const bool for_curvature = shortest_memory < smallest_range;
  throw InputError(
      fmt::format("path.substeps = {} makes the {}step {:.3g}, which is too long for {} = {:.3g}. Use "
                  "substeps = {:.0f} or more, or auto{}.",
                  *sampling.substeps, for_curvature ? "Euler " : "", sampling.dt / fewest_substeps,
                  for_curvature ? "epsilon^2 R" : "sigma", std::min(shortest_memory, smallest_range), needed,
                  for_curvature ? ", or scheme = exponential" : ""));
}

}  // namespace

void check_study(const Study& study) {
  if (study.grid.A.empty())
    throw InputError("grid.A is not set. Add a line such as `A = 0.5, 5` under [grid].");
  if (study.sampling.model == Model::basic && (study.grid.epsilon.size() > 1 || study.grid.R.size() > 1)) {
    throw InputError(
        fmt::format("grid.{} has several values, but the basic model does not use it. Remove the key, or set "
                    "study.model = smooth.",
                    study.grid.R.size() > 1 ? "R" : "epsilon"));
  }
  check_size(study);
  check_steps(study);
}

}  // namespace monorun
