#include "fiber/throwing_range.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "fiber/digest.hpp"
#include "fiber/drift_equations.hpp"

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

ThrowingRange spread_of(std::array<double, 2> sums, double centre, double count) {
  return {.mean = centre + sums[0] / count,
          .std = std::sqrt(std::max(sums[1] / count - square(sums[0] / count), 0.0))};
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
  return spread_of(sums, centre, count);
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

  [[nodiscard]] DriftEquations about_mean(std::size_t i) const {
    return drift_equations(groups[i], spreads[i][0].mean, spreads[i][1].mean, 4);
  }

  [[nodiscard]] DriftEquations about_own_origins() const {
    DriftEquations sum{{{0}, {0, 0}}, {0, 0}, {0, 0}};
    for (std::size_t group = 0; group < groups.size(); ++group) {
      DriftEquations own = about_mean(group);
      if (!own.eliminate_origin()) continue;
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
    const DriftEquations e = about_mean(i);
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

// Of each coordinate that is pulled at all.
struct Stiffnesses {
  Stiffnesses(const DriftEquations& equations, double A, double A_se) {
    const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
    if (!gram) return;
    theta = gram->solve(equations.turn);
    const std::vector<double> by_A_squared = gram->solve(equations.slope);
    for (std::size_t i = 0; i < 2; ++i) {
      theta[i] -= square(A) / 2 * by_A_squared[i];
      if (!(theta[i] > 0)) continue;
      std::vector<double> unit(2);
      unit[i] = 1;
      seen[i] = {theta[i], A * std::sqrt(gram->solve(unit)[i] + square(A_se * by_A_squared[i]))};
    }
  }

  std::vector<double> theta{missing, missing};
  std::array<std::optional<Stiffness>, 2> seen;
};

void take_drift(Stiffness stiffness, double origin, ThrowingRange& range) {
  range.drift = 1 / std::sqrt(stiffness.value);
  range.se = range.drift * stiffness.se / (2 * stiffness.value);
  range.origin = origin;
}

void take_drift_at_zero(const DriftEquations& equations, double A, double A_se,
                        std::array<ThrowingRange, 2>& ranges) {
  const Stiffnesses found(equations, A, A_se);
  for (std::size_t i = 0; i < 2; ++i) {
    if (const auto& seen = found.seen[i]) take_drift(*seen, 0, ranges[i]);
  }
}

}  // namespace

std::array<ThrowingRange, 2> throwing_ranges(std::span<const Fiber> fibers, double A, double A_se,
                                             Origin origin) {
  if (origin == Origin::at_zero && fibers.size() == 1) {
    // Summed as a study sums it, a stored fiber gives the study's own numbers to the last bit.
    const Pieces pieces = unbroken_pieces(fibers[0]);
    if (pieces.size() == 1 && pieces[0].xi1.size() > 1) {
      const auto& [xi1, xi2, dt, v] = pieces[0];
      return throwing_ranges(Digester(dt, v, {}).digest(xi1, xi2), A, A_se);
    }
  }
  const Fit fit(fibers, origin);
  if (fit.groups.empty()) return {};
  std::array ranges = fit.spreads[0];
  for (std::size_t i = 0; i < 2 && fit.groups.size() > 1; ++i) ranges[i].std = fit.pooled_std(i);
  if (std::isnan(A)) return ranges;

  if (origin == Origin::at_zero) {
    take_drift_at_zero(drift_equations(fit.groups[0], 0, 0, 2), A, A_se, ranges);
    return ranges;
  }
  const Stiffnesses found(fit.about_own_origins(), A, A_se);
  const std::array<double, 2> centre = fit.origin(0, found.theta, A);
  for (std::size_t i = 0; i < 2; ++i) {
    if (const auto& seen = found.seen[i]) {
      take_drift(
          fit.groups.size() == 1 ? freed_of_one_origin(*seen) : freed_of_origins(*seen, fit.lengths, A),
          centre[i], ranges[i]);
    }
  }
  return ranges;
}

std::array<ThrowingRange, 2> throwing_ranges(const FiberDigest& digest, double A, double A_se) {
  const auto points = static_cast<double>(digest.ends.segments + 1);
  std::array ranges{spread_of(digest.centred[0], digest.middle[0], points),
                    spread_of(digest.centred[1], digest.middle[1], points)};
  if (std::isnan(A)) return ranges;
  take_drift_at_zero(drift_equations(digest.drift, {&digest.ends, 1}, digest.sampled(), {0, 0}, 2), A, A_se,
                     ranges);
  return ranges;
}

std::optional<Pull> fit_pull(std::span<const Fiber> fibers, double A) {
  const Fit fit(fibers, Origin::fitted);
  const DriftEquations equations = fit.about_own_origins();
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
  const DriftEquations at_zero = drift_equations(Fit(fibers, Origin::at_zero).groups[0], 0, 0, 2);
  std::vector<DriftEquations> own;
  for (std::size_t group = 0; group < apart.groups.size(); ++group) own.push_back(apart.about_mean(group));
  const DriftEquations shared = apart.about_own_origins();
  // The origin is given the A that suits it best.
  double least = infinity;
  for (const double z : {-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0}) {
    const double tried = A + z * A_se;
    double gain = shared.explained(tried) - at_zero.explained(tried);
    for (const DriftEquations& e : own) {
      gain += DriftEquations{{{e.gram[2][2]}, {e.gram[3][2], e.gram[3][3]}},
                             {e.turn[2], e.turn[3]},
                             {e.slope[2], e.slope[3]}}
                  .explained(tried);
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
