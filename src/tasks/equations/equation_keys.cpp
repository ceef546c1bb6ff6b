#include <algorithm>
#include <set>

#include "tasks/ensembles/ensemble_task.hpp"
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
  choices.measures = merged(text.file, text.overrides, "measure.");
  // A stored study keeps its parameters, even where another `observe` needs fewer.
  choices.may_leave_parameters_unused = text.is_stored;
  choices.sets_dt = text.find("path.dt") != nullptr;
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

struct EnsembleChoices {
  std::uint64_t ensemble = 1;
  std::optional<bool> estimates;
};

constexpr std::array<Key<EnsembleChoices>, 2> ensemble_keys{{
    {{"path.ensemble", "(1)", "custom models: paths per replicate, for the averages under [measure]"},
     [](EnsembleChoices& choices, std::string_view text) {
       choices.ensemble = parse_count(text, most_in_an_ensemble);
     }},
    {{"analysis.estimate", "(auto)",
      "estimate A: yes, no, or auto (yes if ensemble = 1 and there is no stop)"},
     [](EnsembleChoices& choices, std::string_view text) {
       const std::string word = lower_case(text);
       const auto is_among = [&](std::string_view words) {
         return std::ranges::count(split(words, ' '), word) > 0;
       };
       if (is_among("yes true on 1") || is_among("no false off 0")) {
         choices.estimates = is_among("yes true on 1");
       } else if (!is_auto(word)) {
         throw InputError(fmt::format("{} is not a choice. Use yes, no or auto.", in_quotes(text)));
       }
     }},
}};

EnsembleChoices read_ensemble(const StudyText& text) {
  EnsembleChoices choices;
  read_keys(text, ensemble_keys, choices);
  if (!choices.estimates) choices.estimates = choices.ensemble == 1 && text.find("model.stop") == nullptr;
  return choices;
}

bool means_ensembles(const StudyText& text) {
  const Setting* model = text.find("study.model");
  return model != nullptr && lower_case(trim(model->value)) == "custom" &&
         read_ensemble(text).estimates == false;
}

void check_ensemble(const StudyText& text, const CustomChoices& choices) {
  const Setting* stop = text.find("model.stop");
  if (choices.estimates && stop != nullptr) {
    throw InputError(fmt::format(
        "{}: A can't be estimated from paths that stop. Remove this line, or set analysis.estimate = no.",
        stop->place));
  }
  if (choices.ensemble > 1 && choices.measures.empty() && stop == nullptr) {
    throw InputError(fmt::format(
        "{}: path.ensemble: there is nothing to average. Add a line such as `end = last(x)` under [measure], "
        "or raise study.replicates for more estimates of A.",
        text.find("path.ensemble")->place));
  }
}

std::shared_ptr<const Task> make_equation_task(const StudyText& text, std::uint64_t seed) {
  CustomChoices choices = read_equations(text);
  const EnsembleChoices asked = read_ensemble(text);
  choices.ensemble = asked.ensemble;
  choices.estimates = asked.estimates == true;
  const Recipes recipes(text, {.seed = seed, .angles = Angles::simulated}, equation_keys);
  equations::System system = checked_system(choices);
  check_ensemble(text, choices);
  if (system.has_events() || !system.measures.empty() || !choices.estimates)
    return make_ensemble_task(choices, std::move(system), recipes);
  return make_path_task(make_equation_simulator(choices, system, recipes), recipes);
}

}  // namespace

TaskKind equation_kind() {
  return {.rows = "paths",
          .models = {"custom"},
          .keys = help_of(recipe_keys(), equation_keys, ensemble_keys),
          .make = make_equation_task,
          .open_sections = {"model.", "grid.", "measure."},
          .advice_on_unknown_keys =
              "Give equations, start, let, observe and truth under [model], and parameters under [grid]."};
}

// Without estimates of A, the paths themselves are seldom wanted.
TaskKind ensemble_kind() {
  TaskKind kind = equation_kind();
  kind.rows = "ensembles";
  kind.stored_paths = 0;
  kind.is_meant = means_ensembles;
  return kind;
}

}  // namespace monorun
