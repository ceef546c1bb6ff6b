#include "tasks/fibers/fiber_simulator.hpp"
#include "tasks/kinds.hpp"
#include "tasks/paths/path_keys.hpp"
#include "tasks/paths/path_task.hpp"

namespace monorun {
namespace {

constexpr std::array<Key<FiberChoices>, 2> fiber_keys{{
    {scheme_key,
     [](FiberChoices& choices, std::string_view text) {
       if (!is_auto(text)) choices.scheme = parse_choice<FiberScheme>(text);
     }},
    {{"analysis.angles", "reconstructed", "from the fiber's points, or simulated"},
     [](FiberChoices& choices, std::string_view text) { choices.angles = parse_choice<Angles>(text); }},
}};

std::shared_ptr<const Task> make_fiber_task(const StudyText& text, std::uint64_t seed) {
  const Recipe recipe = read_recipe(text, seed, ScaleChoice::finest);
  FiberChoices choices{read_fiber_grid(text)};
  read_keys(text, fiber_keys, choices);
  return make_path_task(make_fiber_simulator(std::move(choices)), recipe);
}

}  // namespace

TaskKind fiber_kind() {
  return {.rows = "paths",
          .models = {names_of<LayDown>.begin(), names_of<LayDown>.end()},
          .keys = help_of(fiber_grid_keys(), recipe_keys(), fiber_keys),
          .make = make_fiber_task,
          .ignored_sections = {"web."},
          .check_sections = refuse_equations};
}

}  // namespace monorun
