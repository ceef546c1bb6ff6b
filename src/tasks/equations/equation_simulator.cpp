#include "tasks/equations/equation_simulator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "equations/bundle.hpp"
#include "equations/pilot.hpp"
#include "equations/simulate.hpp"

namespace monorun {
namespace {

using equations::Line;
using equations::System;

// Beside the fields and their summaries. Stored studies depend on this list, so a name that a later format
// adds must give way to a user's.
constexpr std::string_view names_in_files =
    "point replicate k tube run_length scale_index local_index stored_replicate sample done checksum "
    "substeps_used substeps_advised burn_in_used truth paths_done paths_total coverage ok marginal no_scale "
    "partial";

constexpr std::int64_t first_custom_format = 3;

bool is_in_files(std::string_view name) {
  const auto is_field = [](std::string_view word) {
    static const std::vector<Field> fields = series_fields(1);
    return std::ranges::any_of(fields, [&](const Field& field) {
      return field.name == word && field.since.format <= first_custom_format;
    });
  };
  const std::size_t last = std::min(name.rfind('_'), name.size());
  return is_field(name) || std::ranges::count(split(names_in_files, ' '), name) > 0 ||
         (is_field(name.substr(0, last)) &&
          std::ranges::count(split("_mean _sd _bias _rmse _min _max", ' '), name.substr(last)) > 0);
}

// A user's name as it stands in the results: as it is, or as prefix.name where the files have it already.
std::string unused_name(std::string_view prefix, const std::string& name) {
  return is_in_files(name) ? fmt::format("{}.{}", prefix, name) : name;
}

Schema equation_schema(const System& system, const CustomChoices& choices) {
  Schema schema{.axes = {},
                .fields = {},
                .derived = {{"truth", "The true A that the model states; NaN if it states none"}}};
  for (std::size_t i = 0; i < choices.grid.size(); ++i) {
    const std::string& name = choices.grid[i].key;
    schema.axes.push_back(
        {unused_name("grid", name), "The model's parameter " + name, "grid." + name, choices.axes[i]});
  }
  for (const std::string& name : system.variables)
    schema.channels.push_back({unused_name("path", name), "The model's variable " + name});
  return schema;
}

std::string formula_lines(const std::vector<Line>& lines) {
  std::string text;
  for (Line line : lines) {
    std::ranges::replace_if(
        line.value, [](char c) { return c < ' '; }, ' ');
    text += fmt::format("{} = {}\n", line.key, line.value);
  }
  return text;
}

std::string equation_sections(const CustomChoices& choices) {
  std::string text = "[model]\n" + formula_lines(choices.model);
  if (!choices.measures.empty()) text += "\n[measure]\n" + formula_lines(choices.measures);
  text += "\n[grid]\n";
  for (std::size_t i = 0; i < choices.grid.size(); ++i)
    text += list_line(choices.grid[i].key, choices.axes[i]);
  return text;
}

equations::Scheme scheme_of(const Recipe& recipe, equations::Scheme best) {
  return recipe.scheme ? static_cast<equations::Scheme>(*recipe.scheme) : best;
}

std::map<equations::Scheme, equations::Dynamics> compiled_schemes(const System& system,
                                                                  const Recipes& recipes) {
  const equations::Scheme best = best_scheme(system);
  std::map<equations::Scheme, equations::Dynamics> compiled;
  for (const Recipe& recipe : recipes.choices()) {
    const equations::Scheme scheme = scheme_of(recipe, best);
    if (scheme > best) {
      throw InputError(fmt::format("path.scheme = {} is not for this model, as {}. Use {}, or auto.",
                                   name_of(scheme),
                                   scheme == equations::Scheme::rk4
                                       ? "it has a noise"
                                       : "the size of one noise depends on a variable that another drives",
                                   name_of(best)));
    }
    compiled.try_emplace(scheme, system, scheme);
  }
  return compiled;
}

class EquationSimulator : public Simulator {
 public:
  EquationSimulator(const CustomChoices& choices, const System& system, const Recipes& recipes)
      : estimates_(choices.estimates),
        best_(best_scheme(system)),
        by_scheme_(compiled_schemes(system, recipes)),
        dynamics_(by_scheme_.at(scheme_of(recipes.largest(), best_))),
        facts_{.schema = equation_schema(dynamics_.system, choices),
               .true_A = "truth",
               .scheme = name_of(dynamics_.scheme),
               .settings = {{.key = "model.equations",
                             .value = dynamics_.system.equations_text,
                             .is_lines = true},
                            {"model.observe", dynamics_.system.observe_text}},
               .sections = equation_sections(choices),
               .has_pilot = true,
               .is_users_own = true,
               .lacks_dt = !choices.sets_dt,
               .widest_batch = equations::most_lanes,
               .nanoseconds_a_step = dynamics_.step.nanoseconds_a_step(),
               .analysed_channels = dynamics_.observed,
               .working_channels = dynamics_.observed.size()} {}

