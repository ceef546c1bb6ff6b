#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/names.hpp"
#include "fiber/throwing_range.hpp"
#include "fiber/tracing.hpp"

namespace monorun {

// Whether points are eta, which lies on the belt, or xi, which is seen from the nozzle.
enum class Frame { belt, nozzle };
template <>
inline constexpr auto names_of<Frame> = std::array<std::string_view, 2>{"belt", "nozzle"};

// Points of xi, dt apart along the fiber, and the angles between them. NaN is a gap.
struct EvenFiber {
  std::vector<double> xi1, xi2, angles;
};

struct EvenFibers {
  std::vector<EvenFiber> each;
  double dt = 0;
  Findings findings = {};
  double phi = 0;  // as in Turn
};

std::vector<Fiber> views_of(const EvenFibers& fibers, double v);

// Squares and cubes of other lengths would overflow.
inline bool is_usable_spacing(double dt) { return dt > 1e-50 && dt < 1e50; }

// Takes the points to be dt apart along the fiber. Each trace has two at least.
EvenFibers as_they_are(const std::vector<Trace>& traces, Frame frame, double v, double dt);

// Resamples by arc length, unless the points are evenly spaced already. On the belt, each fiber's time starts
// at its first point. Throws InputError if too few points are left.
EvenFibers space_evenly(const std::vector<Trace>& traces, const Tracing& tracing, Frame frame, double v,
                        std::optional<double> dt);

}  // namespace monorun
