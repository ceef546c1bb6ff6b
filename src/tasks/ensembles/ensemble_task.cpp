#include "tasks/ensembles/ensemble_task.hpp"

#include "base/stopwatch.hpp"
#include "equations/dynamics.hpp"
#include "equations/simulate.hpp"
#include "equations/walls.hpp"
#include "tasks/ensembles/ensemble_rows.hpp"
#include "tasks/ensembles/ensemble_summary.hpp"
#include "tasks/paths/path_batch.hpp"
#include "tasks/paths/path_summary.hpp"
#include "tasks/paths/path_task.hpp"

namespace monorun {
namespace {

constexpr double nanoseconds_a_path = 100;
// Past those that the pilot of the equations takes.
constexpr std::uint32_t pilot_replicate = std::numeric_limits<std::uint32_t>::max() - 1000;

class Unwatched : public ensemble::Watcher {
 public:
  bool finish(ensemble::Member /*path*/, std::span<const double> /*outputs*/, double steps_made) override {
    steps += steps_made + 1;
    return true;
  }

  double steps = 0;
};

// The task of plain paths gives the axes, the settings and the estimates, and this one all else.
class EnsembleTask : public Task {
 public:
  EnsembleTask(const CustomChoices& choices, equations::System system, const Recipes& recipes)
      : estimates_(choices.estimates),
        simulator_(make_equation_simulator(choices, system, recipes)),
        of_paths_(make_path_task(simulator_, recipes)),
        model_(std::move(system), recipes, choices.ensemble),
        schema_(of_paths_->schema()) {
    schema_.format_version = format_of_designs;
    schema_.ensemble = model_.ensemble;
    if (model_.ensemble > 1) schema_.row_name = "ensemble";
    schema_.planned.push_back({"pilot.steps", "Mean number of steps per path, from a pilot run"});
    if (!estimates_) {
      schema_.fields.clear();
      schema_.computed.clear();
      schema_.derived.clear();
      for (Axis& axis : schema_.axes) axis.shares_work = false;
    }
    if (!estimates_ || !model_.system.measures.empty())
      fields_.emplace(model_.system, recipes, model_.ensemble, schema_);
  }

  [[nodiscard]] const Schema& schema() const override { return schema_; }

  [[nodiscard]] Cost cost(Point point, Point planned) const override {
    const Recipe recipe = model_.recipes.at(point);
    const Cost of_one = of_paths_->cost(point, planned);
    const double a_path =
        planned[steps_a_path] * model_.programs(recipe).step.nanoseconds_a_step() + nanoseconds_a_path;
    return {static_cast<double>(model_.ensemble) * a_path +
                (estimates_ ? of_one.nanoseconds - of_one.shared_nanoseconds : 0),
            of_one.batch_class};
  }

  [[nodiscard]] Fill filler(const Workload& workload) const override {
    return workload.read_stored ? of_paths_->filler(workload) : ensemble_filler(model_, results(), workload);
  }

  [[nodiscard]] std::size_t parts(Point /*point*/, Point planned) const override {
    return model_.parts(planned);
  }

  [[nodiscard]] std::optional<std::string> make_part(const Row& row, std::size_t part,
                                                     const KeepGoing& keep_going) const override {
    const auto tally = model_.make_part(row, part, keep_going);
    return tally ? std::optional(tally->pack()) : std::nullopt;
  }

  [[nodiscard]] FixedSettings fixed_settings() const override {
    FixedSettings settings = of_paths_->fixed_settings();
    for (const FixedSetting& own : own_settings()) settings.push_back(own);
    return settings;
  }

  [[nodiscard]] std::string study_file_sections() const override {
    std::string text = of_paths_->study_file_sections();
    for (const char* section : {"path", "analysis"})
      text = replace_all(text, fmt::format("[{}]\n", section), section_text(own_settings(), section));
    return text;
  }

  void check(const Points& points) const override {
    of_paths_->check(points);
    equations::check_events(model_.system, schema_.axes, points);
  }

  [[nodiscard]] Points derive(const Points& points) const override {
    return estimates_ ? of_paths_->derive(points) : Task::derive(points);
  }

