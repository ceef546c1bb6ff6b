#include "fiber/throwing_range.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "base/least_squares.hpp"
#include "fiber/fiber_sums.hpp"

namespace monorun {
namespace {

std::vector<Fiber> unbroken_pieces(const Fiber& fiber) {
  // One fast sum shows whether there is any gap to look for.
  if (!std::isnan(centred_sums(fiber.xi1, 0)[0] + centred_sums(fiber.xi2, 0)[0])) return {fiber};
  std::vector<Fiber> pieces;
  for (std::size_t first = 0, n = 0; n <= fiber.xi1.size(); ++n) {
    if (n < fiber.xi1.size() && !std::isnan(fiber.xi1[n] + fiber.xi2[n])) continue;
    if (n > first)
      pieces.push_back(
          {fiber.xi1.subspan(first, n - first), fiber.xi2.subspan(first, n - first), fiber.dt, fiber.v});
    first = n + 1;
  }
  return pieces;
}

ThrowingRange spread(const std::vector<Fiber>& pieces, std::span<const double> Fiber::*xi) {
  // Centring on a value of the data keeps the two moments from cancelling.
  const double centre = (pieces[0].*xi)[(pieces[0].*xi).size() / 2];
  double count = 0;
  std::array<double, 2> sums{};
  for (const Fiber& piece : pieces) {
    const auto [first, second] = centred_sums(piece.*xi, centre);
    sums = {sums[0] + first, sums[1] + second};
    count += static_cast<double>((piece.*xi).size());
  }
  return {.mean = centre + sums[0] / count,
          .std = std::sqrt(std::max(0.0, sums[1] / count - square(sums[0] / count)))};
}

// The normal equations gram theta = turn - (A^2 / 2) slope, for the drift theta . f of the angle, where
// turn is the Stratonovich integral of f by alpha, and slope the time integral of df / dalpha.
struct Equations {
  Matrix gram;
  std::vector<double> turn, slope;
};

// Integrating by parts leaves no increment of the angle in `turn`, so coarse sampling does not bias it.
Equations drift_equations(const std::vector<Fiber>& pieces, double centre1, double centre2,
                          std::size_t terms) {
  DriftSums sums;
  std::vector<double> turn(4);
  std::vector<double> slope(4);
  const double dt = pieces[0].dt;
  const double v = pieces[0].v;
  for (const Fiber& piece : pieces) {
    const std::size_t last = piece.xi1.size() - 1;
    if (last == 0) continue;
    add_drift_terms(piece, centre1, centre2, sums);
    for (const auto& [point, segment, sign] :
         {std::tuple(std::size_t{0}, std::size_t{0}, -1.0), std::tuple(last, last - 1, 1.0)}) {
      const double alpha = std::atan2(piece.xi2[segment + 1] - piece.xi2[segment],
                                      piece.xi1[segment + 1] - piece.xi1[segment] - v * dt);
      turn[0] -= sign * (piece.xi1[point] - centre1) * std::cos(alpha);
      turn[1] -= sign * (piece.xi2[point] - centre2) * std::sin(alpha);
      turn[2] -= sign * std::cos(alpha);
      turn[3] += sign * std::sin(alpha);
    }
    slope[2] += piece.xi1[last] - piece.xi1[0] - v * dt * static_cast<double>(last);
    slope[3] -= piece.xi2[last] - piece.xi2[0];
  }
  turn[0] += sums.gram[3][3] * dt + v * slope[2];
  turn[1] += sums.gram[2][2] * dt;
  slope[0] = sums.x_along * dt;
  slope[1] = sums.y_along * dt;
  turn.resize(terms);
  slope.resize(terms);
  Matrix gram(terms);
  for (std::size_t i = 0; i < terms; ++i) {
    for (std::size_t j = 0; j <= i; ++j) gram[i].push_back(sums.gram[i][j] * dt);
  }
  return {gram, turn, slope};
}

}  // namespace

std::array<ThrowingRange, 2> throwing_ranges(const Fiber& fiber, double A, double A_se, Origin origin) {
  const std::vector<Fiber> pieces = unbroken_pieces(fiber);
  if (pieces.empty()) return {};
  std::array ranges{spread(pieces, &Fiber::xi1), spread(pieces, &Fiber::xi2)};
  if (std::isnan(A)) return ranges;

  const bool fitted = origin == Origin::fitted;
  const std::size_t terms = fitted ? 4 : 2;
  const Equations equations =
      drift_equations(pieces, fitted ? ranges[0].mean : 0, fitted ? ranges[1].mean : 0, terms);
  const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
  if (!gram) return ranges;
  std::vector<double> theta = gram->solve(equations.turn);
  const std::vector<double> by_A_squared = gram->solve(equations.slope);
  for (std::size_t i = 0; i < terms; ++i) theta[i] -= square(A) / 2 * by_A_squared[i];
  for (std::size_t i = 0; i < 2; ++i) {
    if (!(theta[i] > 0)) continue;
    std::vector<double> unit(terms);
    unit[i] = 1;
    const double theta_se = A * std::sqrt(gram->solve(unit)[i] + square(A_se * by_A_squared[i]));
    // A short fiber looks too stiff about a fitted origin: the median of a relaxation rate errs by 3 / T,
    // which is 1.5 times its squared relative error. The floor keeps a very uncertain fit from running away.
    const double stiffness =
        fitted ? theta[i] * std::max(0.6, 1 - 1.5 * square(theta_se / theta[i])) : theta[i];
    ranges[i].drift = 1 / std::sqrt(stiffness);
    ranges[i].se = ranges[i].drift * theta_se / (2 * stiffness);
    ranges[i].origin = fitted ? ranges[i].mean + (i == 0 ? -theta[2] : theta[3]) / theta[i] : 0;
  }
  return ranges;
}

}  // namespace monorun
