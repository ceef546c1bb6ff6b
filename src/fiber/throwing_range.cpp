#include "fiber/throwing_range.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

#include "base/least_squares.hpp"
#include "fiber/fiber_sums.hpp"

namespace monorun {
namespace {

constexpr double fewest_relaxations = 2;  // of each fiber in a pool, at the largest range that the data allow

using Pieces = std::vector<Fiber>;

Pieces unbroken_pieces(const Fiber& fiber) {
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

  [[nodiscard]] std::vector<double> right_side(double A) const {
    std::vector<double> right = turn;
    for (std::size_t i = 0; i < right.size(); ++i) right[i] -= square(A) / 2 * slope[i];
    return right;
  }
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

// Leaves the equations for the two stiffnesses, with the origin at its best for each. False if it has none.
bool eliminate_origin(Equations& e) {
  for (std::size_t k = 4; k-- > 2;) {
    if (!(e.gram[k][k] > 0)) return false;
    for (std::size_t i = 0; i < k; ++i) {
      const double factor = e.gram[k][i] / e.gram[k][k];
      for (std::size_t j = 0; j <= i; ++j) e.gram[i][j] -= factor * e.gram[k][j];
      e.turn[i] -= factor * e.turn[k];
      e.slope[i] -= factor * e.slope[k];
    }
  }
  return true;
}

// What the spread about its own mean shows of the variance of a coordinate, over u relaxation times.
double share_shown(double u) { return u < 1e-3 ? u / 3 : 1 - 2 / u - 2 * std::expm1(-u) / square(u); }

struct Stiffness {
  double value = missing, se = missing;
};

// A short fiber looks too stiff about a fitted origin: the median of a relaxation rate errs by 3 / T, which
// is 1.5 times its squared relative error. The floor keeps a very uncertain fit from running away.
Stiffness freed_of_one_origin(Stiffness seen) {
  return {seen.value * std::max(0.6, 1 - 1.5 * square(seen.se / seen.value)), seen.se};
}

// With many short fibers that bias stays while the error shrinks, so it has to be solved for.
Stiffness freed_of_origins(Stiffness seen, std::span<const double> lengths, double A) {
  const double whole = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  const auto true_one = [&](double looks) {
    double low = 0;
    double high = looks;
    for (int halving = 0; halving < 40; ++halving) {
      const double middle = (low + high) / 2;
      double shown = 0;
      for (const double length : lengths) shown += length / whole * share_shown(length * middle / square(A));
      (middle < looks * shown ? low : high) = middle;
    }
    return low;
  };
  const double looks = seen.value * std::max(0.6, 1 - 0.5 * square(seen.se / seen.value));
  const double value = true_one(looks);
  const double lower = true_one(looks - 2 * seen.se);
  // Fibers that have no time to relax look as stiff as their length makes them, whatever their range is.
  const double relaxation = square(A) / lower + 2 / square(A);
  if (!(whole > fewest_relaxations * relaxation * static_cast<double>(lengths.size()))) return {};
  // The error is that of the range's upper side, which is the wider. The relaxation is not quite exponential.
  return {value, std::hypot(value * (std::sqrt(value / lower) - 1), 0.1 * (looks - value))};
}

// The pieces of all fibers about zero, or those of each fiber about its own mean.
struct Fit {
  Fit(std::span<const Fiber> fibers, Origin origin) {
    if (fibers.size() == 1 && take_unbroken(fibers[0])) return;
    for (const Fiber& fiber : fibers) {
      const Pieces pieces = unbroken_pieces(fiber);
      if (pieces.empty()) continue;
      if (groups.empty() || origin == Origin::fitted) groups.emplace_back();
      groups.back().insert(groups.back().end(), pieces.begin(), pieces.end());
    }
    for (const Pieces& pieces : groups) {
      spreads.push_back({spread(pieces, &Fiber::xi1), spread(pieces, &Fiber::xi2)});
      lengths.push_back(0);
      for (const Fiber& piece : pieces) lengths.back() += piece.dt * static_cast<double>(piece.xi1.size());
    }
  }

  // A gap shows in the spread, which saves a pass to look for one.
  bool take_unbroken(const Fiber& fiber) {
    if (fiber.xi1.empty()) return false;
    const std::array own{spread({fiber}, &Fiber::xi1), spread({fiber}, &Fiber::xi2)};
    if (!std::isfinite(own[0].mean + own[1].mean)) return false;
    groups = {{fiber}};
    spreads = {own};
    lengths = {fiber.dt * static_cast<double>(fiber.xi1.size())};
    return true;
  }

  [[nodiscard]] Equations about_mean(std::size_t i) const {
    return drift_equations(groups[i], spreads[i][0].mean, spreads[i][1].mean, 4);
  }

  [[nodiscard]] Equations about_own_origins() const {
    Equations sum{{{0}, {0, 0}}, {0, 0}, {0, 0}};
    for (std::size_t group = 0; group < groups.size(); ++group) {
      Equations own = about_mean(group);
      if (!eliminate_origin(own)) continue;
      for (std::size_t i = 0; i < 2; ++i) {
        for (std::size_t j = 0; j <= i; ++j) sum.gram[i][j] += own.gram[i][j];
        sum.turn[i] += own.turn[i];
        sum.slope[i] += own.slope[i];
      }
    }
    return sum;
  }

  // Of a fiber, for these stiffnesses.
  [[nodiscard]] std::array<double, 2> origin(std::size_t i, const std::vector<double>& theta,
                                             double A) const {
    const Equations e = about_mean(i);
    const auto left = [&](std::size_t k) {
      return e.right_side(A)[k] - e.gram[k][0] * theta[0] - e.gram[k][1] * theta[1];
    };
    const std::optional<Cholesky> gram = Cholesky::of({{e.gram[2][2]}, {e.gram[3][2], e.gram[3][3]}});
    if (!gram) return {missing, missing};
    const std::vector<double> pull = gram->solve({left(2), left(3)});
    return {spreads[i][0].mean - pull[0] / theta[0], spreads[i][1].mean + pull[1] / theta[1]};
  }

  [[nodiscard]] double pooled_std(std::size_t i) const {
    double squares = 0;
    for (std::size_t group = 0; group < groups.size(); ++group)
      squares += lengths[group] * square(spreads[group][i].std);
    return std::sqrt(squares / std::accumulate(lengths.begin(), lengths.end(), 0.0));
  }

  std::vector<Pieces> groups;
  std::vector<std::array<ThrowingRange, 2>> spreads;
  std::vector<double> lengths;
};

// Twice the log-likelihood at its best, times A^2.
double explained(const Equations& e, double A) {
  const std::optional<Cholesky> gram = Cholesky::of(e.gram);
  const std::vector<double> right = e.right_side(A);
  return gram ? dot(right, gram->solve(right)) : 0;
}

}  // namespace

std::array<ThrowingRange, 2> throwing_ranges(std::span<const Fiber> fibers, double A, double A_se,
                                             Origin origin) {
  const Fit fit(fibers, origin);
  if (fit.groups.empty()) return {};
  std::array ranges = fit.spreads[0];
  for (std::size_t i = 0; i < 2 && fit.groups.size() > 1; ++i) ranges[i].std = fit.pooled_std(i);
  if (std::isnan(A)) return ranges;

  const bool fitted = origin == Origin::fitted;
  const Equations equations = fitted ? fit.about_own_origins() : drift_equations(fit.groups[0], 0, 0, 2);
  const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
  if (!gram) return ranges;
  std::vector<double> theta = gram->solve(equations.turn);
  const std::vector<double> by_A_squared = gram->solve(equations.slope);
  for (std::size_t i = 0; i < 2; ++i) theta[i] -= square(A) / 2 * by_A_squared[i];
  const std::array<double, 2> centre = fitted ? fit.origin(0, theta, A) : std::array<double, 2>{};
  for (std::size_t i = 0; i < 2; ++i) {
    if (!(theta[i] > 0)) continue;
    std::vector<double> unit(2);
    unit[i] = 1;
    Stiffness stiffness{theta[i], A * std::sqrt(gram->solve(unit)[i] + square(A_se * by_A_squared[i]))};
    if (fitted)
      stiffness = fit.groups.size() == 1 ? freed_of_one_origin(stiffness)
                                         : freed_of_origins(stiffness, fit.lengths, A);
    ranges[i].drift = 1 / std::sqrt(stiffness.value);
    ranges[i].se = ranges[i].drift * stiffness.se / (2 * stiffness.value);
    ranges[i].origin = centre[i];
  }
  return ranges;
}

std::optional<Pull> fit_pull(std::span<const Fiber> fibers, double A) {
  const Fit fit(fibers, Origin::fitted);
  const Equations equations = fit.about_own_origins();
  const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
  if (!gram) return std::nullopt;
  const std::vector<double> theta = gram->solve(equations.right_side(A));
  if (!(theta[0] > 0 && theta[1] > 0)) return std::nullopt;
  Pull pull{{theta[0], theta[1]},
            {},
            A * std::max(std::sqrt(gram->solve({1, 0})[0]) / theta[0],
                         std::sqrt(gram->solve({0, 1})[1]) / theta[1])};
  for (std::size_t i = 0; i < fit.groups.size(); ++i) pull.origins.push_back(fit.origin(i, theta, A));
  return pull;
}

bool contradict_zero(std::span<const Fiber> fibers, double A, double A_se) {
  const Fit apart(fibers, Origin::fitted);
  if (apart.groups.empty() || std::isnan(A)) return false;
  const Equations at_zero = drift_equations(Fit(fibers, Origin::at_zero).groups[0], 0, 0, 2);
  std::vector<Equations> own;
  for (std::size_t group = 0; group < apart.groups.size(); ++group) own.push_back(apart.about_mean(group));
  const Equations shared = apart.about_own_origins();
  // The origin is given the A that suits it best.
  double least = infinity;
  for (const double z : {-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0}) {
    const double tried = A + z * A_se;
    double gain = explained(shared, tried) - explained(at_zero, tried);
    for (const Equations& e : own) {
      gain += explained(
          {{{e.gram[2][2]}, {e.gram[3][2], e.gram[3][3]}}, {e.turn[2], e.turn[3]}, {e.slope[2], e.slope[3]}},
          tried);
    }
    least = std::min(least, gain / square(tried) + z * z);
  }
  // A chi-square with two degrees of freedom a fiber passes this about once in 10^4 times. A fiber that has
  // no time to relax counts threefold, as in Dickey and Fuller's test.
  double count = 0;
  for (std::size_t group = 0; group < own.size(); ++group) {
    const double spread = std::max(apart.spreads[group][0].std, apart.spreads[group][1].std);
    count += 3 - 2 * share_shown(apart.lengths[group] / (square(2 * A * spread) + 2 / square(A)));
  }
  return least > 2 * count + 8 * std::sqrt(count) + 9;
}

}  // namespace monorun
