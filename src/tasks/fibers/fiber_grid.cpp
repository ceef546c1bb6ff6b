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

std::vector<Axis> FiberGrid::axes() const {
  return {{"A", "True diffusion constant of the angle", "grid.A", A},
          {"v", "Belt speed over production speed", "grid.v", v},
          {"epsilon", "Scale separation of the smooth model", "grid.epsilon", epsilon},
          {"sigma1", "True throwing range along the belt", "grid.sigma1", sigma1, "grid.sigma"},
          {"sigma2", "True throwing range across the belt", "grid.sigma2", sigma2, "grid.sigma"},
          {"R", "Stiffness of the smooth model; K = A / R", "grid.R", R}};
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
                           list_line("sigma2", sigma2);
  return model == LayDown::smooth ? text + list_line("epsilon", epsilon) + list_line("R", R) : text;
}

std::span<const Key<FiberGrid>> fiber_grid_keys() {
  using Text = std::string_view;
  // In this order, so that sigma1 and sigma2 refine sigma.
  static constexpr std::array<Key<FiberGrid>, 7> keys{{
      {{"grid.A", "(required)", "diffusion constant of the angle; each [grid] key takes a list", Takes::list},
       [](FiberGrid& g, Text t) { g.A = parse_list(t, positive_range); }},
      {{"grid.v", "0.1", "belt speed over production speed, from 0 to 1", Takes::list},
       [](FiberGrid& g, Text t) {
         g.v = parse_list(t, Range{0, 1});
       }},
      {{"grid.epsilon", "0.02", "scale separation of the smooth model", Takes::list},
       [](FiberGrid& g, Text t) { g.epsilon = parse_list(t, positive_range); }},
      {{"grid.sigma", "1", "both throwing ranges", Takes::list},
       [](FiberGrid& g, Text t) { g.sigma1 = parse_list(t, positive_range); }},
      {{"grid.sigma1", "1", "throwing range along the belt, instead of sigma", Takes::list},
       [](FiberGrid& g, Text t) { g.sigma2 = std::exchange(g.sigma1, parse_list(t, positive_range)); }},
      {{"grid.sigma2", "1", "throwing range across the belt, instead of sigma", Takes::list},
       [](FiberGrid& g, Text t) { g.sigma2 = parse_list(t, positive_range); }},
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
