#include "fiber/drift_equations.hpp"

#include <cmath>
#include <tuple>

namespace monorun {
namespace {

// Long chords point along the belt more than the tangents do.
void rescale_directions(double squared_sine, DriftSums& sums) {
  const double count = sums.gram[2][2] + sums.gram[3][3];
  if (!(sums.gram[2][2] > 0 && sums.gram[3][3] > 0)) return;
  const std::array factors{std::sqrt(squared_sine * count / sums.gram[2][2]),
                           std::sqrt((1 - squared_sine) * count / sums.gram[3][3])};
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j <= i; ++j) sums.gram[i][j] *= factors[i % 2] * factors[j % 2];
  }
}

}  // namespace

std::vector<double> DriftEquations::right_side(double A) const {
  std::vector<double> right = turn;
  for (std::size_t i = 0; i < right.size(); ++i) right[i] -= square(A) / 2 * slope[i];
  return right;
}

bool DriftEquations::eliminate_origin() {
  for (std::size_t k = 4; k-- > 2;) {
    if (!(gram[k][k] > 0)) return false;
    for (std::size_t i = 0; i < k; ++i) {
      const double factor = gram[k][i] / gram[k][k];
      for (std::size_t j = 0; j <= i; ++j) gram[i][j] -= factor * gram[k][j];
      turn[i] -= factor * turn[k];
      slope[i] -= factor * slope[k];
    }
  }
  return true;
}

double DriftEquations::explained(double A) const {
  const std::optional<Cholesky> factors = Cholesky::of(gram);
  const std::vector<double> right = right_side(A);
  return factors ? dot(right, factors->solve(right)) : 0;
}

void FiberEnds::extend(const Fiber& piece) {
  const std::size_t last = piece.xi1.size() - 1;
  const std::array<std::size_t, 4> points{0, 1, last - 1, last};
  for (std::size_t i = segments == 0 ? 0 : 2; i < points.size(); ++i) {
    xi1[i] = piece.xi1[points[i]];
    xi2[i] = piece.xi2[points[i]];
  }
  segments += last;
}

DriftEquations drift_equations(std::span<const Fiber> pieces, double centre1, double centre2,
                               std::size_t terms) {
  DriftSums sums;
  std::vector<FiberEnds> ends;
  for (const Fiber& piece : pieces) {
    if (piece.xi1.size() == 1) continue;
    add_drift_terms(piece, centre1, centre2, terms, sums);
    ends.emplace_back().extend(piece);
  }
  return drift_equations(sums, ends, pieces[0], {centre1, centre2}, terms);
}

// Integrating by parts leaves no increment of the angle in `turn`, so coarse sampling does not bias it.
DriftEquations drift_equations(DriftSums sums, std::span<const FiberEnds> ends, const Fiber& sampled,
                               std::array<double, 2> centre, std::size_t terms) {
  if (!std::isnan(sampled.squared_sine)) rescale_directions(sampled.squared_sine, sums);
  std::vector<double> turn(4);
  std::vector<double> slope(4);
  const double dt = sampled.dt;
  const double v = sampled.v;
  for (const auto& [xi1, xi2, segments] : ends) {
    for (const auto& [point, segment, sign] : {std::tuple(0, 0, -1.0), std::tuple(3, 2, 1.0)}) {
      const double alpha = std::atan2(xi2[segment + 1] - xi2[segment] - sampled.v_across * dt,
                                      xi1[segment + 1] - xi1[segment] - v * dt);
      turn[0] -= sign * (xi1[point] - centre[0]) * std::cos(alpha);
      turn[1] -= sign * (xi2[point] - centre[1]) * std::sin(alpha);
      turn[2] -= sign * std::cos(alpha);
      turn[3] += sign * std::sin(alpha);
    }
    slope[2] += xi1[3] - xi1[0] - v * dt * static_cast<double>(segments);
    slope[3] -= xi2[3] - xi2[0] - sampled.v_across * dt * static_cast<double>(segments);
  }
  turn[0] += sums.gram[3][3] * dt + v * slope[2];
  turn[1] += sums.gram[2][2] * dt - sampled.v_across * slope[3];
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

}  // namespace monorun
