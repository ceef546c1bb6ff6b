#include "fiber/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "fiber/point_order.hpp"
#include "fiber/straight_runs.hpp"
#include "fiber/travel.hpp"
#include "fiber/turn.hpp"

namespace monorun {
namespace {

void move_by(EvenFiber& fiber, Place shift) {
  for (double& x : fiber.xi1) x -= shift[0];
  for (double& y : fiber.xi2) y -= shift[1];
}

std::vector<Fiber> views_for_ranges(const EvenFibers& fibers, double v, bool are_coarse) {
  return are_coarse ? seen_through_chords(views_of(fibers, v)) : views_of(fibers, v);
}

// Lets xi1 run away at this speed.
void tilt(EvenFibers& fibers, double speed) {
  for (EvenFiber& fiber : fibers.each) {
    for (std::size_t n = 0; n < fiber.xi1.size(); ++n)
      fiber.xi1[n] += speed * fibers.dt * static_cast<double>(n);
  }
}

// The drift estimates of the ranges, were xi1 to run away faster by this speed.
std::array<ThrowingRange, 2> tilted_ranges(const Calibration& fit, double v, double speed) {
  EvenFibers tilted = fit.fibers;
  tilt(tilted, speed);
  return throwing_ranges(views_for_ranges(tilted, v, fit.estimate.is_from_chords),
                         fit.estimate.angle.scales[0].A, 0,
                         fit.origin_is_known ? Origin::at_zero : Origin::fitted);
}

// A v that is a little off lets xi1 run away, which a long fiber's sigma1 takes for spread.
void allow_for_other_v(const TravelTrend& trend, double v, Calibration& fit) {
  constexpr double least_z = 3;
  if (!(std::abs(trend.slope) > least_z * trend.se) || fit.estimate.angle.scales.empty()) return;
  const std::array<ThrowingRange, 2> others = tilted_ranges(fit, v, -trend.slope);
  bool matters = false;
  for (std::size_t i = 0; i < 2; ++i) {
    ThrowingRange& range = fit.estimate.ranges[i];
    const double shift = std::abs(others[i].drift - range.drift);
    if (!(shift > range.se / 2)) continue;
    range.se = std::hypot(range.se, shift);
    matters = true;
  }
  if (!matters) return;
  warn(fit.findings, "belt_speed_doubted",
       "The fiber's mean travel on the belt gives v = {:.4g} +- {:.2g}, and not {}. With that v, sigma1 "
       "would be about {:.3g}, and "
       "its standard error allows for the difference. Check the belt's speed, or give <v={:.4g}>. If v is "
       "right, the fiber may be too short to have settled behind its nozzle.",
       v - trend.slope, trend.se, v, others[0].drift, std::clamp(v - trend.slope, 0.0, 1.0));
}

void withhold_ranges(Calibration& fit) {
  for (ThrowingRange& range : fit.estimate.ranges) range.std = range.drift = range.se = missing;
  fit.sigma = {missing, missing};
  fit.turn.differs_from_zero = false;
}

// The length that is left unsure tilts xi1.
void allow_for_tilt(double speed_error, double v, std::size_t axis, Calibration& fit) {
  ThrowingRange& along = fit.estimate.ranges[axis];
  const double own_error = Turn(fit.fibers.phi).to_axes({speed_error, 0})[axis];
  if (own_error == 0 || std::isnan(along.drift)) return;
  if (fit.origin_is_known) {
    const double other = tilted_ranges(fit, v, speed_error)[axis].drift;
    along.se = std::hypot(along.se, std::fmin(std::abs(other - along.drift), along.drift));
    return;
  }
  // The length was chosen so that xi1 has little trend, which took this much of the fiber's own spread along.
  double lengths = 0;
  double cubes = 0;
  for (const EvenFiber& fiber : fit.fibers.each) {
    const double length = fit.fibers.dt * static_cast<double>(fiber.angles.size());
    lengths += length;
    cubes += length * length * length;
  }
  const double growth = 1 + square(own_error / along.drift) * cubes / lengths / 12;
  along.drift *= std::sqrt(growth);
  along.se *= growth;
}

// Of the ranges, relative. Chords run inside the loops, so a polygon spreads less than its fiber. They also
// point along the belt more than its tangents do, which moves sigma1 by v^2 A^2 dt / 12 or, if they are
// uneven, twice that.
std::array<double, 2> errors_of_chords(const Reading& reading, const Calibration& fit, double v) {
  const std::vector<Scale>& scales = fit.estimate.angle.scales;
  const double aligned = reading.tracing.kind == Tracing::Kind::exact || scales.empty()
                             ? 0
                             : std::min(1.0, v * v / (1 - v * v) * square(scales[0].A) * fit.fibers.dt);
  return {std::hypot(reading.sliver_share / 2, aligned / 6),
          std::hypot(reading.sliver_share / 2, aligned / 12)};
}

// The origin is the nozzle at the file's first point, but of a reversed fiber it may as well be meant for the
// last.
Place origin_at_start(Place given, const Reading& reading, double v) {
  const EvenFiber& fiber = reading.fibers.each[0];
  double other = given[0];
  for (const EvenFiber& section : reading.fibers.each)
    other += v * reading.fibers.dt * static_cast<double>(section.angles.size());
  return {std::abs(fiber.xi1[0] - other) < std::abs(fiber.xi1[0] - given[0]) ? other : given[0], given[1]};
}

// Moves the fibers so that the stated origin lies at zero, and says whether they bear it out.
bool take_origin(Place origin, double v, const Reading& reading, Calibration& fit) {
  fit.origin = origin;
  for (EvenFiber& fiber : fit.fibers.each) move_by(fiber, origin);
  const Scale scale = reading.model_scale();
  const FittedTurn turn = fit_turn(views_of(fit.fibers, v), scale.A, scale.A_se, Origin::at_zero);
  const double by_turn =
      turn.differs_from_zero || fit.turn.differs_from_zero ? fit.turn.evidence - turn.evidence : 0;
  fit.fibers.phi = 0;
  if (!contradict_zero(views_for_ranges(fit.fibers, v, reading.coarseness.loses_turns), scale.A, scale.A_se,
                       by_turn)) {
    fit.turn = turn;
    return true;
  }
  warn(fit.findings, "origin_contradicted",
       "The points contradict a nozzle at ({:.6g}, {:.6g}), so the origin was fitted, which makes sigma1 "
       "less precise. If the nozzle is elsewhere, give its place with <origin>.",
       origin[0], origin[1]);
  return false;
}

// All fibers get the mean that the first has from its origin.
void centre_on_fitted_origin(double v, Calibration& fit) {
  std::array<ThrowingRange, 2>& ranges = fit.estimate.ranges;
  for (std::size_t i = 0; i < 2; ++i) {
    const double origin = std::isnan(ranges[i].origin) ? ranges[i].mean : ranges[i].origin;
    fit.origin[i] += origin;
    ranges[i].mean -= origin;
  }
  for (EvenFiber& fiber : fit.fibers.each) {
    const auto own =
        throwing_ranges(Fiber{fiber.xi1, fiber.xi2, fit.fibers.dt, v}, missing, missing, Origin::fitted);
    move_by(fiber, {own[0].mean - ranges[0].mean, own[1].mean - ranges[1].mean});
  }
}

// Returns whether the fibers are too short to show their ranges.
bool warn_of_short_fibers(Calibration& fit) {
  const auto& [along, across] = fit.estimate.ranges;
  if (fit.fibers.each.size() == 1 || fit.estimate.angle.scales.empty() ||
      !std::isnan(along.drift + across.drift))
    return false;
  warn(fit.findings, "fibers_too_short",
       "The fibers are too short to show {}, and their spread is only a lower bound. Trace fibers that are "
       "longer than A^2 sigma^2, or give the points in the nozzle's frame of reference.",
       std::isnan(along.drift) ? "sigma1" : "sigma2");
  return true;
}

std::size_t turn_by_spacing(std::vector<Trace>& traces, double v) {
  std::size_t turned = 0;
  for (Trace& trace : traces) {
    if (!is_even_backwards(trace, v)) continue;
    turn_round(trace);
    ++turned;
  }
  return turned;
}

// Turns the traces round that are listed backwards. On the belt, that takes A.
Reading read_forwards(std::vector<Trace> traces, const Setup& setup, const AnalysisFor& analysis_for,
                      Calibration& fit) {
  if (setup.frame == Frame::nozzle) {
    fit.reversed = turn_by_spacing(traces, setup.v);
    return read_fibers(std::move(traces), setup, analysis_for);
  }
  Reading reading = read_fibers(traces, setup, analysis_for);
  const std::vector<std::size_t> backwards = listed_backwards(traces, setup.v, reading.rough_A());
  fit.reversed = backwards.size();
  if (backwards.empty()) return reading;
  for (const std::size_t i : backwards) turn_round(traces[i]);
  return read_fibers(std::move(traces), setup, analysis_for);
}

void gather_findings(const Reading& reading, Calibration& fit) {
  if (fit.reversed > 0) {
    warn(fit.findings, "fibers_reversed",
         "{} fiber(s) were listed from the end that was laid last, and were reversed. If instead the belt "
         "moves towards -X, change the sign of X.",
         fit.reversed);
  }
  for (const Findings* own : {&reading.tracing.findings, &reading.fibers.findings})
    fit.findings.insert(fit.findings.end(), own->begin(), own->end());
  if (reading.are_mixed)
    warn(fit.findings, "mixed_fibers",
         "The fibers differ in A by more than chance, so A is their root mean square. Calibrate each kind "
         "separately.");
}

void warn_of_source(const Reading& reading, Calibration& fit) {
  if (fit.estimate.is_from_chords) {
    warn(fit.findings, "chords_used",
         "The points' angles give no precise A, as when the points are far apart, so <A_corrected> is fitted "
         "to their chord lengths. The run-length curves and <A_star> still use the angles.");
  } else if (reading.slope) {
    warn(fit.findings, "smoothed_fibers",
         "The fibers are short, or were smoothed, as by a tracing program. <A_corrected> comes from the "
         "slope of their angle's mean squared displacement between the arc lengths {:.3g} and {:.3g}.{}",
         reading.slope->scale.k_low * fit.fibers.dt, reading.slope->scale.k_high * fit.fibers.dt,
         reading.shows_no_pull ? " They show no pull towards a nozzle. A weak pull would raise A, and the "
                                 "standard error allows for that."
                               : "");
  } else if (reading.sliver_share > 0 && reading.tracing.kind == Tracing::Kind::exact) {
    warn(fit.findings, "angle_drift_removed",
         "The angle's drift hid its diffusion, so <A_corrected> was estimated after subtracting the fitted "
         "drift.");
  }
}

}  // namespace

Calibration calibrate(std::vector<Trace> traces, Setup setup, const AnalysisFor& analysis_for) {
  Calibration fit;
  const double v = setup.v;
  const bool is_on_belt = setup.frame == Frame::belt;
  traces = put_in_order(std::move(traces), fit.findings);
  if (keep_only_corners(traces, fit.findings)) setup.dt.reset();
  Reading reading = read_forwards(std::move(traces), setup, analysis_for, fit);
  fit.turn = fit_turn(views_of(reading.fibers, v), reading.rough_A(), 0, Origin::fitted);
  reading.fibers.phi = fit.turn.phi_to_use();
  settle_A(reading, v);
  fit.turn = fit_turn(views_of(reading.fibers, v), reading.model_scale().A, reading.model_scale().A_se,
                      Origin::fitted);
  gather_findings(reading, fit);
  fit.count = reading.count;
  fit.length_error = reading.tracing.error;
  std::optional<Place> origin = is_on_belt ? setup.origin : setup.origin.value_or(Place{});
  if (origin && is_on_belt && fit.reversed > 0 && fit.count == 1)
    origin = origin_at_start(*origin, reading, v);
  fit.fibers = std::move(reading.fibers);
  fit.origin_is_known = origin && take_origin(*origin, v, reading, fit);
  fit.fibers.phi = fit.turn.phi_to_use();
  fit.estimate = with_ranges(std::move(reading.angle), reading.coarseness, views_of(fit.fibers, v),
                             reading.analysis.scale, fit.origin_is_known ? Origin::at_zero : Origin::fitted,
                             reading.drift_left);
  warn_of_source(reading, fit);
  if (!fit.origin_is_known) centre_on_fitted_origin(v, fit);

  const std::array<TravelTrend, 2> trends = trends_of(fit.fibers, fit.estimate.angle.A_corrected);
  fit.travel = {trends[0].slope - v, trends[1].slope};
  for (std::size_t i = 0; i < 2; ++i) {
    allow_for_tilt(v * reading.length_error_left, v, i, fit);
    ThrowingRange& range = fit.estimate.ranges[i];
    range.se = std::hypot(range.se, range.drift * errors_of_chords(reading, fit, v)[i]);
    fit.sigma[i] = std::isnan(range.drift) ? range.std : range.drift;
  }
  fit.contradicts_belt = warn_of_travel(trends, v, fit.findings);
  if (fit.contradicts_belt || warn_of_short_fibers(fit)) fit.fault = fit.findings.back().text;
  fit.contradicts_belt ? withhold_ranges(fit) : allow_for_other_v(trends[0], v, fit);
  return fit;
}

}  // namespace monorun
