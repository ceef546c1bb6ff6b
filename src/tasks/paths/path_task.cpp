#include "tasks/paths/path_task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tasks/paths/path_batch.hpp"
#include "tasks/paths/path_summary.hpp"
#include "tasks/paths/path_trial.hpp"

namespace monorun {
namespace {

std::optional<std::size_t> axis_of(const Schema& schema, std::string_view key) {
  const auto found = std::ranges::find(schema.axes, key, &Axis::key);
  return found == schema.axes.end() ? std::nullopt
                                    : std::optional(static_cast<std::size_t>(found - schema.axes.begin()));
}

// Roughly.
double analysis_nanoseconds(const Recipe& recipe) {
  return static_cast<double>(recipe.samples) * (20 + 0.04 * static_cast<double>(recipe.analysis.k_max)) + 1e5;
}

Schema path_schema(const ModelFacts& facts, const Recipes& recipes) {
  const Recipe& recipe = recipes.largest();
  Schema schema = facts.schema;
  for (Axis axis : recipes.axes()) {
    // A user's parameter or variable keeps its name.
    if (facts.schema.free_name(axis.name) != axis.name) axis.name = axis.key;
    if (axis.key == "analysis.scale") axis.if_absent = name_of(ScaleChoice::finest);
    schema.axes.push_back(std::move(axis));
  }
  schema.fields =
      series_fields(recipe.analysis.k_max, facts.schema.fields, axis_of(schema, "analysis.k_max"));
  schema.format_version =
      recipes.axes().empty() && !facts.is_of_newest_format ? series_format : format_of_designs;
  schema.samples_axis = axis_of(schema, "path.samples");
  for (Field& field : schema.fields) field.name = schema.free_name(field.name);
  schema.computed = {
      {schema.free_name("D"), field_index(schema.fields, "A_corrected"), diffusion_coefficient}};
  schema.planned = {{"substeps_used", "Integrator steps per sample"},
                    {"burn_in_used", "Time dropped before the first sample"}};
  if (facts.has_pilot) {
    schema.planned.push_back(
        {"substeps_advised",
         "Advised steps per sample; above substeps_used if a pilot run found the given step too long"});
  }
  schema.samples = recipe.samples;
  schema.sample_description = "Number of a sample; its time is sample dt";
  return schema;
}

class PathTask : public Task {
 public:
  PathTask(std::shared_ptr<const Simulator> simulator, Recipes recipes)
      : simulator_(std::move(simulator)),
        facts_(simulator_->facts()),
        recipes_(std::move(recipes)),
        schema_(path_schema(facts_, recipes_)) {}

  [[nodiscard]] const Schema& schema() const override { return schema_; }

  [[nodiscard]] Cost cost(Point point, Point planned) const override {
    const Recipe recipe = recipes_.at(point);
    const double simulation =
        facts_.nanoseconds_a_step * all_samples(recipe, planned) * planned[substeps_used];
    const std::uint64_t of_model = simulator_->batch_class(
        recipe, recipes_.of_model(point), static_cast<std::uint64_t>(planned[substeps_used]));
    // A batch runs to the end of its longest path, so theirs lie within a fifth of each other.
    const auto length =
        static_cast<std::uint64_t>(std::ilogb(std::pow(static_cast<double>(recipe.samples), 4)));
    return {simulation + analysis_nanoseconds(recipe),
            of_model << 16U | length << 8U | recipe.scheme.value_or(255), simulation};
  }

  [[nodiscard]] Fill filler(const Workload& workload) const override {
    return [batch = std::make_shared<PathBatch>(*simulator_, recipes_.largest(), workload), this](
               std::span<const Row> rows, Output& output) { batch->fill(recipes_, rows, output); };
  }

  [[nodiscard]] FixedSettings fixed_settings() const override {
    const auto word = [](auto value) { return Attribute(std::string(name_of(value))); };
    const auto whole = [](std::uint64_t value) { return Attribute(static_cast<std::int64_t>(value)); };
    const Recipe& recipe = recipes_.largest();
    const Analysis& analysis = recipe.analysis;
    FixedSettings settings{{"path.dt", recipe.dt},
                           {"path.samples", whole(recipe.samples)},
                           {"path.scheme", std::string(facts_.scheme)},
                           {"path.substeps", recipe.substeps ? whole(*recipe.substeps) : "auto"},
                           {"path.burn_in", recipe.burn_in ? Attribute(*recipe.burn_in) : "auto"},
                           {"analysis.k_max", whole(analysis.k_max)}};
    // A changed equation may have changed the scheme too, and is the one to name.
    const bool go_first = !facts_.settings.empty() && facts_.settings[0].key.starts_with("model.");
    settings.insert(go_first ? settings.begin() : settings.end(), facts_.settings.begin(),
                    facts_.settings.end());
    settings.push_back({"analysis.indicator", word(analysis.indicator)});
    settings.push_back({"analysis.ties", word(analysis.ties)});
    settings.push_back(
        {.key = "analysis.scale", .value = word(analysis.scale), .if_absent = word(ScaleChoice::finest)});
    std::erase_if(settings,
                  [&](const FixedSetting& setting) { return axis_of(schema_, setting.key).has_value(); });
    return settings;
  }

