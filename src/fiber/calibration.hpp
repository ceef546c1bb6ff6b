#pragma once

#include <array>
#include <optional>

#include "fiber/analysis.hpp"
#include "fiber/reading.hpp"
#include "fiber/turn_fit.hpp"

namespace monorun {

// Section 4.3 of the paper: the basic model's parameters from a fiber, or from several.
struct Calibration {
  FiberEstimate estimate;
  EvenFibers fibers;               // seen from their origins
  std::array<double, 2> origin{};  // of the first, in the file's coordinates
  bool origin_is_known = false;
  std::array<double, 2> sigma{};        // from the drift where that works, else the paper's
  FittedTurn turn;                      // of their axes
  std::array<double, 2> travel{};       // mean velocity of the fibers on the belt; the model has (-v, 0)
  double length_error = 0;              // relative
  std::size_t count = 0, reversed = 0;  // of the fibers, which may be cut into more
  bool contradicts_belt = false;        // there are no throwing ranges then
  std::optional<Message> fault;         // why the throwing ranges are wrong; it is among the findings too
  Findings findings;
};

// Throws InputError for points that are no fiber.
Calibration calibrate(std::vector<Trace> traces, Setup setup, const AnalysisFor& analysis_for);

}  // namespace monorun
