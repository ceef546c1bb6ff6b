#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/names.hpp"

namespace monorun {

// Whether points are eta, which lies on the belt, or xi, which is seen from the nozzle.
enum class Frame { belt, nozzle };
template <>
inline constexpr auto names_of<Frame> = std::array<std::string_view, 2>{"belt", "nozzle"};

// Points of xi, dt apart along the fiber, with NaN in gaps.
struct EvenFiber {
  std::vector<double> xi1, xi2;
  double dt = 0;
  std::vector<std::string> notes;
};

// Drops repeated points, and resamples by arc length unless the points are evenly spaced already. On the
// belt, time starts at the first point. Throws InputError if too few points are left.
EvenFiber space_evenly(std::vector<double> x, std::vector<double> y, Frame frame, double v,
                       std::optional<double> dt);

}  // namespace monorun
