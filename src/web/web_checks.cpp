#include "web/web_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "paths/recipe.hpp"

namespace monorun {
namespace {

constexpr double most_cells = 2.5e8;       // 2 GB, which MPI-IO writes in one call
constexpr double most_cells_a_side = 1e7;  // single precision counts so far
// In a narrower web, a fiber that leaves at one edge meets its own loops at the other.
constexpr double fewest_ranges_across = 6;

template <class Value>
std::string span_of(const std::vector<Web>& webs, Value value) {
  const auto [least, most] = std::ranges::minmax_element(webs, {}, value);
  const std::string low = fmt::format("{:.3g}", std::invoke(value, *least));
  const std::string high = fmt::format("{:.3g}", std::invoke(value, *most));
  return low == high ? low : low + " to " + high;
}

}  // namespace

std::string describe_map(const Web& web) {
  return fmt::format("a map of {:.10g} x {:.10g} cells", web.cells_along(), std::floor(web.cells_across()));
}

double steps_in_all(const Web& web) {
  return static_cast<double>(web.layout.nozzles) * std::ceil((web.run_in() + web.run_through()) / web.step());
}

const Web& checked_map(const Web& widest, double least_spacing) {
  Web narrowest = widest;
  narrowest.spacing = least_spacing;
  const WebLayout& layout = widest.layout;
  if (widest.cells_along() < 1) {
    throw InputError(
        fmt::format("web.cell = {} is larger than web.length = {}. Lower the cell, or raise the length.",
                    layout.cell, layout.length));
  }
  if (narrowest.cells_across() < 1) {
    throw InputError(
        fmt::format("web.cell = {} is larger than the web is wide: web.nozzles = {} at web.spacing = {} make "
                    "{:.6g}. Lower the "
                    "cell, or raise the nozzles.",
                    layout.cell, layout.nozzles, least_spacing, narrowest.width()));
  }
  if (widest.cells_along() * widest.cells_across() > most_cells ||
      std::max(widest.cells_along(), widest.cells_across()) > most_cells_a_side) {
    throw InputError(
        fmt::format("web.cell = {} makes {}, and the limit on a map's memory is {:.0f} cells, with "
                    "{:.0f} a side. To mend it, {}.",
                    layout.cell, describe_map(widest), most_cells, most_cells_a_side, smaller_map));
  }
  return widest;
}

void check_laying(const Web& web) {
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
      fmt::format("A web of A = {}, v = {} would take {:.2g} steps, and the limit is {:.0e}. Check that A, "
                  "sigma and the lengths "
                  "under [web] are in one unit, or lower web.length or web.nozzles.",
                  web.fiber.A, web.fiber.v, steps_in_all(web), most_steps));
}

std::vector<std::string> remarks_on(const std::vector<Web>& webs) {
  const WebLayout& layout = webs[0].layout;
  std::vector<std::string> remarks{
      fmt::format("A path is one web of {} nozzle(s), {:.6g} long and {} wide, in cells of {}. The step is "
                  "{}, and the run-in {}.",
                  layout.nozzles, webs[0].sample_length(), span_of(webs, &Web::width), layout.cell,
                  span_of(webs, &Web::step), span_of(webs, &Web::run_in))};
  const auto ranges_across = [](const Web& web) { return web.width() / web.fiber.sigma2; };
  const double narrowest = ranges_across(std::ranges::min(webs, {}, ranges_across));
  if (narrowest < fewest_ranges_across) {
    remarks.push_back(fmt::format(
        "warning: the web is only {:.2g} times sigma2 wide, so each fiber meets itself across the edges, and "
        "cv is not "
        "that of a wide line. Use web.nozzles = {:.0f} or more.",
        narrowest, std::ceil(static_cast<double>(layout.nozzles) * fewest_ranges_across / narrowest)));
  }
  return remarks;
}

}  // namespace monorun
