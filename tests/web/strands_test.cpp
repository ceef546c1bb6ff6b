#include <complex>
#include <memory>

#include "fiber/step.hpp"
#include "support/testing.hpp"
#include "web/strands.hpp"

namespace monorun::testing {
namespace {

constexpr double first_phase = 0.7;

// The scheme as a textbook has it, in double precision.
struct PlainFiber {
  std::complex<double> xi;
  double angle = 0, curl = 0;

  // From the given time on. Returns the step's midpoint.
  std::complex<double> take_step(const Web& web, const Step& noise, double time, double z1, double z2) {
    const Parameters& p = web.fiber;
    const double h = noise.h;
    const auto pull = [&](std::complex<double> at, std::complex<double> tangent, double now) {
      const double phase = web.beam.swings() ? first_phase + 2 * pi * now / web.beam.period : 0;
      const std::complex axis = std::polar(1.0, p.phi * pi / 180);
      at = (at - std::complex(web.beam.along * std::cos(phase), web.beam.across * std::sin(phase))) / axis;
      tangent /= axis;
      return at.real() / square(p.sigma1) * tangent.imag() - at.imag() / square(p.sigma2) * tangent.real();
    };
    angle += web.model == LayDown::basic ? noise.kick * z1
                                         : noise.carry * curl + noise.shared * z1 + noise.own * z2;
    curl = noise.decay * curl + noise.kick * z1;
    const std::complex tangent = std::polar(1.0, angle);
    const std::complex middle = xi + h / 2 * (tangent + p.v);
    const double turn = h / 2 * pull(xi, tangent, time);
    const std::complex turned = tangent * std::complex(1 - turn * turn / 2, turn);
    angle += h * pull(middle, turned, time + h / 2);
    xi += h * (turned + p.v);
    return middle;
  }
};

void draw_for(Strands& strands, std::mt19937_64& engine) {
  std::normal_distribution<float> normal;
  for (auto& half : strands.normals) std::ranges::generate(half, [&] { return normal(engine); });
}

// The largest distance, in cells, between a located point and the cell that it was given.
double check_cells(const Strands& s) {
  const auto stride = static_cast<std::int32_t>(s.cells_along) + 2;
  double worst = 0;
  for (std::size_t lane = 0; lane < s.count; ++lane) {
    for (std::size_t n = 0; n < Strands::steps; ++n) {
      const double x = (s.start1[lane] + s.step * s.along[n][lane]) / s.web.layout.cell;
      const double y = (s.start2[lane] + s.step * s.across[n][lane]) / s.web.layout.cell;
      const std::int32_t column = s.cells[n][lane] / stride;
      const std::int32_t row = s.cells[n][lane] % stride - 1;
      const double wide = std::min(1.0, s.cells_across - column);
      worst = std::max({worst, std::abs(std::clamp(x, -0.5, s.cells_along + 0.5) - row - 0.5) - 0.5,
                        std::abs(std::remainder(y - column - wide / 2, s.cells_across)) - wide / 2});
      if (n % Strands::direction_stride != 0) continue;
      const std::int32_t bin = s.bins[n / Strands::direction_stride][lane];
      if ((bin == direction_bins) != (row < 0 || row >= s.cells_along)) return infinity;
      const double heading = s.headings[n / Strands::direction_stride][lane] / pi * direction_bins;
      if (bin < std::int32_t{direction_bins})
        worst = std::max(
            worst,
            std::abs(std::remainder(heading + (direction_bins - 1) / 2.0 - bin, direction_bins)) - 0.5);
    }
  }
  return worst;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(web_strands)

BOOST_AUTO_TEST_CASE(a_block_equals_the_plain_scheme) {
  std::vector<Web> webs;
  for (const LayDown model : {LayDown::basic, LayDown::smooth}) {
    webs.push_back({{21, 10, 1}, model, {1.5, 0.3, 0.2, 1.2, 0.7, 2}, 0.5});
    webs.push_back({{21, 10, 1}, model, {1.5, 0.3, 0.2, 1.2, 0.7, 2, -25}, 0.5});
    webs.push_back({{7, 10, 1}, model, {1.5, 0.3, 0.2, 1.2, 0.7, 2, 40}, 0.5, {3, 0.3, 1.5, 0.6, 11}});
  }
  for (const Web& web : webs) {
    const Step noise = make_step({.model = web.model, .dt = web.step(), .substeps = 1}, web.fiber);
    alike_on_each_target([&] {
      std::mt19937_64 engine(1);
      const auto s = std::make_unique<Strands>(web, 0, 21, -640, first_phase);
      std::vector<double> ends;
      double worst = 0;
      for (int block = 0; block < 20; ++block) {
        draw_for(*s, engine);
        std::vector<PlainFiber> plain;
        for (std::size_t lane = 0; lane < s->count; ++lane)
          plain.push_back({{s->xi1[lane], s->xi2[lane]}, s->angle[lane], s->curl[lane]});
        s->advance();
        for (std::size_t lane = 0; lane < s->count; ++lane) {
          for (std::size_t n = 0; n < Strands::steps; ++n) {
            const float* z =
                &s->normals[lane / max_lanes][n * s->normals_per_step() * max_lanes + lane % max_lanes];
            const double time =
                noise.h * (static_cast<double>(s->next_step) - Strands::steps + static_cast<double>(n) + 0.5);
            const std::complex middle =
                plain[lane].take_step(web, noise, time - noise.h / 2, z[0], z[max_lanes]);
            const std::complex found(s->start1[lane] + noise.h * s->along[n][lane],
                                     s->start2[lane] + noise.h * s->across[n][lane]);
            worst = std::max(
                worst, std::abs(found - middle - std::complex(10 - web.fiber.v * time, web.place_of(lane))));
          }
          worst = std::max(worst, std::abs(std::complex(s->xi1[lane], s->xi2[lane]) - plain[lane].xi));
          ends.insert(ends.end(), {s->xi1[lane], s->xi2[lane]});
        }
      }
      // 128 roundings of an angle below 16, by 5e-7 at most, over a block of the length 2.2.
      BOOST_TEST(worst < 1.4e-4);
      return ends;
    });
  }
}

BOOST_AUTO_TEST_CASE(each_point_gets_its_cell_and_its_direction) {
  // Whole cells, a strip left over, one cell, and the far edge of a very wide web.
  for (const auto& [nozzles, spacing] : {std::pair(32, 0.25), {19, 0.33}, {3, 0.4}, {1000000, 7.3000007}}) {
    const Web web{{static_cast<std::size_t>(nozzles), 6.5, 1},
                  LayDown::basic,
                  {1, 0.4, missing, 2, 3, missing},
                  spacing};
    alike_on_each_target([&] {
      std::mt19937_64 engine(2);
      const std::size_t count = std::min(web.layout.nozzles, Strands::lanes);
      const auto s = std::make_unique<Strands>(web, web.layout.nozzles - count, count, -128);
      std::vector<double> seen;
      double worst = 0;
      for (int block = 0; block < 30; ++block) {
        draw_for(*s, engine);
        s->advance();
        s->locate();
        worst = std::max(worst, check_cells(*s));
        double squares = 0;
        for (std::size_t i = 0; i < s->bins.size(); ++i)
          squares += s->bins[i][0] == direction_bins ? 0 : square(std::sin(s->headings[i][0]));
        BOOST_TEST(std::abs(s->squared_sines[0] - squares) <
                   16 * 2e-4);  // the turn t is taken to t^3 / 6, at t < 0.1
        seen.insert(seen.end(), s->cells.back().begin(), s->cells.back().begin() + count);
        seen.push_back(s->squared_sines[0]);
      }
      BOOST_TEST(worst < 2e-5);  // single precision, at 150 bins from the angle 0
      return seen;
    });
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