  [[nodiscard]] const ModelFacts& facts() const override { return facts_; }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points truths(points.size(), 1);
    const equations::Machine machine(dynamics_.truth, 1);
    for (std::size_t i = 0; i < points.size(); ++i) {
      equations::set_parameters(machine, std::array{points[i].first(facts_.schema.axes.size())});
      machine.set_up();
      machine.run();
      truths[i][0] = std::isfinite(machine.state(0)[0]) ? machine.state(0)[0] : missing;
    }
    return truths;
  }

  void check(const Recipes& recipes, const Points& points) const override {
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Recipe recipe = recipes.at(points[i]);
      if (!recipe.burn_in)
        throw InputError(
            "path.burn_in = auto works only for the fiber models. Give the time that your model needs to "
            "forget its start.");
      if (estimates_) check_k_max(recipe, recipe.samples + 1);
      check_path_length(recipe, equations::burn_in_samples(recipe),
                        static_cast<double>(recipe.substeps.value_or(1)));
    }
  }

  [[nodiscard]] std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                      const KeepGoing& keep_going) const override {
    const equations::Scheme scheme = scheme_of(recipe, best_);
    const auto steps = run_pilot(probes_.try_emplace(scheme, by_scheme_.at(scheme)).first->second, recipe,
                                 point, keep_going);
    if (!steps) return steps;
    if (steps->substeps > most_substeps) {
      throw InputError(fmt::format(
          "path.substeps = auto finds no step that is short enough{}{}, up to the limit of {:.0f} per "
          "sample. Lower path.dt, smooth a drift that jumps, or give path.substeps yourself.",
          point.empty() ? "" : " at ", describe_point(facts_.schema.axes, point), most_substeps));
    }
    check_path_length(recipe, equations::burn_in_samples(recipe), steps->substeps);
    return steps;
  }

  [[nodiscard]] double burn_in_samples(const Recipe& recipe, Point /*point*/) const override {
    return equations::burn_in_samples(recipe);
  }

  [[nodiscard]] bool simulate(std::span<const Order> orders, const KeepGoing& keep_going) const override {
    return equations::simulate(by_scheme_.at(scheme_of(orders[0].recipe, best_)), orders, keep_going);
  }

  [[nodiscard]] PathResult analyse(const Order& path, std::span<double> scratch) const override {
    const std::span<const double> series = observe(dynamics_, path, scratch);
    if (!series.empty()) return {estimate_series(series, path.recipe.dt, path.recipe.analysis)};
    PathResult lost;
    lost.estimate.cause = Cause::diverged;
    return lost;
  }

 private:
  bool estimates_;
  equations::Scheme best_;
  std::map<equations::Scheme, equations::Dynamics> by_scheme_;
  const equations::Dynamics& dynamics_;  // one of those, for what no scheme changes
  ModelFacts facts_;
  mutable std::map<equations::Scheme, equations::Probes> probes_;  // large, and only a new point needs them
};

}  // namespace

System checked_system(const CustomChoices& choices) {
  System system = build_system(read_definitions(choices.model, choices.grid, choices.measures));
  for (std::size_t i = 0; i < choices.grid.size() && !choices.may_leave_parameters_unused; ++i) {
    if (system.is_used[i]) continue;
    refuse_key(
        choices.grid[i],
        fmt::format("the parameter {} is never used: no equation, start, observe or measure depends on it. "
                    "Use it, or remove it. Letter case counts.",
                    choices.grid[i].key));
  }
  return system;
}

std::shared_ptr<const Simulator> make_equation_simulator(const CustomChoices& choices, const System& system,
                                                         const Recipes& recipes) {
  return std::make_shared<EquationSimulator>(choices, system, recipes);
}

}  // namespace monorun
