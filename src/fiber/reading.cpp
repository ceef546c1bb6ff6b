#include "fiber/reading.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimate/assemble.hpp"
#include "estimate/pool/estimate_pool.hpp"
#include "fiber/alignment.hpp"
#include "fiber/coarse_points.hpp"
#include "fiber/travel.hpp"
#include "fiber/turn.hpp"

namespace monorun {
namespace {

// Of A^2 times a fiber's length. Fitting the origin of a shorter one would take a part of its noise for
// drift.
constexpr double least_turning = 100;
constexpr double widest_straight_bend = 0.05;  // squared; chords are then within 0.2% of their arcs
constexpr double hopeless_error = 0.2;         // of A, relative
constexpr double least_window = 0.7;  // in steps. Chords alone give a third, and resampled ones a half
constexpr double smooth_bends = 0.7;  // their correlation
constexpr int most_drift_rounds = 4;
constexpr double largest_left_over = 0.05;  // of A, from the drift that chords can't follow

PoolEstimate estimate_pooled(const AngleSeries& angles, double dt, const Analysis& analysis) {
  if (angles.size() == 1)
    return estimate_pool(pool_of_series(SeriesValues::viewing(angles[0])), dt, analysis,
                         {.rules = angle_rules});
  std::vector<Piece> pieces;
  Values values(1);
  for (const std::vector<double>& own : angles) {
    // One after the other in time, so that none is taken to move with another.
    pieces.push_back({pieces.size(), std::ssize(values[0]), own.size()});
    values[0].insert(values[0].end(), own.begin(), own.end());
  }
  return estimate_pool(pool_in_memory(std::move(pieces), std::move(values)), dt, analysis,
                       {.rules = angle_rules});
}

AngleSeries angles_of(const EvenFibers& fibers) {
  AngleSeries angles;
  for (const EvenFiber& fiber : fibers.each) angles.push_back(fiber.angles);
  return angles;
}

void estimate_angles(const AnalysisFor& analysis_for, Reading& reading) {
  const AngleSeries angles = angles_of(reading.fibers);
  std::size_t longest = 0;
  std::size_t samples = 0;
  for (const EvenFiber& fiber : reading.fibers.each) {
    longest = std::max(longest, fiber.angles.size());
    samples +=
        static_cast<std::size_t>(std::ranges::count_if(fiber.xi1, [](double x) { return !std::isnan(x); }));
  }
  reading.analysis = analysis_for(longest, samples);
  PoolEstimate found = estimate_pooled(angles, reading.fibers.dt, reading.analysis);
  reading.angle = std::move(found.pooled);
  reading.are_mixed = found.mixed_tracks && reading.count > 1;
  if (reading.window > 0) reading.slope = fit_angle_slope(angles, reading.fibers.dt);
  if (reading.slope) take_scale(reading.slope->scale, reading.angle);
}

// The drift's integral is the stiffness times an area that the fiber sweeps. A chord leaves out a sliver of
// dt^2 / 12 for each radian that the fiber turns. A window's mean leaves out half its variance, which is
// 0.39 c^2 for a box and a Gaussian alike.
double length_of_slivers(const Reading& reading) {
  return std::hypot(reading.fibers.dt, 2.16 * reading.window);
}

double sliver_share(const Pull& pull, const Reading& reading) {
  return (pull.stiffness[0] + pull.stiffness[1]) * square(length_of_slivers(reading)) / 12;
}

AngleSeries less_drift(const Reading& reading, const Pull& pull, double v) {
  const EvenFibers& fibers = reading.fibers;
  const Turn axes(fibers.phi);
  const double sliver = sliver_share(pull, reading);
  AngleSeries all = angles_of(fibers);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const EvenFiber& fiber = fibers.each[i];
    double turned = 0;
    for (std::size_t n = 0; n < all[i].size(); ++n) {
      const double x = (fiber.xi1[n] + fiber.xi1[n + 1]) / 2 - pull.origins[i][0];
      const double y = (fiber.xi2[n] + fiber.xi2[n + 1]) / 2 - pull.origins[i][1];
      const Place gradient = axes.scaled(pull.stiffness, {x, y});
      const double turn = gradient[0] * (fiber.xi2[n + 1] - fiber.xi2[n]) -
                          gradient[1] * (fiber.xi1[n + 1] - fiber.xi1[n] - v * fibers.dt);
      all[i][n] -= turned + turn / 2 + sliver * all[i][n];
      turned += std::isnan(turn) ? 0 : turn;
    }
  }
  return all;
}

bool can_show_pull(const EvenFibers& fibers, double A) {
  double steps = 0;
  for (const EvenFiber& fiber : fibers.each) steps += static_cast<double>(fiber.angles.size());
  return square(A) * fibers.dt * steps > least_turning * static_cast<double>(fibers.each.size());
}

// The belt's share of the pull depends on A, so the two are found in turns.
void take_drift_off(Reading& reading, double v) {
  const EvenFibers& fibers = reading.fibers;
  double A = reading.rough_A();
  if (!can_show_pull(fibers, A)) return;
  for (int round = 0; round < most_drift_rounds; ++round) {
    const std::optional<Pull> pull = fit_pull(views_of(fibers, v), A);
    if (!pull) return;
    const AngleSeries angles = less_drift(reading, *pull, v);
    Estimate found = estimate_pooled(angles, fibers.dt, reading.analysis).pooled;
    const std::optional<AngleSlope> slope =
        reading.slope || reading.window > 0 ? fit_angle_slope(angles, fibers.dt) : std::nullopt;
    if (slope) take_scale(slope->scale, found);
    if (found.scales.empty() || (reading.slope && !slope)) return;
    const Scale finest = found.scales.front();
    if (std::abs(finest.A - std::exchange(A, finest.A)) * v > finest.A_se / 4) continue;
    const double sliver = sliver_share(*pull, reading);
    // The drift is known to about that share, and its squared turn over a chord is 12 slivers. Where that is
    // far above the noise's, what is left of it passes for noise.
    const double left_over =
        2 * square(sliver) * 12 * sliver / (square(finest.A) * length_of_slivers(reading));
    if (left_over > largest_left_over) return;
    widen_errors(left_over, found);
    reading.drift_left = std::min(1.0, pull->relative_error);
    reading.sliver_share = sliver;
    reading.slope = slope;
    // The paper's results stay those of the angles as they are.
    take_curves(std::move(reading.angle), found);
    reading.angle = std::move(found);
    return;
  }
}

// The longer lags show what the drift adds to the slope, and the fibers' spread bounds it. A fiber at rest
// that shows no pull may have none, as a filament in a fluid has none. It then gets half of that doubt, and
// where nothing can be told, enough to lose its `ok`.
double drift_in_slope(Reading& reading, const AngleSlope& slope, double v) {
  const auto [along, across] =
      throwing_ranges(views_of(reading.fibers, v), slope.scale.A, slope.scale.A_se, Origin::fitted);
  const double turning = square(slope.scale.A) * 1.5 * slope.scale.k_low * reading.fibers.dt;
  const double by_range = (1 / square(along.std) + 1 / square(across.std)) / square(square(slope.scale.A));
  const double bound =
      reading.drift_left * std::hypot(by_range * std::expm1(-turning / 2), restoring_rate(v) * turning / 4);
  reading.shows_no_pull = v == 0 && std::isnan(along.drift) && std::isnan(across.drift) &&
                          !(std::abs(slope.from_drift) > 2 * slope.from_drift_se);
  const double unseen =
      reading.shows_no_pull ? std::min(slope.from_drift_se / 2, Rules().precise_error) : slope.from_drift_se;
  const double seen = reading.shows_no_pull ? std::max(0.0, slope.from_drift) : slope.from_drift;
  return std::fmin(bound, std::hypot(seen, unseen));
}

// Where the smoothing may be the fiber's own stiffness, it is not known to have shortened it.
void settle_slope(Reading& reading, const AngleSlope& slope, double v) {
  const double unsure = reading.window > 0 ? 0 : slope.shortening / 4;
  Scale scale = reading.angle.scales.front();
  scale.A *= 1 - unsure;
  scale.A_se = std::hypot(scale.A_se, scale.A * unsure, scale.A * drift_in_slope(reading, slope, v));
  take_scale(scale, reading.angle);
  if (scale.A_se > hopeless_error * scale.A) reading.angle.withdraw(Cause::smooth);
  reading.drift_left = 0;
}

// Whether the fibers fall behind their nozzle as if they were too short by about this share.
bool belt_shows_shortening(const Reading& reading, const Setup& setup, const AngleSlope& slope) {
  const TravelTrend trend = trends_of(reading.fibers, slope.scale.A)[0];
  const double expected = -setup.v * slope.shortening;
  return setup.frame == Frame::belt && trend.slope < -4 * trend.se && trend.slope < expected / 2 &&
         trend.slope > 2 * expected;
}

// A window's mean runs inside the bends. Returns whether there was one.
bool undo_smoothing(const std::vector<Trace>& traces, const Setup& setup, Reading& reading) {
  if (reading.tracing.is_too_coarse) return false;
  // The drift bends a fiber for longer than a window does, and would hide its end.
  const double A = reading.rough_A();
  const auto pull =
      can_show_pull(reading.fibers, A) ? fit_pull(views_of(reading.fibers, setup.v), A) : std::nullopt;
  const AngleSeries angles = pull ? less_drift(reading, *pull, setup.v) : angles_of(reading.fibers);
  const std::optional<AngleSlope> slope = fit_angle_slope(angles, reading.fibers.dt);
  if (!slope || slope->window < least_window * reading.fibers.dt ||
      !(is_smoothed_by_window(angles) || belt_shows_shortening(reading, setup, *slope)))
    return false;
  reading.window = slope->window;
  Tracing& tracing = reading.tracing;
  if (tracing.kind == Tracing::Kind::exact) tracing.kind = Tracing::Kind::points;
  tracing.stretch *= 1 + slope->shortening;
  tracing.error = std::hypot(tracing.error, slope->shortening / 3);
  reading.fibers = space_evenly(traces, tracing, setup.frame, setup.v, setup.dt);
  return true;
}

void add_tracing_error(const Reading& reading, Estimate& e) {
  const Tracing& tracing = reading.tracing;
  // Uneven chords leave larger slivers than even ones.
  widen_errors(std::hypot(tracing.error / 2, tracing.lost_turns, reading.sliver_share / 2), e);
  if (tracing.is_coarse() && e.verdict() == Verdict::ok) e.cause = Cause::short_window;
}

Verdict verdict_of(const Reading& reading, double v) {
  return with_ranges(reading.angle, reading.coarseness, views_of(reading.fibers, v), reading.analysis.scale,
                     Origin::fitted, reading.drift_left)
      .angle.verdict();
}

// Short fibers leave the spectrum few scales. The slope replaces it where that gives a better verdict, and
// where it has found a scale at which the fibers are plainly smooth.
void try_slope(Reading& reading, double v) {
  if (reading.model_scale().k_low == 1 && reading.sliver_share == 0 && !reading.coarseness.of_chords &&
      bend_correlation(angles_of(reading.fibers)) > smooth_bends) {
    reading.angle.withdraw(Cause::smooth);
    reading.are_mixed = false;
  }
  const Verdict before = verdict_of(reading, v);
  if (before == Verdict::ok || reading.are_mixed) return;
  Reading tried = reading;
  tried.slope = fit_angle_slope(angles_of(reading.fibers), reading.fibers.dt);
  if (!tried.slope) return;
  take_scale(tried.slope->scale, tried.angle);
  tried.drift_left = 1;
  tried.sliver_share = 0;
  take_drift_off(tried, v);
  settle_slope(tried, tried.slope.value(), v);
  if (tried.angle.verdict() < before) reading = std::move(tried);
}

Reading reading_of(CoarsePoints points, const AnalysisFor& analysis_for) {
  Reading reading{{.error = points.dt_error}, std::move(points.fibers)};
  reading.count = reading.fibers.each.size();
  reading.coarseness = points.coarseness;
  reading.length_error_left = points.dt_error_left;
  estimate_angles(analysis_for, reading);
  return reading;
}

}  // namespace

