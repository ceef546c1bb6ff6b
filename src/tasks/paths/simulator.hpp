#pragma once

#include "paths/recipe.hpp"
#include "paths/series_results.hpp"
#include "task/task.hpp"
#include "tasks/paths/path_keys.hpp"

namespace monorun {

// A result that the summary averages, and the axis or derived value that it estimates, if any.
struct Averaged {
  std::string_view name;
  std::string_view truth = {};
};

// What a study of paths needs to know of their model.
struct ModelFacts {
  // Its fields are those beside the results of any series. The task sets what is planned, and the samples.
  Schema schema;
  std::string_view true_A;              // an axis or a derived value
  std::vector<Averaged> averaged = {};  // of its own fields

  std::string_view scheme;  // that of the largest recipe
  FixedSettings settings;
  std::string sections;              // of a study file, that give the model and its grid
  bool has_pilot = false;            // whether the steps come from trial runs
  bool is_of_newest_format = false;  // as earlier programs would misread its settings
  bool is_users_own = false;         // so that nothing is known of its time scales
  bool lacks_dt = false;  // whether the study sets no path.dt, and the default was not made for this model

  std::size_t widest_batch;
  double nanoseconds_a_step;  // roughly, for a path in a full batch
  // The channels that `analyse` reads. `simulate` always gets room for the first `working_channels` of them;
  // with less than all, it works the others up as it goes.
  std::vector<std::size_t> analysed_channels;
  std::size_t working_channels;
  std::size_t workspace = 0;  // how many counts an order's has

  // What to do about paths with these two causes.
  std::string_view if_smooth =
      "Raise path.samples or path.dt until a path is a thousand times as long as its memory (its correlation "
      "time). If it is still smooth then, it has no A.";
  std::string_view if_window_is_short =
      "The equations' own time scales bound the window, so longer paths do not help. Separate those time "
      "scales further, or treat A as rough.";
};

// A model whose paths are simulated, and whose A is estimated from them. A path is a function of the recipe,
// its point and its replicate.
class Simulator {
 public:
  virtual ~Simulator() = default;

  [[nodiscard]] virtual const ModelFacts& facts() const = 0;
  // These four are as in Task. Their points end in the axes of the recipes, and those below don't.
  virtual void complete(Points& /*points*/) const {}
  [[nodiscard]] virtual Points derive(const Points& points) const { return {points.size(), 0}; }
  virtual void check(const Recipes& recipes, const Points& points) const = 0;
  // A fault that is known before any path is made, for every table to show.
  [[nodiscard]] virtual std::string warning(const Recipes& /*recipes*/, const Points& /*points*/) const {
    return {};
  }

  // Empty if abandoned.
  [[nodiscard]] virtual std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                              const KeepGoing& keep_going) const = 0;
  [[nodiscard]] virtual double burn_in_samples(const Recipe& recipe, Point point) const = 0;
  // As in Cost.
  [[nodiscard]] virtual std::uint64_t batch_class(const Recipe& /*recipe*/, Point /*point*/,
                                                  std::uint64_t substeps) const {
    return substeps;
  }

  // False if abandoned.
  [[nodiscard]] virtual bool simulate(std::span<const Order> orders, const KeepGoing& keep_going) const = 0;
  // `scratch` is as long as a channel. The channels stay as they are, for other analyses of the same path.
  [[nodiscard]] virtual PathResult analyse(const Order& path, std::span<double> scratch) const = 0;
};

}  // namespace monorun