  [[nodiscard]] std::string study_file_sections() const override {
    FixedSettings settings = fixed_settings();
    for (const Axis& axis : recipes_.axes()) settings.push_back({axis.key, axis.spell_all()});
    return fmt::format("{}\n{}\n{}", facts_.sections, section_text(settings, "path"),
                       section_text(settings, "analysis"));
  }

  void check(const Points& points) const override { simulator_->check(recipes_, points); }
  void complete(Points& points) const override { simulator_->complete(points); }
  [[nodiscard]] Points derive(const Points& points) const override { return simulator_->derive(points); }

  [[nodiscard]] std::optional<std::vector<double>> plan(Point point,
                                                        const KeepGoing& keep_going) const override {
    const Recipe recipe = recipes_.at(point);
    point = recipes_.of_model(point);
    const auto steps = simulator_->choose_steps(recipe, point, keep_going);
    if (!steps) return std::nullopt;
    std::vector planned{steps->substeps, simulator_->burn_in_samples(recipe, point) * recipe.dt,
                        steps->advised};
    planned.resize(schema_.planned.size());
    return planned;
  }

  [[nodiscard]] bool is_sound(Point planned) const override {
    return planned[substeps_used] >= 1 && planned[substeps_used] <= most_substeps &&
           planned[burn_in_used] >= 0;
  }

  [[nodiscard]] std::string describe(const Plan& plan) const override {
    if (!facts_.has_pilot) return "";
    double fewest = infinity;
    double most = 0;
    for (std::size_t point = 0; point < plan.values.size(); ++point) {
      if (plan.is_made[point] == 0) continue;
      fewest = std::min(fewest, plan.values[point][substeps_used]);
      most = std::max(most, plan.values[point][substeps_used]);
    }
    return fmt::format("The scheme {}, with {}{:.0f} step(s) per sample.",
                       axis_of(schema_, "path.scheme") ? "varies" : fmt::format("is {}", facts_.scheme),
                       fewest < most ? fmt::format("{:.0f} to ", fewest) : "", most);
  }

  [[nodiscard]] std::vector<std::string> remarks(const Points& /*points*/) const override {
    if (!facts_.lacks_dt) return {};
    const Recipe& recipe = recipes_.largest();
    return {fmt::format(
        "warning: path.dt is not set, so it is {:g}, and a path lasts only until t = {:g}{}. Set dt under "
        "[path] to suit your model's time scales.",
        recipe.dt, recipe.dt * static_cast<double>(recipe.samples), schema_.samples_axis ? " at most" : "")};
  }

  [[nodiscard]] std::string warning(const Points& points, const Plan& plan) const override {
    std::size_t count = 0;
    std::size_t worst = 0;
    for (std::size_t point = 0; facts_.has_pilot && point < points.size(); ++point) {
      const Point planned = plan.values[point];
      count += planned[substeps_advised] > planned[substeps_used] ? 1 : 0;
      if (planned[substeps_advised] > plan.values[worst][substeps_advised]) worst = point;
    }
    if (count == 0) return simulator_->warning(recipes_, points);
    const std::string place = describe_point(schema_.axes, points[worst]);
    return fmt::format(
        "path.substeps = {:.0f} makes the step too long at {} of {} point(s), so A may be off by more than "
        "its error, whatever the verdict. Use substeps = auto, or {:.0f}{}.",
        plan.values[worst][substeps_used], count, points.size(), plan.values[worst][substeps_advised],
        place.empty() ? "" : ", which " + place + " needs");
  }

  [[nodiscard]] std::size_t widest_batch() const override { return facts_.widest_batch; }

  [[nodiscard]] Memory memory(const Workload& workload) const override {
    return PathBatch::memory(facts_, recipes_.largest(), workload);
  }

  [[nodiscard]] std::optional<double> trial_seconds(Point point, Point planned,
                                                    std::size_t width) const override {
    const Recipe recipe = recipes_.at(point);
    const Row row{0, recipes_.of_model(point), planned, 0, false};
    if (!analysis_pace_)
      analysis_pace_ = analysis_seconds(*simulator_, recipe, row) / analysis_nanoseconds(recipe);
    return all_samples(recipe, planned) * simulation_seconds_a_sample(*simulator_, recipe, row, width) +
           *analysis_pace_ * analysis_nanoseconds(recipe);
  }

  [[nodiscard]] std::unique_ptr<Summary> summary(const Columns& columns) const override {
    return make_path_summary(schema_, facts_, recipes_, columns);
  }

 private:
  // With those of the burn-in.
  static double all_samples(const Recipe& recipe, Point planned) {
    return static_cast<double>(recipe.samples) + planned[burn_in_used] / recipe.dt;
  }

  std::shared_ptr<const Simulator> simulator_;
  const ModelFacts& facts_;
  Recipes recipes_;
  Schema schema_;
  mutable std::optional<double> analysis_pace_;  // measured seconds over stated nanoseconds
};

}  // namespace

std::shared_ptr<const Task> make_path_task(std::shared_ptr<const Simulator> simulator, Recipes recipes) {
  return std::make_shared<PathTask>(std::move(simulator), std::move(recipes));
}

}  // namespace monorun
