#include "fiber/arc_length.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/wording.hpp"
#include "fiber/angles.hpp"

namespace monorun {
namespace {

class Resampler {
 public:
  Resampler(const Tracing& tracing, double v, double usual_length, double dt)
      : stretch_(tracing.stretch),
        v_(v),
        usual_length_(usual_length),
        dt_(dt),
        // A polyline has long segments where the fiber is straight.
        longest_(tracing.kind == Tracing::Kind::corners ? infinity
                                                        : longest_bridge * std::max(dt, usual_length)) {}

  // An angle is the mean of the segments' over its stretch: a new secant could lose a turn.
  EvenFiber resample(const Trace& trace) {
    const auto& [x, y] = trace;
    EvenFiber even{{x[0]}, {y[0]}, {}};
    double start = 0;
    double angle = 0;
    double integral = 0;  // of the angle, since the last new point
    for (std::size_t from = 0, to = 1; to < x.size(); ++to) {
      if (std::isnan(x[to])) continue;
      const double dx = x[to] - x[from];
      const double dy = y[to] - y[from];
      const double chord = laid_length(dx, dy, v_);
      const double length = std::max(std::isfinite(chord) ? stretch_ * chord : 0,
                                     to > from + 1 ? usual_length_ * static_cast<double>(to - from) : 0);
      if (!((start + length) / dt_ < 40 * static_cast<double>(x.size())))
        throw InputError(Message(
            "<dt> is far below the distance between the points. Give both in one unit, or drop <dt>."));
      const bool is_gap = to > from + 1 || length > longest_;
      gaps += is_gap ? 1 : 0;
      if (!is_gap && length > 0) angle += std::remainder(std::atan2(dy, dx - v_ * chord) - angle, 2 * pi);
      const double own_angle = is_gap ? missing : angle;
      double reached = start;
      for (double at = 0; (at = dt_ * static_cast<double>(even.xi1.size())) <= start + length;) {
        const double share = is_gap ? missing : (at - start) / length;
        even.xi1.push_back(x[from] + share * dx);
        even.xi2.push_back(y[from] + share * dy);
        even.angles.push_back((std::exchange(integral, 0) + own_angle * (at - std::exchange(reached, at))) /
                              dt_);
      }
      start += length;
      integral += own_angle * (start - reached);
      from = to;
    }
    return even;
  }

  std::size_t gaps = 0;

 private:
  double stretch_, v_, usual_length_, dt_, longest_;
};

// Sets dt, and says whether the points can stay as they are.
bool choose_spacing(const Segments& segments, bool is_exact, double measured, std::optional<double> dt,
                    EvenFibers& even) {
  even.dt = is_exact ? dt.value_or(measured) : std::max(measured, dt.value_or(0));
  if (!is_exact) {
    if (dt && *dt < 0.95 * measured)
      warn(even.findings, "dt_not_used", "<dt> was not used, as the trace shows nothing finer than {:.4g}.",
           measured);
    return false;
  }
  if (!segments.are_even()) {
    warn(even.findings, "uneven_points", "The points are unevenly spaced, and were resampled by arc length.");
    return false;
  }
  if (std::abs(even.dt / measured - 1) <= 0.05 + segments.squared_bend / 8) return true;
  warn(even.findings, "dt_contradicted",
       "The points are {:.4g} apart, not <dt={:.4g}>, and were resampled by arc length. Check that both are "
       "in one unit.",
       measured, even.dt);
  return false;
}

void see_from_nozzle(Frame frame, double v, double dt, EvenFiber& fiber) {
  for (std::size_t n = 0; frame == Frame::belt && n < fiber.xi1.size(); ++n)
    fiber.xi1[n] += v * dt * static_cast<double>(n);
}

}  // namespace

std::vector<Fiber> views_of(const EvenFibers& fibers, double v) {
  std::vector<Fiber> views;
  for (const EvenFiber& fiber : fibers.each)
    views.push_back({fiber.xi1, fiber.xi2, fibers.dt, v, missing, fibers.phi});
  return views;
}

EvenFibers as_they_are(const std::vector<Trace>& traces, Frame frame, double v, double dt) {
  EvenFibers even{{}, dt};
  for (const Trace& trace : traces) {
    EvenFiber fiber{trace.x, trace.y, std::vector<double>(trace.size() - 1)};
    see_from_nozzle(frame, v, dt, fiber);
    reconstruct_angles(fiber.xi1, fiber.xi2, v * dt, fiber.angles);
    even.each.push_back(std::move(fiber));
  }
  return even;
}

EvenFibers space_evenly(const std::vector<Trace>& traces, const Tracing& tracing, Frame frame, double v,
                        std::optional<double> dt) {
  const double frame_speed = frame == Frame::nozzle ? v : 0;
  const Segments segments(traces, frame_speed);
  if (segments.sorted.size() < 3) throw InputError(too_few_points);
  const bool is_exact = tracing.kind == Tracing::Kind::exact;
  const double measured =
      tracing.stretch * (is_exact && segments.are_even() ? segments.arc() : segments.mean());
  if (!is_usable_spacing(measured))
    throw InputError("The points are under 1e-50 or over 1e50 apart. Give them in other units.");
  EvenFibers even;
  if (choose_spacing(segments, is_exact, measured, dt, even)) return as_they_are(traces, frame, v, even.dt);
  Resampler resampler(tracing, frame_speed, measured, even.dt);
  for (const Trace& trace : traces) {
    EvenFiber fiber = resampler.resample(trace);
    if (fiber.xi1.size() < 4) continue;
    see_from_nozzle(frame, v, even.dt, fiber);
    even.each.push_back(std::move(fiber));
  }
  if (even.each.empty())
    throw InputError(Message(
        "Fewer than 4 points of the fiber are {:.4g} apart. Lower <dt>, or trace more of it.", even.dt));
  if (resampler.gaps > 0) {
    warn(even.findings, "long_steps",
         "{} long step(s) were left as gaps. The fiber's length there is a guess, which can shift sigma1.",
         resampler.gaps);
  }
  return even;
}

}  // namespace monorun
