#pragma once

#include <array>
#include <functional>
#include <optional>

#include "fiber/analysis.hpp"
#include "fiber/angle_slope.hpp"
#include "fiber/arc_length.hpp"

namespace monorun {

// What the user says of the points.
struct Setup {
  Frame frame = Frame::belt;
  double v = 0;
  std::optional<double> dt = {};
  std::optional<std::array<double, 2>> origin = {};
};

// For the longest fiber's number of angles, and that of all fibers' points.
using AnalysisFor = std::function<Analysis(std::size_t places, std::size_t samples)>;

// Measured fibers at even steps, and the A of their angles.
struct Reading {
  Tracing tracing;
  EvenFibers fibers;
  std::size_t count = 0;  // before any is cut into sections
  Analysis analysis = {};
  Estimate angle = {};
  Coarseness coarseness = {};
  bool are_mixed = false;
  double length_error_left = 0;  // relative, once the belt's travel has had its say
  double drift_left = 1;         // the share of the angle's drift that may still be in A
  double sliver_share = 0;       // of the drift, that lay between the fiber and its chords
  double window = 0;             // as in AngleSlope, if its points were smoothed, which has shortened it
  std::optional<AngleSlope> slope = {};  // if A is from that
  bool shows_no_pull = false;

  // Missing where neither the angles nor the chords have one.
  [[nodiscard]] Scale model_scale() const {
    return coarseness.loses_turns || angle.scales.empty() ? coarseness.of_chords.value_or(Scale())
                                                          : angle.scales.front();
  }
  [[nodiscard]] double rough_A() const {
    return std::isnan(model_scale().A) ? angle.A_star : model_scale().A;
  }
};

Reading read_fibers(std::vector<Trace> traces, const Setup& setup, const AnalysisFor& analysis_for);

// A trace hides the fine scales, and the angle's drift moves A on the coarse ones. This takes the fitted
// drift off the angles, where that is needed and can be done, and adds what the trace leaves unsure to the
// errors.
void settle_A(Reading& reading, double v);

}  // namespace monorun
