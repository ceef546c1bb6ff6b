#include "equations/custom_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "equations/bundle.hpp"
#include "equations/pilot.hpp"
#include "equations/simulate.hpp"

namespace monorun {
namespace {

using equations::Line;
using equations::System;

Schema schema_of(const System& system, const std::vector<Line>& grid) {
  Schema schema{.parameters = {},
                .derived = {{"truth", "The true A that the model states; NaN if it states none"}},
                .channels = {},
                .true_A = "truth",
                .own_summaries = {},
                .has_pilot = true,
                .format_version = 3};
  for (const Line& line : grid)
    schema.parameters.push_back({unused_name("grid", line.key), "The model's parameter " + line.key});
  for (const std::string& name : system.variables)
    schema.channels.push_back({unused_name("path", name), "The model's variable " + name});
  return schema;
}

class CustomModel : public Model {
 public:
  CustomModel(CustomChoices choices, System system, equations::Scheme scheme)
      : choices_(std::move(choices)),
        schema_(schema_of(system, choices_.grid)),
        dynamics_(std::move(system), scheme) {}

  [[nodiscard]] const Schema& schema() const override { return schema_; }
  [[nodiscard]] std::string_view name() const override { return "custom"; }
  [[nodiscard]] std::string_view scheme() const override { return name_of(dynamics_.scheme); }
  [[nodiscard]] FixedSettings own_settings() const override {
    return {{"model.equations", dynamics_.system.equations_text},
            {"model.observe", dynamics_.system.observe_text}};
  }

  [[nodiscard]] std::string own_sections() const override {
    std::string text = "[model]\n";
    for (Line line : choices_.model) {
      std::ranges::replace_if(
          line.value, [](char c) { return c < ' '; }, ' ');
      text += fmt::format("{} = {}\n", line.key, line.value);
    }
    text += "\n[grid]\n";
    for (std::size_t i = 0; i < choices_.grid.size(); ++i)
      text += list_line(choices_.grid[i].key, choices_.axes[i]);
    return text;
  }

  [[nodiscard]] double point_count() const override { return count_points(choices_.axes); }
  [[nodiscard]] Points points() const override { return combinations_of(choices_.axes); }

  [[nodiscard]] Points derive(const Points& points) const override {
    Points truths(points.size(), 1);
    const equations::Machine machine(dynamics_.truth, 1);
    for (std::size_t i = 0; i < points.size(); ++i) {
      equations::set_parameters(machine, std::array{points[i]});
      machine.set_up();
      machine.run();
      truths[i][0] = std::isfinite(machine.state(0)[0]) ? machine.state(0)[0] : missing;
    }
    return truths;
  }

  void check(const Recipe& recipe) const override {
    if (!recipe.burn_in)
      throw InputError(
          "path.burn_in = auto knows only the fiber models. Give the time that your model needs to forget "
          "its start.");
    check_k_max(recipe, recipe.samples + 1);
    check_path_length(recipe, equations::burn_in_samples(recipe),
                      static_cast<double>(recipe.substeps.value_or(1)));
  }

  [[nodiscard]] std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                      const KeepGoing& keep_going) const override {
    if (!probes_) probes_.emplace(dynamics_);
    const auto steps = run_pilot(*probes_, recipe, point, keep_going);
    if (!steps) return steps;
    if (steps->substeps > most_substeps) {
      throw InputError(fmt::format(
          "path.substeps = auto finds no step that is short enough{}{}, up to the limit of {:.0f} a sample. "
          "Lower path.dt, smooth a drift that jumps, or give path.substeps yourself.",
          point.empty() ? "" : " at ", schema_.describe(point), most_substeps));
    }
    check_path_length(recipe, equations::burn_in_samples(recipe), steps->substeps);
    return steps;
  }

  [[nodiscard]] double burn_in_samples(const Recipe& recipe, Point /*point*/) const override {
    return equations::burn_in_samples(recipe);
  }

  [[nodiscard]] std::size_t widest_batch() const override { return equations::most_lanes; }
  [[nodiscard]] std::uint64_t kernel(const Recipe& /*recipe*/, Point /*point*/,
                                     std::uint64_t substeps) const override {
    return substeps;
  }
  [[nodiscard]] double nanoseconds_a_step() const override { return dynamics_.step.nanoseconds_a_step(); }

  [[nodiscard]] bool simulate(const Recipe& recipe, std::span<const Order> orders,
                              const KeepGoing& keep_going) const override {
    return equations::simulate(dynamics_, recipe, orders, keep_going);
  }

  [[nodiscard]] std::vector<std::size_t> analysed_channels() const override { return dynamics_.observed; }

  [[nodiscard]] PathResult analyse(const Recipe& recipe, const Order& path,
                                   std::span<double> scratch) const override {
    const std::span<const double> series = observe(dynamics_, recipe, path, scratch);
    if (!series.empty()) return {estimate_series(series, recipe.dt, recipe.analysis)};
    PathResult lost;
    lost.estimate.cause = Cause::diverged;
    return lost;
  }

 private:
  CustomChoices choices_;
  Schema schema_;
  equations::Dynamics dynamics_;
  mutable std::optional<equations::Probes> probes_;  // large, and only a new point needs them
};

}  // namespace

std::shared_ptr<const Model> make_custom_model(CustomChoices choices) {
  System system = build_system(read_definitions(choices.model, choices.grid));
  for (std::size_t i = 0; i < choices.grid.size() && !choices.may_leave_parameters_unused; ++i) {
    if (system.is_used[i]) continue;
    refuse_key(choices.grid[i],
               fmt::format("the parameter {} is never used: no equation, start or observe depends on it. "
                           "Use it, or remove it. Letter case counts.",
                           choices.grid[i].key));
  }
  const equations::Scheme best = best_scheme(system);
  const equations::Scheme scheme = choices.scheme.value_or(best);
  if (scheme > best) {
    throw InputError(fmt::format(
        "path.scheme = {} is not for this model, as {}. Use {}, or auto.", name_of(scheme),
        scheme == equations::Scheme::rk4 ? "it has a noise"
                                         : "the size of one noise depends on a variable that another drives",
        name_of(best)));
  }
  return std::make_shared<CustomModel>(std::move(choices), std::move(system), scheme);
}

}  // namespace monorun
