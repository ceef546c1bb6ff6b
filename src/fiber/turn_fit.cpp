#include "fiber/turn_fit.hpp"

#include <cmath>

#include "fiber/fiber_groups.hpp"

namespace monorun {
namespace {

constexpr double errors_for_a_turn = 3.3;  // which chance passes once in a thousand times

// The equations for the mean of the two stiffnesses and for half their difference, along axes at this angle.
DriftEquations by_mean_and_difference(std::vector<Fiber>& fibers, double phi, Origin origin) {
  for (Fiber& fiber : fibers) fiber.phi = phi;
  const FiberGroups grouped(fibers, origin);
  const auto [gram, turn, slope] = origin == Origin::fitted || grouped.groups.empty()
                                       ? grouped.about_own_origins()
                                       : drift_equations(grouped.groups[0], 0, 0, 2);
  const double trace = gram[0][0] + gram[1][1];
  return {{{trace + 2 * gram[1][0]}, {gram[0][0] - gram[1][1], trace - 2 * gram[1][0]}},
          {turn[0] + turn[1], turn[0] - turn[1]},
          {slope[0] + slope[1], slope[0] - slope[1]}};
}

}  // namespace

// The term of the difference along phi is cos 2 phi times that along 0, plus sin 2 phi times that along 45
// degrees. So three angles give the equations for all.
FittedTurn fit_turn(std::vector<Fiber> fibers, double A, double A_se, Origin origin) {
  if (std::isnan(A)) return {};
  const DriftEquations straight = by_mean_and_difference(fibers, 0, origin);
  const DriftEquations diagonal = by_mean_and_difference(fibers, 45, origin);
  const double between = by_mean_and_difference(fibers, 22.5, origin).gram[1][1];
  const DriftEquations all{
      {straight.gram[0],
       straight.gram[1],
       {diagonal.gram[1][0], between - (straight.gram[1][1] + diagonal.gram[1][1]) / 2, diagonal.gram[1][1]}},
      {straight.turn[0], straight.turn[1], diagonal.turn[1]},
      {straight.slope[0], straight.slope[1], diagonal.slope[1]}};
  const std::optional<Cholesky> gram = Cholesky::of(all.gram);
  if (!gram) return {};
  const std::vector<double> theta = gram->solve(all.right_side(A));
  const std::vector<double> by_A_squared = gram->solve(all.slope);
  const auto error_of = [&](const std::vector<double>& weights) {
    return A * std::sqrt(dot(weights, gram->solve(weights)) +
                         square(std::fmax(0, A_se) * dot(weights, by_A_squared)));
  };
  const double size = square(theta[1]) + square(theta[2]);
  return {.phi = std::atan(theta[2] / theta[1]) * 90 / pi,
          .se = error_of({0, -theta[2] / size, theta[1] / size}) * 90 / pi,
          .evidence = square(theta[2] / A) / gram->solve({0, 0, 1})[2],
          .differs_from_zero = theta[0] > 0 && std::abs(theta[2]) > errors_for_a_turn * error_of({0, 0, 1})};
}

}  // namespace monorun
