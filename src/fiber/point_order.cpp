#include "fiber/point_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"

namespace monorun {
namespace {

// In usual steps for each row. Over such a leap, the length of fiber that is missing can't be guessed.
constexpr double shortest_leap = 30;
constexpr std::size_t fewest_points = 4;

std::size_t drop_repeats(Trace& trace) {
  auto& [x, y] = trace;
  std::size_t kept = std::min<std::size_t>(1, x.size());
  for (std::size_t n = 1; n < x.size(); ++n) {
    if (x[n] == x[kept - 1] && y[n] == y[kept - 1]) continue;
    x[kept] = x[n];
    y[kept++] = y[n];
  }
  const std::size_t dropped = x.size() - kept;
  x.resize(kept);
  y.resize(kept);
  return dropped;
}

// A fiber on a fast belt may never turn back along it. But then it doesn't zigzag across it either.
bool is_sorted_by(std::span<const double> key, std::span<const double> other) {
  double steps = 0;
  double hairpins = 0;
  std::array<bool, 2> goes{};
  double key_way = 0;
  double other_way = 0;
  double other_moved = 0;
  std::array<double, 2> last{missing, missing};
  for (std::size_t n = 1; n < key.size(); ++n) {
    const std::array move{key[n] - key[n - 1], other[n] - other[n - 1]};
    if (std::isnan(move[0])) continue;
    if (move[0] != 0) goes[move[0] > 0 ? 1 : 0] = true;
    if (goes[0] && goes[1]) return false;
    ++steps;
    key_way += std::abs(move[0]);
    other_way += std::abs(move[1]);
    other_moved += move[1];
    const double lengths = std::hypot(move[0], move[1]) * std::hypot(last[0], last[1]);
    hairpins += move[0] * last[0] + move[1] * last[1] < -0.8 * lengths ? 1 : 0;
    last = move;
  }
  return hairpins >= 5 && (hairpins > 0.01 * steps || other_way > 3 * (key_way + std::abs(other_moved)));
}

void refuse_sorted(const Trace& trace) {
  const bool by_x = is_sorted_by(trace.x, trace.y);
  if (!by_x && !is_sorted_by(trace.y, trace.x)) return;
  throw InputError(fmt::format(
      "The points are sorted by {}, as a digitiser or a scan of an image lists them, so their order along "
      "the fiber is lost. Export them unsorted, in the order in which they were traced.",
      by_x ? "X" : "Y"));
}

class Leaps {
 public:
  explicit Leaps(double usual_step) : limit_(shortest_leap * usual_step) {}

  void split(Trace trace, std::vector<Trace>& into) {
    std::vector<std::size_t> seen;
    for (std::size_t n = 0; n < trace.size(); ++n) {
      if (!std::isnan(trace.x[n])) seen.push_back(n);
    }
    if (seen.empty()) return;
    const auto leaps = [&](std::size_t from, std::size_t to) {
      return std::hypot(trace.x[to] - trace.x[from], trace.y[to] - trace.y[from]) >
             limit_ * static_cast<double>(to - from);
    };
    const auto keep = [&](std::size_t first, std::size_t last) {
      const auto part = [&](const std::vector<double>& all) {
        return std::vector(&all[first], &all[last] + 1);
      };
      into.push_back(last + 1 - first == trace.size() ? std::move(trace)
                                                      : Trace{part(trace.x), part(trace.y)});
    };
    std::size_t first = seen[0];
    std::size_t last = first;
    for (std::size_t i = 1; i < seen.size(); ++i) {
      if (!leaps(last, seen[i])) {
        last = seen[i];
      } else if (i + 1 < seen.size() && !leaps(last, seen[i + 1])) {
        trace.x[seen[i]] = trace.y[seen[i]] = missing;
        ++strays;
      } else {
        keep(first, last);
        first = last = seen[i];
        ++cuts;
      }
    }
    keep(first, last);
  }

  std::size_t cuts = 0, strays = 0;

 private:
  double limit_;
};

}  // namespace

std::vector<Trace> put_in_order(std::vector<Trace> traces, Findings& findings) {
  std::size_t repeats = 0;
  for (Trace& trace : traces) {
    repeats += drop_repeats(trace);
    refuse_sorted(trace);
  }
  if (repeats > 0) warn(findings, "repeated_points", "{} repeated point(s) were dropped.", repeats);
  const Segments segments(traces, 0);
  std::vector<Trace> fibers;
  Leaps leaps(segments.sorted.empty() ? infinity : segments.quantile(0.75));
  for (Trace& trace : traces) leaps.split(std::move(trace), fibers);
  if (leaps.strays > 0)
    warn(findings, "stray_points", "{} stray point(s), far from their neighbours, were dropped.",
         leaps.strays);
  if (leaps.cuts > 0) {
    warn(findings, "fiber_split",
         "{} leap(s) of over 30 typical steps were each taken as the start of another fiber.", leaps.cuts);
  }
  const std::size_t stubs =
      std::erase_if(fibers, [](const Trace& fiber) { return fiber.size() < fewest_points; });
  if (stubs > 0)
    warn(findings, "short_fibers_dropped", "{} fiber(s) of under 4 points were left out.", stubs);
  if (fibers.empty() || segments.sorted.size() < 3) throw InputError(too_few_points);
  return fibers;
}

void turn_round(Trace& trace) {
  std::ranges::reverse(trace.x);
  std::ranges::reverse(trace.y);
}

}  // namespace monorun
