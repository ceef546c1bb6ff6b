#include "web/web_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/values.hpp"
#include "paths/recipe.hpp"

namespace monorun {
namespace {

constexpr double most_cells = 2.5e8;       // 2 GB, which MPI-IO writes in one call
constexpr double most_cells_a_side = 1e7;  // single precision counts so far
// In a narrower web, a fiber that leaves at one edge meets its own loops at the other.
constexpr double fewest_ranges_across = 6;

// With fewer, a sample's weight depends on where in the swing it was cut.
constexpr double fewest_swings = 4;

template <class Length>
std::string span_of(const std::vector<Web>& webs, Length length, bool has_units, int digits = 3) {
  const auto [least, most] = std::ranges::minmax_element(webs, {}, length);
  const std::string low = spell_length(as_typed(std::invoke(length, *least), digits), has_units);
  const std::string high = spell_length(as_typed(std::invoke(length, *most), digits), has_units);
  return low == high ? low : low + " to " + high;
}

void check_sizes(const Web& narrowest, const WebSizes& sizes) {
  const auto spell = [&](double length) { return spell_length(length, sizes.have_units); };
  const double cell = narrowest.layout.cell;
  for (const double side : sizes.of_cv) {
    const double cells = cells_in(side, cell);
    if (cells != std::floor(cells))
      throw InputError(
          fmt::format("web.cv_sizes: {} is no whole number of cells of {}. Use {}, or another web.cell.",
                      spell(side), spell(cell), spell(std::ceil(cells) * cell)));
    const double squares =
        std::floor(narrowest.cells_along() / cells) * std::floor(narrowest.cells_across() / cells);
    if (squares < fewest_squares)
      throw InputError(
          fmt::format("web.cv_sizes: the sample holds {} squares of {}, and a cv needs {}. Lower the "
                      "size, or raise web.length or web.nozzles.",
                      squares, spell(side), fewest_squares));
  }
}

std::string warning_of_short_sample(const std::vector<Web>& webs, bool has_units) {
  const auto wavelength = [](const Web& web) {
    return web.beam.swings() ? web.fiber.v * web.beam.period : 0;
  };
  const double longest = wavelength(std::ranges::max(webs, {}, wavelength));
  if (fewest_swings * longest <= webs[0].sample_length() * (1 + 1e-9)) return "";
  return fmt::format(
      "warning: the belt moves by {} in one swing of the beam, so the sample shows only a part of the "
      "unevenness that this makes. Use web.length = {} or more.",
      spell_length(longest, has_units),
      spell_length(std::ceil(fewest_swings * longest / webs[0].layout.cell) * webs[0].layout.cell,
                   has_units));
}

}  // namespace

std::string spell_length(double length, bool has_units) {
  return has_units ? fmt::format("{:.6g} mm", 1000 * length) : fmt::format("{:.6g}", length);
}

std::string describe_map(const Web& web) {
  return fmt::format("a map of {:.10g} x {:.10g} cells", web.cells_along(), std::floor(web.cells_across()));
}

double steps_in_all(const Web& web) {
  return static_cast<double>(web.all_nozzles()) * std::ceil((web.run_in() + web.run_through()) / web.step());
}

void check_maps(const Web& widest, const Web& narrowest, const WebSizes& sizes) {
  const auto spell = [&](double length) { return spell_length(length, sizes.have_units); };
  const WebLayout& layout = widest.layout;
  if (widest.cells_along() < 1) {
    throw InputError(
        fmt::format("web.cell = {} is larger than web.length = {}. Lower the cell, or raise the length.",
                    spell(layout.cell), spell(layout.length)));
  }
  if (narrowest.cells_across() < 1) {
    throw InputError(fmt::format(
        "web.cell = {} is larger than the web is wide, which is {}{}. Lower the cell, or raise web.nozzles "
        "or web.width.",
        spell(layout.cell), spell(narrowest.width()),
        layout.nozzles > 1
            ? fmt::format(": web.nozzles = {} at web.spacing = {}", layout.nozzles, spell(narrowest.spacing))
            : ""));
  }
  if (widest.cells_along() * widest.cells_across() > most_cells ||
      std::max(widest.cells_along(), widest.cells_across()) > most_cells_a_side) {
    throw InputError(
        fmt::format("web.cell = {} makes {}, and the limit on a map's memory is {:.0f} cells, with "
                    "{:.0f} a side. To mend it, {}.",
                    spell(layout.cell), describe_map(widest), most_cells, most_cells_a_side, smaller_map));
  }
  check_sizes(narrowest, sizes);
}

void check_laying(const Web& web, bool has_units) {
  if (web.fiber.v == 0)
    throw InputError(
        "grid.v = 0 is a belt that stands still, on which fibers pile up without end. Use a v above 0.");
  if (web.fiber.v == 1) {
    throw InputError(
        "grid.v = 1 is a belt as fast as the fibers, which are then pulled ever straighter and never "
        "settle. Use a v below 1.");
  }
  if (steps_in_all(web) <= most_steps) return;
  throw InputError(
      fmt::format("A web of A = {}, v = {} would take {:.2g} steps, and the limit is {:.0e}. Check that {}, "
                  "or lower web.length or web.nozzles.",
                  web.fiber.A, web.fiber.v, steps_in_all(web), most_steps,
                  has_units ? "A is in 1/√m" : "A, sigma and the lengths under [web] are in one unit"));
}

std::vector<std::string> remarks_on(const std::vector<Web>& webs, bool has_units) {
  const WebLayout& layout = webs[0].layout;
  std::vector<std::string> remarks{
      fmt::format("A web has {} nozzle(s) in a row. It is {} long and {} wide, in cells of {}. The step is "
                  "{}, and the burn-in {}.",
                  span_of(
                      webs, [](const Web& web) { return static_cast<double>(web.layout.nozzles); }, false, 6),
                  spell_length(webs[0].sample_length(), has_units), span_of(webs, &Web::width, has_units),
                  spell_length(layout.cell, has_units), span_of(webs, &Web::step, has_units),
                  span_of(webs, &Web::run_in, has_units))};
  if (std::string warning = warning_of_short_sample(webs, has_units); !warning.empty())
    remarks.push_back(std::move(warning));
  const auto ranges_across = [](const Web& web) {
    const Parameters& p = web.fiber;
    return web.width() / std::sqrt(Turn(p.phi).scaled({square(p.sigma1), square(p.sigma2)}, {0, 1})[1]);
  };
  const Web least = std::ranges::min(webs, {}, ranges_across);
  const double narrowest = ranges_across(least);
  if (narrowest < fewest_ranges_across) {
    remarks.push_back(fmt::format(
        "warning: the web is only {:.2g} throwing ranges wide, so each fiber meets itself across the "
        "periodic edges, and cv is not that of a wide line. Use web.nozzles = {:.0f} or more, or a web.width "
        "of {}.",
        narrowest, std::ceil(static_cast<double>(least.layout.nozzles) * fewest_ranges_across / narrowest),
        spell_length(as_typed(1.05 * least.width() * fewest_ranges_across / narrowest, 2), has_units)));
  }
  return remarks;
}

}  // namespace monorun
