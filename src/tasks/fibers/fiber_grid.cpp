#include "tasks/fibers/fiber_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "task/task.hpp"

namespace monorun {
namespace {

// grid.sigma excludes sigma1 and sigma2, and on the command line it replaces those of the file.
void settle_sigma(StudyText& text) {
  for (const Settings* settings : {&text.file, &text.overrides}) {
    const StudyText alone{*settings, {}};
    const Setting* both = alone.find("grid.sigma");
    if (both != nullptr && (alone.has_section("grid.sigma1") || alone.has_section("grid.sigma2"))) {
      throw InputError(fmt::format(
          "{}: grid.sigma sets both throwing ranges. Use it alone, or use sigma1 and sigma2.", both->place));
    }
  }
  if (StudyText{{}, text.overrides}.find("grid.sigma") == nullptr) return;
  std::erase_if(text.file,
                [](const Setting& setting) { return lower_case(setting.key).starts_with("grid.sigma"); });
}

}  // namespace

std::vector<Axis> FiberGrid::make_axes() {
  std::vector<Axis> axes{
      {"A", "True diffusion constant of the angle", "grid.A", A},
      {"v", "Belt speed over production speed", "grid.v", v},
      {"epsilon", "Scale separation of the smooth model", "grid.epsilon", epsilon},
      {"sigma1", "True throwing range along the belt", "grid.sigma1", sigma1, "grid.sigma"},
      {"sigma2", "True throwing range across the belt", "grid.sigma2", sigma2, "grid.sigma"},
      {"R", "Stiffness of the smooth model; K = A / R", "grid.R", R}};
  phi.join(axes);
  return axes;
}

UnitKinds with_fiber_unit_kinds(UnitKinds others, bool as_keys) {
  const std::string section = as_keys ? "grid." : "";
  for (const char* length : {"sigma", "sigma1", "sigma2", "R"}) others[section + length] = UnitKind::length;
  others[section + "A"] = UnitKind::per_root_length;
  others[section + "phi"] = UnitKind::angle;
  return others;
}

void FiberGrid::complete(Points& points) const {
  for (std::size_t i = 0; i < points.size(); ++i) {
    Parameters p = parameters_at(points[i]);
    if (sigma2.empty()) p.sigma2 = p.sigma1;
    if (R.empty()) p.R = std::sqrt(p.A);
    if (model != LayDown::smooth) p.epsilon = p.R = missing;
    std::ranges::copy(p.values(), points[i].begin());
  }
}

std::string FiberGrid::section() const {
  const std::string text = "[grid]\n" + list_line("A", A) + list_line("v", v) +
                           list_line(sigma2.empty() ? "sigma" : "sigma1", sigma1) +
                           list_line("sigma2", sigma2) + phi.line();
  return model == LayDown::smooth ? text + list_line("epsilon", epsilon) + list_line("R", R) : text;
}

std::span<const Key<FiberGrid>> fiber_grid_keys() {
  using Text = std::string_view;
  // In this order, so that sigma1 and sigma2 refine sigma.
  static constexpr std::array<Key<FiberGrid>, 8> keys{{
      {{"grid.A", "(required)", "diffusion constant of the angle; each [grid] key takes a list", Takes::list},
       [](FiberGrid& g, Text t) { g.A = parse_list(t, positive_range); }},
      {{"grid.v", "0.1", "belt speed over production speed, from 0 to 1", Takes::list},
       [](FiberGrid& g, Text t) {
         g.v = parse_list(t, Range{0, 1});
       }},
      {{"grid.epsilon", "0.02", "scale separation of the smooth model; its memory is epsilon^2 R",
        Takes::list},
       [](FiberGrid& g, Text t) { g.epsilon = parse_list(t, positive_range); }},
      {{"grid.sigma", "1", "throwing range (the fiber's spread about the nozzle) in both directions",
        Takes::list},
       [](FiberGrid& g, Text t) { g.sigma1 = parse_list(t, positive_range); }},
      {{"grid.sigma1", "1", "throwing range along the belt, instead of sigma", Takes::list},
       [](FiberGrid& g, Text t) { g.sigma2 = std::exchange(g.sigma1, parse_list(t, positive_range)); }},
      {{"grid.sigma2", "1", "throwing range across the belt, instead of sigma", Takes::list},
       [](FiberGrid& g, Text t) { g.sigma2 = parse_list(t, positive_range); }},
      {{"grid.phi", "0", "angle from the belt's direction to the axis of sigma1, in degrees", Takes::list},
       [](FiberGrid& g, Text t) {
         g.phi.axis.values = parse_list(t, Range{-180, 180});
       }},
      {{"grid.R", "(sqrt A)", "stiffness of the smooth model", Takes::list},
       [](FiberGrid& g, Text t) { g.R = parse_list(t, positive_range); }},
  }};
  return keys;
}

FiberGrid read_fiber_grid(StudyText text) {
  settle_sigma(text);
  FiberGrid grid;
  if (const Setting* model = text.find("study.model")) grid.model = parse_choice<LayDown>(trim(model->value));
  read_keys(text, fiber_grid_keys(), grid);
  if (grid.A.empty()) throw InputError("grid.A is not set. Add a line such as `A = 0.5, 5` under [grid].");
  grid.has_units = text.has_units;
  for (const char* key : {"grid.sigma1", "grid.sigma2"}) {
    if (!text.has_units || text.find(key) != nullptr || text.find("grid.sigma") != nullptr) continue;
    throw InputError(
        fmt::format("{} is not set, and has no default in a study with units. Add a line such as `{} = 20 "
                    "mm` under [grid].",
                    key, std::string_view(key).substr(5)));
  }
  if (grid.model == LayDown::basic && (grid.epsilon.size() > 1 || grid.R.size() > 1)) {
    throw InputError(
        fmt::format("grid.{} has several values, but the basic model does not use it. Remove the key, or set "
                    "study.model = smooth.",
                    grid.R.size() > 1 ? "R" : "epsilon"));
  }
  return grid;
}

void refuse_equations(const StudyText& text) {
  for (const Settings* settings : {&text.file, &text.overrides}) {
    for (const std::string section : {"model", "measure"}) {
      if (const Setting* setting = first_with(*settings, section + ".")) {
        throw InputError(
            fmt::format("{}: [{}] is for your own equations. Set `model = custom` under [study].",
                        setting->place, section));
      }
    }
  }
}

}  // namespace monorun
