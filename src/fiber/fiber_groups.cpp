#include "fiber/fiber_groups.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "fiber/turn.hpp"

namespace monorun {
namespace {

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

}  // namespace

Pieces unbroken_pieces(const Fiber& fiber) {
  // One fast sum shows whether there is any gap to look for.
  if (!std::isnan(centred_sums(fiber.xi1, 0)[0] + centred_sums(fiber.xi2, 0)[0])) return {fiber};
  std::vector<Fiber> pieces;
  for (std::size_t first = 0, n = 0; n <= fiber.xi1.size(); ++n) {
    if (n < fiber.xi1.size() && !std::isnan(fiber.xi1[n] + fiber.xi2[n])) continue;
    if (n > first)
      pieces.push_back({fiber.xi1.subspan(first, n - first), fiber.xi2.subspan(first, n - first), fiber.dt,
                        fiber.v, fiber.squared_sine, fiber.phi, fiber.v_across});
    first = n + 1;
  }
  return pieces;
}

ThrowingRange spread_of(std::array<double, 2> sums, double centre, double count) {
  return {.mean = centre + sums[0] / count,
          .std = std::sqrt(std::max(sums[1] / count - square(sums[0] / count), 0.0))};
}

Fiber FiberGroups::along_its_axes(const Fiber& fiber) {
  if (fiber.phi == 0) return fiber;
  const Turn turn(fiber.phi);
  auto& [first, second] = turned_points_.emplace_back();
  for (std::size_t n = 0; n < fiber.xi1.size(); ++n) {
    const Place point = turn.to_axes({fiber.xi1[n], fiber.xi2[n]});
    first.push_back(point[0]);
    second.push_back(point[1]);
  }
  const Place belt = turn.to_axes({fiber.v, 0});
  return {first,
          second,
          fiber.dt,
          belt[0],
          std::lerp(fiber.squared_sine, 1 - fiber.squared_sine, square(turn.sin)),
          0,
          belt[1]};
}

FiberGroups::FiberGroups(std::span<const Fiber> fibers, Origin origin) {
  for (const Fiber& fiber : fibers) {
    const Pieces pieces = unbroken_pieces(along_its_axes(fiber));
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

DriftEquations FiberGroups::about_mean(std::size_t i) const {
  return drift_equations(groups[i], spreads[i][0].mean, spreads[i][1].mean, 4);
}

DriftEquations FiberGroups::about_own_origins() const {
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

std::array<double, 2> FiberGroups::origin(std::size_t i, const std::vector<double>& theta, double A) const {
  const DriftEquations e = about_mean(i);
  const auto left = [&](std::size_t k) {
    return e.right_side(A)[k] - e.gram[k][0] * theta[0] - e.gram[k][1] * theta[1];
  };
  const std::optional<Cholesky> gram = Cholesky::of({{e.gram[2][2]}, {e.gram[3][2], e.gram[3][3]}});
  if (!gram) return {missing, missing};
  const std::vector<double> pull = gram->solve({left(2), left(3)});
  return {spreads[i][0].mean - pull[0] / theta[0], spreads[i][1].mean + pull[1] / theta[1]};
}

double FiberGroups::pooled_std(std::size_t i) const {
  double squares = 0;
  for (std::size_t group = 0; group < groups.size(); ++group)
    squares += lengths[group] * square(spreads[group][i].std);
  return std::sqrt(squares / std::accumulate(lengths.begin(), lengths.end(), 0.0));
}

}  // namespace monorun
