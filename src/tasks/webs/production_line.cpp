#include "tasks/webs/production_line.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

constexpr std::array line_settings{&ProductionLine::titer,        &ProductionLine::basis_weight,
                                   &ProductionLine::spin_speed,   &ProductionLine::belt_speed,
                                   &ProductionLine::rows,         &ProductionLine::stagger,
                                   &ProductionLine::swing_across, &ProductionLine::swing_along,
                                   &ProductionLine::swing_period, &ProductionLine::swing_frequency};

std::string as_list(std::span<const double> values) { return fmt::format("{}", fmt::join(values, ", ")); }

}  // namespace

std::vector<Axis> ProductionLine::make_axes() {
  std::vector<Axis> axes = fibers.make_axes();
  spacing_column_ = axes.size();
  axes.push_back({"spacing", "Distance between neighbouring nozzles of a row", "web.spacing", spacing});
  basis_weight.axis.name = basis_weight.axis.key;  // the short name is the result's
  for (const auto setting : line_settings) (this->*setting).join(axes);
  return axes;
}

void ProductionLine::complete(Points& points) const {
  fibers.complete(points);
  for (std::size_t i = 0; v_follows() && i < points.size(); ++i) {
    const Point p = points[i];
    points[i][FiberGrid::v_column] =
        as_typed(belt_speed.is_set() ? belt_speed.at(p) / spin_speed.at(p)
                                     : rows.at(p) * titer.at(p) / (basis_weight.at(p) * p[spacing_column_]),
                 12);
  }
}

FixedSettings ProductionLine::fixed_settings() const {
  const auto whole = [](std::uint64_t value) { return static_cast<std::int64_t>(value); };
  FixedSettings settings{{.key = "web.width",
                          .value = nozzles == 0 ? Attribute(width) : "none",
                          .if_absent = "none",
                          .is_stored = nozzles == 0},
                         {"web.nozzles", whole(nozzles)},
                         {.key = "web.keep_map",
                          .value = sizes.keeps_map ? "yes" : "no",
                          .if_absent = "yes",
                          .is_stored = !sizes.keeps_map},
                         {"web.length", length},
                         {"web.cell", cell},
                         {"web.refine", whole(refine)},
                         {"web.patch_points", whole(patch_points)}};
  for (const auto setting : line_settings) (this->*setting).add_if_fixed(settings);
  fibers.phi.add_if_fixed(settings);
  // Webs from before this key have no cloudiness, so they go with any.
  settings.push_back(
      {.key = "web.cloud_sizes", .value = as_list(sizes.of_clouds), .if_absent = as_list(sizes.of_clouds)});
  settings.push_back({.key = "web.cv_sizes",
                      .value = sizes.of_cv.empty() ? "none" : as_list(sizes.of_cv),
                      .if_absent = "none",
                      .is_stored = !sizes.of_cv.empty()});
  return settings;
}

std::string ProductionLine::sections() const {
  std::string text =
      fmt::format("{}\n[web]\n{}\n{}length = {}\ncell = {}\n", fibers.section(),
                  nozzles == 0 ? fmt::format("width = {}", width) : fmt::format("nozzles = {}", nozzles),
                  list_line("spacing", spacing), length, cell);
  for (const auto setting : line_settings) text += (this->*setting).line();
  return fmt::format("{}cloud_sizes = {}\n{}refine = {}\npatch_points = {}\n{}", text,
                     as_list(sizes.of_clouds), list_line("cv_sizes", sizes.of_cv), refine, patch_points,
                     sizes.keeps_map ? "" : "keep_map = no\n");
}

Web ProductionLine::widest() const {
  return nozzles > 0 ? empty_web(nozzles, std::ranges::max(spacing))
                     : empty_web(1, width + std::ranges::max(spacing));
}

Web ProductionLine::narrowest() const {
  return nozzles > 0 ? empty_web(nozzles, std::ranges::min(spacing)) : empty_web(1, width);
}

Web ProductionLine::web_at(Point point) const {
  const double between = point[spacing_column_];
  Web web = empty_web(nozzles > 0 ? nozzles : static_cast<std::size_t>(std::ceil(cells_in(width, between))),
                      between);
  web.layout.titer = titer.at(point);
  web.fiber = fibers.at(point);
  web.beam = {
      static_cast<std::size_t>(rows.at(point)), stagger.is_set() ? stagger.at(point) : 1 / rows.at(point),
      swing_across.at(point), swing_along.at(point),
      swing_frequency.is_set() ? spin_speed.at(point) / swing_frequency.at(point) : swing_period.at(point)};
  return web;
}

}  // namespace monorun
