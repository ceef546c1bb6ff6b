#include "web/web.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

// A fiber is beyond so many throwing ranges for 3e-7 of its length.
constexpr double reach = 5;
constexpr double relaxation_times = 8;

// 0.3 / 0.1 falls short of 3.
double cells_in(double length, double cell) {
  const double cells = length / cell;
  return std::abs(cells - std::round(cells)) < 1e-9 * cells ? std::round(cells) : cells;
}

// To keep up with the belt, the angle gathers about pi as a von Mises law whose mean cosine is v. This is its
// concentration, to 7% (Banerjee, Dhillon, Ghosh and Sra 2005).
double concentration(double v) { return v * (2 - v * v) / (1 - v * v); }

// The mean of xi1 at which the pull gives that concentration.
double trail(const Parameters& p) { return concentration(p.v) * square(p.A * p.sigma1) / 2; }

double curvature_memory(const Web& web) {
  return web.model == LayDown::smooth ? web.fiber.correlation_time() : 0;
}

// Where the noise is weak, a fiber swings as far along the belt as across it.
double swing(const Parameters& p) { return std::max(p.sigma1, p.sigma2 / (1 + square(p.A) * p.sigma2)); }

}  // namespace

double Web::cells_along() const { return std::floor(cells_in(layout.length, layout.cell)); }

double Web::cells_across() const { return cells_in(width(), layout.cell); }

double Web::step() const {
  const double sigma = std::min(fiber.sigma1, fiber.sigma2);
  // The scheme errs by about (rate step)^2 / 12, where the angle forgets at the rate A^2 / 2 or is pulled
  // back at its concentration times that.
  const double for_noise = 0.1 / (square(fiber.A) * std::max(1.0, concentration(fiber.v)));
  // A fiber that circles gains (step / sigma)^3 of its radius a turn, which must stay below what noise does.
  const double for_pull = 0.05 * sigma * std::min(1.0, std::cbrt(square(fiber.A) * sigma));
  // Weighing a step as a point adds (step / cell)^2 / 5 to the cells' variance. Strands::locate needs the
  // last.
  const double for_cells = std::min(layout.cell / 20, width() / 80);
  return std::min({for_noise, for_pull, for_cells}) / static_cast<double>(layout.refine);
}

double Web::run_in() const {
  // xi1 relaxes as d trail / dv, and xi2 as the fiber diffuses across, which slows as it straightens.
  const double v2 = square(fiber.v);
  const double along = square(fiber.A * fiber.sigma1) * (2 - v2 + v2 * v2) / (2 * square(1 - v2));
  const double across = square(fiber.A * fiber.sigma2) / (1 - v2);
  const double relaxation = std::max(along, across) + 2 / square(fiber.A) + curvature_memory(*this);
  // A fiber may settle while the sample is still on its way to the nozzle.
  return std::max(reach * swing(fiber) / fiber.v, relaxation_times * relaxation + swing(fiber) / fiber.v);
}

double Web::run_through() const {
  // The belt can carry a curled fiber off for as long as the curl lasts.
  return (sample_length() + 1.1 * trail(fiber) + reach * swing(fiber)) / fiber.v +
         relaxation_times * curvature_memory(*this);
}

}  // namespace monorun
