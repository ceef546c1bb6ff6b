#include "fiber/stiffness.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace monorun {
namespace {

constexpr double fewest_relaxations = 2;  // of each fiber in a pool, at the largest range that the data allow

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

// With many short fibers that bias stays while the error shrinks, so it has to be solved for.
Stiffness debiased_for_origins(Stiffness fitted, std::span<const double> lengths, double A) {
  const double whole = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  const auto solve_for = [&](double apparent) {
    double low = 0;
    double high = apparent;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = (low + high) / 2;
      double shown = 0;
      for (const double length : lengths)
        shown += length / whole * variance_share(length * middle / square(A));
      (middle < apparent * shown ? low : high) = middle;
    }
    return low;
  };
  const double apparent = fitted.value * std::max(0.6, 1 - 0.5 * square(fitted.se / fitted.value));
  const double value = solve_for(apparent);
  const double lower = solve_for(apparent - 2 * fitted.se);
  // Fibers that have no time to relax look as stiff as their length makes them, whatever their range is.
  const double relaxation = square(A) / lower + 2 / square(A);
  if (!(whole > fewest_relaxations * relaxation * static_cast<double>(lengths.size()))) return {};
  // The error is that of the range's upper side, which is the wider. The relaxation is not quite exponential.
  return {value, std::hypot(value * (std::sqrt(value / lower) - 1), 0.1 * (apparent - value))};
}

}  // namespace monorun
