#include "fiber/stiffness.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace monorun {
namespace {

constexpr double fewest_relaxations = 2;  // of each fiber in a pool, at the largest range that the data allow

// A range is reported only if the stiffness has come out high enough, so one that passes by few errors is
// likely too high. This is the 97.5% point of a normal law that is cut off at that margin (Lee, Sun, Sun and
// Taylor 2016).
double errors_to_lower_bound(double margin) {
  double z = 1.96;
  while (z < 20 && std::erfc(z / std::numbers::sqrt2) > 0.025 * std::erfc((z - margin) / std::numbers::sqrt2))
    z += 0.05;
  return z;
}

}  // namespace

Stiffnesses::Stiffnesses(const DriftEquations& equations, double A, double A_se) {
  const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
  if (!gram) return;
  theta = gram->solve(equations.turn);
  const std::vector<double> by_A_squared = gram->solve(equations.slope);
  for (std::size_t i = 0; i < 2; ++i) {
    theta[i] -= square(A) / 2 * by_A_squared[i];
    if (!(theta[i] > 0)) continue;
    std::vector<double> unit(2);
    unit[i] = 1;
    fitted[i] = {theta[i], A * std::sqrt(gram->solve(unit)[i] + square(A_se * by_A_squared[i]))};
  }
}

double variance_share(double u) { return u < 1e-3 ? u / 3 : 1 - 2 / u - 2 * std::expm1(-u) / square(u); }

// A short fiber looks too stiff about a fitted origin: the median of a relaxation rate errs by 3 / T, which
// is 1.5 times its squared relative error. The floor keeps a very uncertain fit from running away.
Stiffness debiased_for_one_origin(Stiffness fitted) {
  return {fitted.value * std::max(0.6, 1 - 1.5 * square(fitted.se / fitted.value)), fitted.se};
}

// Along the belt, that is how the fiber's mean place moves with v. Across it, a straighter fiber diffuses
// less.
std::array<double, 2> slowing_by_belt(double v) {
  const double v2 = std::min(v * v, 0.98);
  return {(2 - v2 + v2 * v2) / (2 * square(1 - v2)), 1 / (1 - v2)};
}

// With many short fibers that bias stays while the error shrinks, so it has to be solved for.
Stiffness debiased_for_origins(Stiffness fitted, std::span<const double> lengths, double A, double slowing) {
  const double slowness = slowing * square(A);  // the relaxation length times the stiffness
  const double whole = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  const auto apparent_for = [&](double stiffness) {
    double shown = 0;
    for (const double length : lengths)
      shown += length / whole * variance_share(length * stiffness / slowness);
    return stiffness / shown;
  };
  const auto solve_for = [&](double apparent) {
    double low = 0;
    double high = apparent;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = (low + high) / 2;
      (apparent_for(middle) < apparent ? low : high) = middle;
    }
    return low;
  };
  // Fibers that have no time to relax look as stiff as their length makes them, whatever their range is.
  const double longest_relaxation =
      whole / static_cast<double>(lengths.size()) / fewest_relaxations - 2 / square(A);
  const double apparent = fitted.value * std::max(0.6, 1 - 0.5 * square(fitted.se / fitted.value));
  const double margin = (apparent - apparent_for(slowness / longest_relaxation)) / fitted.se - 2;
  if (!(longest_relaxation > 0 && margin > 0)) return {};
  const double value = solve_for(apparent);
  const double lower = std::max(solve_for(apparent - errors_to_lower_bound(margin) * fitted.se), value / 4);
  // The error is that of the range's upper side, which is the wider, up to half the range. The relaxation is
  // not quite exponential, and less so on a belt.
  return {value,
          std::hypot(value * (std::sqrt(value / lower) - 1), (0.1 + (slowing - 1) / 2) * (apparent - value))};
}

}  // namespace monorun
