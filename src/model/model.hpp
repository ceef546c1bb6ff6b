#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "model/points.hpp"
#include "model/schema.hpp"

namespace monorun {

inline constexpr double most_substeps = 1e7;
inline constexpr double most_steps = 1e15;  // of one path

// What all paths of a study share, whatever the model. An empty value means `auto`.
struct Recipe {
  std::uint64_t seed = 1;
  double dt = 5e-4;
  std::uint64_t samples = 800000;
  std::optional<std::uint64_t> substeps;
  std::optional<double> burn_in = 0.0;
  Analysis analysis;
};

// The integrator's steps a sample at one point.
struct StepCount {
  double substeps = 0;
  double advised = 0;  // more than `substeps` where a given step is too long
};

// One path to make or to analyse.
struct Order {
  Point point;
  std::uint64_t substeps;
  std::uint32_t replicate;
  std::vector<std::span<double>> channels;  // samples + 1 values each, or none where they are not wanted
  std::span<std::uint64_t> workspace = {};  // from `simulate` to `analyse`
};

// Called about once a millisecond. False abandons the work.
using KeepGoing = std::function<bool()>;

// Settings that stored results depend on, as (section.key, value).
using FixedSettings = std::vector<std::pair<std::string, std::variant<std::int64_t, double, std::string>>>;

// All that a study knows of what it simulates. A path is a function of the recipe, its point and its
// replicate.
class Model {
 public:
  virtual ~Model() = default;

  [[nodiscard]] virtual const Schema& schema() const = 0;
  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual std::string_view scheme() const = 0;
  [[nodiscard]] virtual FixedSettings own_settings() const = 0;
  // The sections of a study file that give the model and its grid.
  [[nodiscard]] virtual std::string own_sections() const = 0;

  [[nodiscard]] virtual double point_count() const = 0;
  [[nodiscard]] virtual Points points() const = 0;
  // A row of the schema's derived values for each point.
  [[nodiscard]] virtual Points derive(const Points& points) const { return {points.size(), 0}; }
  // Throws InputError, naming the key and the mend, where the recipe does not suit the model.
  virtual void check(const Recipe& recipe) const = 0;

  // Empty if abandoned.
  [[nodiscard]] virtual std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                              const KeepGoing& keep_going) const = 0;
  [[nodiscard]] virtual double burn_in_samples(const Recipe& recipe, Point point) const = 0;
  // All that are simulated for a path.
  [[nodiscard]] virtual double total_samples(const Recipe& recipe, Point point) const {
    return static_cast<double>(recipe.samples) + burn_in_samples(recipe, point);
  }
  // Sentences on what was chosen for the user.
  [[nodiscard]] virtual std::vector<std::string> remarks() const { return {}; }

  // How many counts an order's workspace has.
  [[nodiscard]] virtual std::size_t workspace() const { return 0; }
  // The key that makes a path large, with its value, and how to make the path smaller.
  [[nodiscard]] virtual std::pair<std::string, std::string> size_and_mend(const Recipe& recipe) const;
  // Measured in a short trial of its own, by a model whose work does not follow the recipe's samples.
  [[nodiscard]] virtual std::optional<double> time_a_step(Point /*point*/) const { return std::nullopt; }

  [[nodiscard]] virtual std::size_t widest_batch() const = 0;
  // Paths share a batch only where this is the same. Dearer ones have a larger number.
  [[nodiscard]] virtual std::uint64_t kernel(const Recipe& recipe, Point point,
                                             std::uint64_t substeps) const = 0;
  // Roughly, for a path in a full batch.
  [[nodiscard]] virtual double nanoseconds_a_step() const = 0;
  // False if abandoned.
  [[nodiscard]] virtual bool simulate(const Recipe& recipe, std::span<const Order> orders,
                                      const KeepGoing& keep_going) const = 0;

  // The channels that `analyse` reads.
  [[nodiscard]] virtual std::vector<std::size_t> analysed_channels() const = 0;
  // `simulate` always gets room for the first so many of them. With less than all, it works the others up as
  // it goes.
  [[nodiscard]] virtual std::size_t working_channels() const { return analysed_channels().size(); }
  // `scratch` is as long as a channel.
  [[nodiscard]] virtual PathResult analyse(const Recipe& recipe, const Order& path,
                                           std::span<double> scratch) const = 0;
};

// Throws InputError if a path would take more than `most_steps`.
void check_path_length(const Recipe& recipe, double burn_in_samples, double substeps);
// Throws InputError if k_max is too large for an analysed series of so many values.
void check_k_max(const Recipe& recipe, std::size_t values);

// A line of a study file, or nothing for no values.
std::string list_line(std::string_view key, const std::vector<double>& values);

}  // namespace monorun
