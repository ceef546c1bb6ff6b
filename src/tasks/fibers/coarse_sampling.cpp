#include "tasks/fibers/coarse_sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fiber/alignment.hpp"
#include "tasks/fibers/fiber_grid.hpp"

namespace monorun {
namespace {

// Of A^2 dt: past this the secants' angles lose turns, or the belt's pull has turned the angle back.
constexpr double largest_turning = 0.5;
// Of dt / (A sigma)^2, the squared turn of the pull over that of the noise. Past this it shifts A by several
// per cent.
constexpr double largest_pull = 0.08;
// The angles need a window of lags below those limits.
constexpr double advised_share = 0.1;

double longest_dt(const Sampling& sampling, bool reconstructs_angles, const Parameters& p) {
  // The pull grows only as fast as the belt carries the fiber off, at the speed v less the mean tangent.
  const double length = sampling.dt * (static_cast<double>(sampling.samples) + burn_in_samples(sampling, p));
  const double concentration = 2 / square(p.A * p.sigma1) * p.v * length;
  const double restoring =
      p.v * std::min({concentration_for(p.v), concentration, 1 + std::sqrt(concentration)});
  const double turning = square(p.A) * std::max(restoring, reconstructs_angles ? 1 : std::min(1.0, 4 * p.v)) +
                         2 * p.v / std::min(p.sigma1, p.sigma2);
  return std::min(largest_turning / turning, largest_pull * square(p.A * std::min(p.sigma1, p.sigma2)));
}

// To 1, 2 or 5 times a power of ten.
double rounded_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

}  // namespace

std::string coarse_sampling_warning(LayDown model, const Recipes& recipes, const Points& points) {
  std::size_t count = 0;
  std::size_t worst = 0;
  double shortest = infinity;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Recipe recipe = recipes.at(points[i]);
    const double longest = longest_dt(sampling_of(model, recipe), recipe.angles == Angles::reconstructed,
                                      parameters_at(points[i]));
    if (recipe.dt <= longest) continue;
    ++count;
    if (longest < shortest) worst = i;
    shortest = std::min(shortest, longest);
  }
  if (count == 0) return "";
  const Parameters p = parameters_at(points[worst]);
  return fmt::format(
      "path.dt = {:g} is too coarse for the fiber's angles at {} of {} point(s), most of all at A = {:g}, v "
      "= {:g}, sigma1 = {:g}, sigma2 = {:g}. There A_star is unreliable, and A_corrected may be fitted to "
      "the chord lengths instead, or be missing with the cause too_coarse. Use path.dt = {:g} or less, and "
      "raise path.samples to keep the length.",
      recipes.at(points[worst]).dt, count, points.size(), p.A, p.v, p.sigma1, p.sigma2,
      rounded_down(advised_share * shortest));
}

}  // namespace monorun
