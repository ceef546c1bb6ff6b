#include "web/web.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

// A fiber is beyond so many throwing ranges for 3e-7 of its length.
constexpr double reach = 5;
constexpr double relaxation_times = 8;

// To keep up with the belt, the angle gathers about pi as a von Mises law whose mean cosine is v. This is its
// concentration, to 7% (Banerjee, Dhillon, Ghosh and Sra 2005).
double concentration(double v) { return v * (2 - v * v) / (1 - v * v); }

bool is_turned(const Parameters& p) { return p.phi != 0; }

// The variance of xi1 on a slow belt.
double variance_along(const Parameters& p) {
  return Turn(p.phi).scaled({square(p.sigma1), square(p.sigma2)}, {1, 0})[0];
}

// The mean of xi1 at which the pull gives that concentration.
double trail(const Parameters& p) {
  return concentration(p.v) * (is_turned(p) ? square(p.A) * variance_along(p) : square(p.A * p.sigma1)) / 2;
}

// Turned ranges may each act along the belt and across it.
Parameters with_widest_ranges(Parameters p) {
  if (is_turned(p)) p.sigma1 = p.sigma2 = std::max(p.sigma1, p.sigma2);
  return p;
}

// How much faster the pull can turn a fiber because the beam moves. A fiber that keeps up with the beam is
// pulled as by a faster belt, and one that does not is left behind by the beam's way.
double turning_by_beam(const Web& web) {
  if (!web.beam.swings()) return 0;
  const Parameters& p = web.fiber;
  const double amplitude = std::max(web.beam.across, web.beam.along);
  const double speed = p.v + 2 * pi * amplitude / web.beam.period;
  const double if_kept_up =
      speed < 1 ? (concentration(speed) - concentration(p.v)) * square(p.A) / 2 : infinity;
  return std::min(if_kept_up, 1.5 * amplitude / square(std::min(p.sigma1, p.sigma2)));
}

// How much farther along the belt a fiber may then get. Against a strong pull across, it takes one along the
// belt that is v / sqrt(1 - v^2) as strong to keep up with the belt.
double reach_by_beam(const Web& web) {
  const Parameters& p = web.fiber;
  return web.beam.along + (is_turned(p) ? web.beam.across : 0) +
         turning_by_beam(web) * square(with_widest_ranges(p).sigma1) *
             std::min(1.0, 2 * p.v / std::sqrt(1 - p.v * p.v));
}

double curvature_memory(const Web& web) {
  return web.model == LayDown::smooth ? web.fiber.correlation_time() : 0;
}

// Where the noise is weak, a fiber loops as far along the belt as across it.
double loop_size(const Parameters& fiber) {
  const Parameters p = with_widest_ranges(fiber);
  return std::max(p.sigma1, p.sigma2 / (1 + square(p.A) * p.sigma2));
}

}  // namespace

// 0.3 / 0.1 falls short of 3.
double cells_in(double length, double cell) {
  const double cells = length / cell;
  return std::abs(cells - std::round(cells)) < 1e-9 * cells ? std::round(cells) : cells;
}

double Web::cells_along() const { return std::floor(cells_in(layout.length, layout.cell)); }

double Web::cells_across() const { return cells_in(width(), layout.cell); }

double Web::step() const {
  const double sigma = std::min(fiber.sigma1, fiber.sigma2);
  // The scheme errs by about (rate step)^2 / 12, where the angle forgets at the rate A^2 / 2 or is pulled
  // back at its concentration times that.
  const double for_noise =
      0.1 / std::max(square(fiber.A), square(fiber.A) * concentration(fiber.v) + 2 * turning_by_beam(*this));
  // A fiber that circles gains (step / sigma)^3 of its radius a turn, which must stay below what noise does.
  const double for_pull = 0.05 * sigma * std::min(1.0, std::cbrt(square(fiber.A) * sigma));
  // Weighing a step as a point adds (step / cell)^2 / 5 to the cells' variance. Strands::locate needs the
  // last.
  const double for_cells = std::min(layout.cell / 20, width() / 80);
  // The midpoint rule errs by (2 pi step / period)^2 / 24 of a swing.
  const double for_beam = beam.swings() ? beam.period / 50 : infinity;
  return std::min({for_noise, for_pull, for_cells, for_beam}) / static_cast<double>(layout.refine);
}

double Web::run_in() const {
  // xi1 relaxes as d trail / dv, and xi2 as the fiber diffuses across, which slows as it straightens.
  const Parameters p = with_widest_ranges(fiber);
  const double v2 = square(p.v);
  const double along = square(p.A * p.sigma1) * (2 - v2 + v2 * v2) / (2 * square(1 - v2));
  const double across = square(p.A * p.sigma2) / (1 - v2);
  const double relaxation = std::max(along, across) + 2 / square(p.A) + curvature_memory(*this) +
                            turning_by_beam(*this) * square(std::max(p.sigma1, p.sigma2));
  // A fiber may settle while the sample is still on its way to the nozzle.
  return std::max(reach * loop_size(p) / p.v, relaxation_times * relaxation + loop_size(p) / p.v) +
         (beam.along + (is_turned(p) ? beam.across : 0)) / p.v;
}

double Web::run_through() const {
  // The belt can carry a curled fiber off for as long as the curl lasts.
  return (sample_length() + 1.1 * trail(fiber) + reach * loop_size(fiber) + reach_by_beam(*this)) / fiber.v +
         relaxation_times * curvature_memory(*this);
}

}  // namespace monorun