Reading read_fibers(std::vector<Trace> traces, const Setup& setup, const AnalysisFor& analysis_for) {
  const double frame_speed = setup.frame == Frame::nozzle ? setup.v : 0;
  const Segments segments(traces, frame_speed);
  if (std::optional<CoarsePoints> coarse = read_chords(traces, segments, setup.frame, setup.v, setup.dt))
    return reading_of(std::move(*coarse), analysis_for);
  Tracing tracing = undo_tracing(traces, segments, frame_speed);
  const bool is_exact = tracing.kind == Tracing::Kind::exact;
  // Where the pull bends a fiber into circles, even its straightest chords fall short, by up to b^2 / 24.
  if (is_exact && !setup.dt && segments.squared_bend > widest_straight_bend)
    tracing.error = segments.squared_bend / 48;
  Reading reading{tracing, space_evenly(traces, tracing, setup.frame, setup.v, setup.dt)};
  reading.count = reading.fibers.each.size();
  reading.coarseness.loses_turns = tracing.is_too_coarse;
  estimate_angles(analysis_for, reading);
  if (undo_smoothing(traces, setup, reading)) estimate_angles(analysis_for, reading);
  if (reading.tracing.error == 0 || setup.frame == Frame::nozzle || setup.v == 0) return reading;
  const double A = reading.rough_A();
  const LengthCheck check = check_length(reading.fibers, setup.v, A, reading.tracing.error);
  reading.length_error_left = check.error;
  if (check.stretch == 1) return reading;
  reading.tracing.stretch *= check.stretch;
  reading.fibers = space_evenly(traces, reading.tracing, setup.frame, setup.v, setup.dt);
  cut_into_sections(reading.fibers, A);
  estimate_angles(analysis_for, reading);
  return reading;
}

void settle_A(Reading& reading, double v) {
  const bool is_needed =
      reading.tracing.kind != Tracing::Kind::exact || verdict_of(reading, v) != Verdict::ok;
  const bool has_fine_angles =
      !reading.coarseness.loses_turns && reading.analysis.scale != ScaleChoice::coarsest;
  if (is_needed && has_fine_angles) take_drift_off(reading, v);
  if (reading.slope) {
    settle_slope(reading, *reading.slope, v);
  } else if (has_fine_angles && reading.count > 1) {
    try_slope(reading, v);
  }
  add_tracing_error(reading, reading.angle);
}

}  // namespace monorun
