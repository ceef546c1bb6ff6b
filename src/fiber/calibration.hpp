#pragma once

#include <array>
#include <optional>
#include <string>

#include "fiber/analysis.hpp"
#include "fiber/arc_length.hpp"

namespace monorun {

// Section 4.3 of the paper: the basic model's parameters from one fiber.
struct Calibration {
  FiberEstimate estimate;
  std::array<double, 2> origin{};  // in the file's coordinates
  std::array<double, 2> sigma{};   // from the drift where that works, else the paper's
  std::array<double, 2> travel{};  // mean velocity of the fiber on the belt; the model has (-v, 0)
  std::optional<std::string> travel_warning;
};

// Moves the fiber so that the origin, given or fitted, lies at zero.
Calibration calibrate(EvenFiber& fiber, double v, std::optional<std::array<double, 2>> origin,
                      const Analysis& analysis);

}  // namespace monorun
