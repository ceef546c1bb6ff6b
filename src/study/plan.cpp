#include "study/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/growth.hpp"

namespace monorun {
namespace {

constexpr std::string_view used = "substeps_used";
constexpr std::string_view advised = "substeps_advised";

bool is_chosen(const StepCount& steps) { return steps.substeps > 0; }

}  // namespace

Plan recorded_plan(const StudyFile& stored, const Layout& layout) {
  const std::vector<double> substeps = stored.read_by_point(used);
  const std::vector<double> advice = layout.schema->has_pilot ? stored.read_by_point(advised) : substeps;
  Plan plan;
  for (const auto place : places_among(layout.points, stored.layout().points)) {
    const bool is_sound = place && substeps[*place] >= 1 && substeps[*place] <= most_substeps;
    plan.push_back(is_sound ? StepCount{substeps[*place], advice[*place]} : StepCount{});
  }
  return plan;
}

bool complete_plan(const World& world, const Study& study, const Layout& layout, const StopCondition& stop,
                   Plan& plan) {
  std::vector<std::size_t> open;
  for (std::size_t point = 0; point < plan.size(); ++point) {
    if (!is_chosen(plan[point])) open.push_back(point);
  }
  std::vector<double> found(2 * open.size());
  world.together([&] {
    for (std::size_t i = world.rank(); i < open.size(); i += world.size()) {
      const auto steps =
          study.model->choose_steps(study.recipe, layout.points[open[i]], [&] { return !stop.reached(); });
      if (!steps) return;
      found[2 * i] = steps->substeps;
      found[2 * i + 1] = steps->advised;
    }
  });
  World::add_up(found);
  for (std::size_t i = 0; i < open.size(); ++i) plan[open[i]] = {found[2 * i], found[2 * i + 1]};
  return std::ranges::all_of(plan, is_chosen);
}

std::vector<ByPoint> records_of(const Study& study, const Layout& layout, const Plan& plan) {
  std::vector<ByPoint> records;
  const auto add = [&](std::string_view name, std::string_view description, auto value_at) {
    records.push_back({{std::string(name), std::string(description)}, {}});
    for (std::size_t point = 0; point < plan.size(); ++point)
      records.back().values.push_back(value_at(point));
  };
  add(used, "Integrator steps a sample", [&](std::size_t i) { return plan[i].substeps; });
  add("burn_in_used", "Time dropped before the first sample", [&](std::size_t i) {
    return study.model->burn_in_samples(study.recipe, layout.points[i]) * study.recipe.dt;
  });
  if (layout.schema->has_pilot) {
    add(advised, "More than substeps_used where the pilot found the given step too long",
        [&](std::size_t i) { return plan[i].advised; });
  }
  const Points derived = study.model->derive(layout.points);
  for (std::size_t column = 0; column < derived.parameters(); ++column) {
    const Named& named = layout.schema->derived[column];
    add(named.name, named.description, [&](std::size_t i) { return derived[i][column]; });
  }
  return records;
}

std::string describe_steps(const Study& study, const Plan& plan) {
  double fewest = infinity;
  double most = 0;
  for (const StepCount& steps : plan) {
    if (is_chosen(steps))
      std::tie(fewest, most) = std::pair(std::min(fewest, steps.substeps), std::max(most, steps.substeps));
  }
  return fmt::format("The scheme is {}, with {}{:.0f} step(s) a sample.", study.model->scheme(),
                     fewest < most ? fmt::format("{:.0f} to ", fewest) : "", most);
}

std::string warning_on_steps(const Layout& layout, const Plan& plan) {
  const auto count = std::ranges::count_if(plan, [](const StepCount& s) { return s.advised > s.substeps; });
  if (count == 0) return "";
  const auto worst = std::ranges::max_element(plan, {}, &StepCount::advised);
  const std::string place = layout.schema->describe(layout.points[worst - plan.begin()]);
  return fmt::format(
      "path.substeps = {:.0f} makes the step too long at {} of {} point(s), so A may be off by more than its "
      "error, whatever the verdict. Use substeps = auto, or {:.0f}{}.",
      worst->substeps, count, plan.size(), worst->advised,
      place.empty() ? "" : ", which " + place + " needs");
}

}  // namespace monorun