  [[nodiscard]] std::optional<std::vector<double>> plan(Point point,
                                                        const KeepGoing& keep_going) const override {
    const Recipe recipe = model_.recipes.at(point);
    // That pilot knows no stop, and would judge the step by what comes after it.
    const bool asks_equations = !model_.system.stop && (estimates_ || !recipe.substeps);
    auto planned = asks_equations ? of_paths_->plan(point, keep_going)
                                  : std::vector{1.0, equations::burn_in_samples(recipe) * recipe.dt, 1.0};
    if (!planned) return std::nullopt;
    const Point parameters = model_.recipes.of_model(point);
    const auto choice =
        ensemble::choose_step({model_.programs(recipe, ensemble::PathPrograms::Outputs::with_moments),
                               model_.scheme_of(recipe), recipe, model_.ensemble, parameters,
                               equations::stream_of(model_.system, recipe.seed, parameters, pilot_replicate),
                               (*planned)[substeps_used]},
                              keep_going);
    if (!choice) return std::nullopt;
    check_path_length(recipe, equations::burn_in_samples(recipe), choice->substeps);
    (*planned)[substeps_used] = choice->substeps;
    (*planned)[substeps_advised] = std::max((*planned)[substeps_advised], choice->advised);
    planned->push_back(choice->steps_a_path);
    for (const ensemble::StepError& found : choice->errors) {
      for (const double value : {found.value, found.error})
        planned->push_back(std::isfinite(value) ? value : missing);
    }
    planned->resize(schema_.planned.size());
    return planned;
  }

  [[nodiscard]] bool is_sound(Point planned) const override {
    return of_paths_->is_sound(planned) && planned[steps_a_path] >= 1 && planned[steps_a_path] <= most_steps;
  }

  [[nodiscard]] std::string describe(const Plan& plan) const override {
    std::string text = of_paths_->describe(plan);
    if (model_.ensemble > 1)
      text += fmt::format(" Each replicate is an ensemble of {} paths.", model_.ensemble);
    std::size_t at_once = 0;
    for (std::size_t point = 0; model_.system.stop && point < plan.values.size(); ++point)
      at_once += plan.is_made[point] != 0 && plan.values[point][steps_a_path] <= 1 ? 1 : 0;
    if (at_once == 0) return text;
    return text + fmt::format(
                      " At {} point(s), the paths stop at once: check that model.stop is false at the start.",
                      at_once);
  }

  [[nodiscard]] std::vector<std::string> remarks(const Points& points) const override {
    return of_paths_->remarks(points);
  }

  [[nodiscard]] std::string warning(const Points& points, const Plan& plan) const override {
    const std::string text = of_paths_->warning(points, plan);
    return fields_ ? replace_all(text, "A may be off by more than its error, whatever the verdict",
                                 "the results may be off by more than their errors")
                   : text;
  }

  [[nodiscard]] std::size_t widest_batch() const override {
    return std::clamp<std::size_t>(4096 / model_.ensemble, 1, equations::most_lanes);
  }

  [[nodiscard]] Memory memory(const Workload& workload) const override {
    return ensemble_memory(model_, results(), workload);
  }

  [[nodiscard]] std::optional<double> trial_seconds(Point point, Point planned,
                                                    std::size_t width) const override {
    constexpr double trial_steps = 2e7;
    const Row row{0, point, planned, 0, false};
    ensemble::Course course = model_.course_of(row, estimates_);
    course.burn_in = 0;
    course.end = std::min(course.end, static_cast<std::uint64_t>(trial_steps / equations::most_lanes));
    std::array members{model_.members_of(row, 0)};
    members[0].count = std::min(model_.ensemble * width,
                                32 + static_cast<std::uint64_t>(trial_steps / planned[steps_a_path]));
    Unwatched watcher;
    const Stopwatch clock;
    static_cast<void>(
        run_paths(model_.programs(model_.recipes.at(point)), course, members, watcher, [] { return true; }));
    const Cost of_one = of_paths_->cost(point, planned);
    return clock.seconds() / watcher.steps * planned[steps_a_path] * static_cast<double>(model_.ensemble) +
           (estimates_ ? 1e-9 * (of_one.nanoseconds - of_one.shared_nanoseconds) : 0);
  }

  [[nodiscard]] std::unique_ptr<Summary> summary(const Columns& columns) const override {
    auto of_estimates =
        estimates_ ? make_path_summary(schema_, simulator_->facts(), model_.recipes, columns) : nullptr;
    if (!fields_) return of_estimates;
    return make_ensemble_summary(schema_, {model_.system, *fields_, model_.ensemble},
                                 std::move(of_estimates));
  }

 private:
  [[nodiscard]] RowResults results() const {
    return {fields_ ? &*fields_ : nullptr, estimates_ ? simulator_.get() : nullptr};
  }

  [[nodiscard]] FixedSettings own_settings() const {
    return {{"path.ensemble", static_cast<std::int64_t>(model_.ensemble)},
            {"analysis.estimate", std::string(estimates_ ? "yes" : "no")}};
  }

  bool estimates_;
  std::shared_ptr<const Simulator> simulator_;
  std::shared_ptr<const Task> of_paths_;
  EnsembleModel model_;
  Schema schema_;
  std::optional<EnsembleFields> fields_;
};

}  // namespace

std::shared_ptr<const Task> make_ensemble_task(const CustomChoices& choices, equations::System system,
                                               const Recipes& recipes) {
  return std::make_shared<EnsembleTask>(choices, std::move(system), recipes);
}

}  // namespace monorun
