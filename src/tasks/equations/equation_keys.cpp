#include <algorithm>
#include <set>

#include "tasks/equations/equation_simulator.hpp"
#include "tasks/kinds.hpp"
#include "tasks/paths/path_keys.hpp"
#include "tasks/paths/path_task.hpp"

namespace monorun {
namespace {

using equations::Line;

constexpr Range any_value{-1e300, 1e300};

std::vector<Line> lines_of(const Settings& settings, const std::string& section) {
  std::vector<Line> lines;
  for (const auto& [key, value, place, varies] : settings) {
    if (!lower_case(key).starts_with(section)) continue;
    const std::string name = key.substr(section.size());
    lines.push_back(
        {section == "model." ? equations::model_key(name) : name, std::string(trim(value)), place});
  }
  return lines;
}

// A key that is given twice in one place stays twice, and is refused later.
std::vector<Line> merged(const Settings& file, const Settings& overrides, const std::string& section) {
  std::vector<Line> lines = lines_of(file, section);
  std::set<std::string> replaced;
  for (const Line& line : lines_of(overrides, section)) {
    const auto found = std::ranges::find(lines, line.key, &Line::key);
    if (replaced.insert(line.key).second && found != lines.end()) {
      *found = line;
    } else {
      lines.push_back(line);
    }
  }
  return lines;
}

// A line from the command line takes the place of the file's.
CustomChoices read_equations(const StudyText& text) {
  CustomChoices choices;
  choices.model = merged(text.file, text.overrides, "model.");
  choices.grid = merged(text.file, text.overrides, "grid.");
  // A stored study keeps its parameters, even where another `observe` needs fewer.
  choices.may_leave_parameters_unused = text.is_stored;
  for (const Line& line : choices.grid) {
    if (choices.axes.size() == equations::most_parameters) break;  // the model refuses the rest
    try {
      choices.axes.push_back(parse_list(line.value, any_value));
    } catch (const InputError& error) {
      const bool is_formula = line.value.find_first_of("*/^") != std::string::npos;
      equations::refuse(line, 0,
                        fmt::format("{}{}", error.what(),
                                    is_formula ? " A formula belongs under [model], as let.NAME." : ""));
    }
  }
  return choices;
}

constexpr std::array<Key<Recipe>, 2> equation_keys{{
    {scheme_key, set_scheme<equations::Scheme>},
    {{"analysis.angles", "", "", Takes::list},
     [](Recipe& /*recipe*/, std::string_view /*text*/) {
       throw InputError(
           "only the fiber models have angles. Remove the key, and name the series with model.observe.");
     }},
}};

std::shared_ptr<const Task> make_equation_task(const StudyText& text, std::uint64_t seed) {
  const CustomChoices choices = read_equations(text);
  const Recipes recipes(text, {.seed = seed}, equation_keys);
  return make_path_task(make_equation_simulator(choices, recipes), recipes);
}

}  // namespace

TaskKind equation_kind() {
  return {.rows = "paths",
          .models = {"custom"},
          .keys = help_of(recipe_keys(), equation_keys),
          .make = make_equation_task,
          .open_sections = {"model.", "grid."},
          .advice_on_unknown_keys =
              "Give equations, start, let, observe and truth under [model], and parameters under [grid]."};
}

}  // namespace monorun
