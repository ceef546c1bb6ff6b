#include "fiber/arc_length.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/errors.hpp"
#include "base/numbers.hpp"

namespace monorun {
namespace {

constexpr double longest_bridge = 6;  // in steps; a longer segment is a gap, as nothing is known of its shape

void drop_repeats(EvenFiber& fiber) {
  std::size_t kept = 1;
  for (std::size_t n = 1; n < fiber.xi1.size(); ++n) {
    if (fiber.xi1[n] == fiber.xi1[kept - 1] && fiber.xi2[n] == fiber.xi2[kept - 1]) continue;
    fiber.xi1[kept] = fiber.xi1[n];
    fiber.xi2[kept++] = fiber.xi2[n];
  }
  if (kept < fiber.xi1.size())
    fiber.notes.push_back(fmt::format("{} repeated point(s) were dropped.", fiber.xi1.size() - kept));
  fiber.xi1.resize(kept);
  fiber.xi2.resize(kept);
}

// The length s of fiber laid down over a move (dx, dy) solves |(dx - v s, dy)| = s. On the belt, v is 0 here.
double laid_length(double dx, double dy, double v) {
  const double move = std::hypot(dx, dy);
  const double along = v * dx / move;
  return move / (along + std::sqrt(along * along + 1 - v * v));
}

struct Segments {
  Segments(const EvenFiber& fiber, double v) {
    double last_direction = missing;
    double bends = 0;
    for (std::size_t n = 1; n < fiber.xi1.size(); ++n) {
      const double dx = fiber.xi1[n] - fiber.xi1[n - 1];
      const double dy = fiber.xi2[n] - fiber.xi2[n - 1];
      const double length = laid_length(dx, dy, v);
      const double direction = std::atan2(dy, dx - v * length);
      if (std::isfinite(length)) sorted.push_back(length);
      if (const double bend = std::remainder(direction - std::exchange(last_direction, direction), 2 * pi);
          !std::isnan(bend)) {
        squared_bend += (bend * bend - squared_bend) / ++bends;
      }
    }
    std::ranges::sort(sorted);
  }

  [[nodiscard]] double quantile(double share) const {
    return sorted[static_cast<std::size_t>(share * static_cast<double>(sorted.size() - 1))];
  }

  [[nodiscard]] double mean() const {
    const auto end = std::ranges::upper_bound(sorted, longest_bridge * quantile(0.75));
    return std::accumulate(sorted.begin(), end, 0.0) / static_cast<double>(end - sorted.begin());
  }

  // Equal arcs have unequal chords where the fiber bends.
  [[nodiscard]] bool are_even() const {
    const double usual = quantile(0.5);
    return quantile(0.99) < (1.05 + squared_bend / 4) * usual &&
           quantile(0.01) > (0.95 - squared_bend) * usual && sorted.back() < 1.5 * usual;
  }

  // The straightest segments show the arc, and no chord falls short of it by more than a Brownian angle makes
  // it.
  [[nodiscard]] double arc() const {
    return std::clamp(quantile(0.99), mean(), mean() * (1 + squared_bend / 8));
  }

  std::vector<double> sorted;
  double squared_bend = 0;
};

void resample(EvenFiber& fiber, double v, double usual_length) {
  EvenFiber even{{fiber.xi1[0]}, {fiber.xi2[0]}, fiber.dt, std::move(fiber.notes)};
  double start = 0;
  double bridged = 0;
  for (std::size_t from = 0, to = 1; to < fiber.xi1.size(); ++to) {
    if (std::isnan(fiber.xi1[to])) continue;
    const double dx = fiber.xi1[to] - fiber.xi1[from];
    const double dy = fiber.xi2[to] - fiber.xi2[from];
    const double chord = laid_length(dx, dy, v);
    const double length = std::max(std::isfinite(chord) ? chord : 0,
                                   to > from + 1 ? usual_length * static_cast<double>(to - from) : 0);
    if (!((start + length) / even.dt < 20 * static_cast<double>(fiber.xi1.size()))) {
      throw InputError(
          fmt::format("Point {} lies far from the others, or --dt is far below their distance. Mend or "
                      "remove the point, or drop --dt.",
                      to + 1));
    }
    const bool is_gap = to > from + 1 || length > longest_bridge * std::max(even.dt, usual_length);
    bridged += is_gap ? 1 : 0;
    for (double at = 0; (at = even.dt * static_cast<double>(even.xi1.size())) <= start + length;) {
      const double share = is_gap ? missing : (at - start) / length;
      even.xi1.push_back(fiber.xi1[from] + share * dx);
      even.xi2.push_back(fiber.xi2[from] + share * dy);
    }
    start += length;
    from = to;
  }
  if (bridged > 0)
    even.notes.push_back(fmt::format(
        "{} long step(s) were left as gaps. The fiber's length there is a guess, which can shift sigma1.",
        bridged));
  fiber = std::move(even);
}

}  // namespace

EvenFiber space_evenly(std::vector<double> x, std::vector<double> y, Frame frame, double v,
                       std::optional<double> dt) {
  EvenFiber fiber{std::move(x), std::move(y), 0, {}};
  drop_repeats(fiber);
  const double frame_speed = frame == Frame::nozzle ? v : 0;
  const Segments segments(fiber, frame_speed);
  if (segments.sorted.size() < 3)
    throw InputError("The fiber has fewer than 4 distinct points in a row. Check the columns.");
  const bool is_even = segments.are_even();
  const double measured = is_even ? segments.arc() : segments.mean();
  if (!(measured > 1e-50 && measured < 1e50))
    throw InputError("The points are under 1e-50 or over 1e50 apart. Give them in other units.");
  fiber.dt = dt.value_or(measured);
  if (!is_even || std::abs(fiber.dt / measured - 1) > 0.05 + segments.squared_bend / 8) {
    fiber.notes.push_back(is_even ? fmt::format("The points are {:.4g} apart, not --dt {:.4g}, and were "
                                                "resampled by arc length. Check that both are in one unit.",
                                                measured, fiber.dt)
                                  : fmt::format("The points are unevenly spaced, from {:.3g} to {:.3g} "
                                                "apart, and were resampled by arc length.",
                                                segments.sorted.front(), segments.sorted.back()));
    resample(fiber, frame_speed, measured);
    if (fiber.xi1.size() < 4)
      throw InputError("--dt leaves fewer than 4 points of the fiber. Lower it, or drop it.");
  }
  for (std::size_t n = 0; n < fiber.xi1.size(); ++n)
    fiber.xi1[n] += (v - frame_speed) * fiber.dt * static_cast<double>(n);
  return fiber;
}

}  // namespace monorun
