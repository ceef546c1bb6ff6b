#include "fiber/throwing_range.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "fiber/digest.hpp"
#include "fiber/drift_equations.hpp"
#include "fiber/fiber_groups.hpp"
#include "fiber/stiffness.hpp"
#include "fiber/turn.hpp"

namespace monorun {
namespace {

void take_drift(Stiffness stiffness, double origin, ThrowingRange& range) {
  range.drift = 1 / std::sqrt(stiffness.value);
  range.se = range.drift * stiffness.se / (2 * stiffness.value);
  range.origin = origin;
}

void take_drift_at_zero(const DriftEquations& equations, double A, double A_se,
                        std::array<ThrowingRange, 2>& ranges) {
  const Stiffnesses found(equations, A, A_se);
  for (std::size_t i = 0; i < 2; ++i) {
    if (const auto& fitted = found.fitted[i]) take_drift(*fitted, 0, ranges[i]);
  }
}

std::array<ThrowingRange, 2> along_own_axes(std::span<const Fiber> fibers, double A, double A_se,
                                            Origin origin) {
  const FiberGroups grouped(fibers, origin);
  if (grouped.groups.empty()) return {};
  std::array ranges = grouped.spreads[0];
  for (std::size_t i = 0; i < 2 && grouped.groups.size() > 1; ++i) ranges[i].std = grouped.pooled_std(i);
  if (std::isnan(A)) return ranges;

  if (origin == Origin::at_zero) {
    take_drift_at_zero(drift_equations(grouped.groups[0], 0, 0, 2), A, A_se, ranges);
    return ranges;
  }
  const std::array slowing = slowing_by_belt(fibers[0].v);
  const Stiffnesses found(grouped.about_own_origins(), A, A_se);
  const std::array<double, 2> centre = grouped.origin(0, found.theta, A);
  for (std::size_t i = 0; i < 2; ++i) {
    if (const auto& fitted = found.fitted[i]) {
      take_drift(
          grouped.groups.size() == 1
              ? debiased_for_one_origin(*fitted)
              : debiased_for_origins(*fitted, grouped.lengths, A,
                                     std::lerp(slowing[i], slowing[1 - i], square(Turn(fibers[0].phi).sin))),
          centre[i], ranges[i]);
    }
  }
  return ranges;
}

}  // namespace

std::array<ThrowingRange, 2> throwing_ranges(std::span<const Fiber> fibers, double A, double A_se,
                                             Origin origin) {
  if (origin == Origin::at_zero && fibers.size() == 1 && fibers[0].phi == 0) {
    // Summed as a study sums it, a stored fiber gives the study's own numbers to the last bit.
    const Pieces pieces = unbroken_pieces(fibers[0]);
    if (pieces.size() == 1 && pieces[0].xi1.size() > 1) {
      const Fiber& whole = pieces[0];
      return throwing_ranges(Digester(whole.dt, whole.v, {}).digest(whole.xi1, whole.xi2), A, A_se,
                             whole.squared_sine);
    }
  }
  std::array ranges = along_own_axes(fibers, A, A_se, origin);
  if (fibers.empty() || fibers[0].phi == 0) return ranges;
  for (const auto place : {&ThrowingRange::mean, &ThrowingRange::origin}) {
    const Place on_belt = Turn(fibers[0].phi).to_belt({ranges[0].*place, ranges[1].*place});
    ranges[0].*place = on_belt[0];
    ranges[1].*place = on_belt[1];
  }
  return ranges;
}

std::array<ThrowingRange, 2> throwing_ranges(const FiberDigest& digest, double A, double A_se,
                                             double squared_sine) {
  const auto points = static_cast<double>(digest.ends.segments + 1);
  std::array ranges{spread_of(digest.centred[0], digest.middle[0], points),
                    spread_of(digest.centred[1], digest.middle[1], points)};
  if (std::isnan(A)) return ranges;
  const Fiber sampled{{}, {}, digest.dt, digest.v, squared_sine};
  take_drift_at_zero(drift_equations(digest.drift, {&digest.ends, 1}, sampled, {0, 0}, 2), A, A_se, ranges);
  return ranges;
}

std::optional<Pull> fit_pull(std::span<const Fiber> fibers, double A) {
  const FiberGroups grouped(fibers, Origin::fitted);
  const DriftEquations equations = grouped.about_own_origins();
  const std::optional<Cholesky> gram = Cholesky::of(equations.gram);
  if (!gram) return std::nullopt;
  const std::vector<double> theta = gram->solve(equations.right_side(A));
  if (!(theta[0] > 0 && theta[1] > 0)) return std::nullopt;
  Pull pull{{theta[0], theta[1]},
            {},
            A * std::max(std::sqrt(gram->solve({1, 0})[0]) / theta[0],
                         std::sqrt(gram->solve({0, 1})[1]) / theta[1])};
  for (std::size_t i = 0; i < grouped.groups.size(); ++i)
    pull.origins.push_back(Turn(fibers[0].phi).to_belt(grouped.origin(i, theta, A)));
  return pull;
}

bool contradict_zero(std::span<const Fiber> fibers, double A, double A_se, double by_turn) {
  const FiberGroups apart(fibers, Origin::fitted);
  if (apart.groups.empty() || std::isnan(A)) return false;
  const DriftEquations at_zero = drift_equations(FiberGroups(fibers, Origin::at_zero).groups[0], 0, 0, 2);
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
    count += 3 - 2 * variance_share(apart.lengths[group] / (square(2 * A * spread) + 2 / square(A)));
  }
  return least + by_turn > 2 * count + 8 * std::sqrt(count) + 9;
}

}  // namespace monorun
