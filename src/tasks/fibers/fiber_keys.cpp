#include "tasks/fibers/fiber_simulator.hpp"
#include "tasks/kinds.hpp"
#include "tasks/paths/path_keys.hpp"
#include "tasks/paths/path_task.hpp"

namespace monorun {
namespace {

constexpr std::array<Key<Recipe>, 2> fiber_keys{{
    {scheme_key, set_scheme<FiberScheme>},
    {{"analysis.angles", "reconstructed",
      "fiber angles to analyse: reconstructed from the points, or simulated", Takes::list},
     [](Recipe& recipe, std::string_view text) { recipe.angles = parse_choice<Angles>(text); }},
}};

std::shared_ptr<const Task> make_fiber_task(const StudyText& text, std::uint64_t seed) {
  for (const char* key : {"web.basis_weight", "web.belt_speed"}) {
    if (const Setting* setting = text.find(key); setting != nullptr && text.find("grid.v") == nullptr) {
      throw InputError(fmt::format(
          "{}: {} gives v only to webs. For single fibers, set grid.v to the v that `monorun web` shows.",
          setting->place, key));
    }
  }
  const Recipes recipes(text, {.seed = seed, .analysis = {.scale = ScaleChoice::finest}}, fiber_keys);
  return make_path_task(make_fiber_simulator(read_fiber_grid(text), recipes), recipes);
}

}  // namespace

TaskKind fiber_kind() {
  return {.rows = "paths",
          .models = {names_of<LayDown>.begin(), names_of<LayDown>.end()},
          .keys = help_of(fiber_grid_keys(), recipe_keys(), fiber_keys),
          .make = make_fiber_task,
          .ignored_sections = {"web."},
          .unit_kinds = with_fiber_unit_kinds(
              {{"path.dt", UnitKind::length}, {"path.burn_in", UnitKind::length}}, true),
          .check_sections = refuse_equations};
}

}  // namespace monorun
