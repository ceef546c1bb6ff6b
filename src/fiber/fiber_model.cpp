#include "fiber/fiber_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/errors.hpp"
#include "fiber/digest.hpp"
#include "fiber/fiber_schema.hpp"
#include "fiber/simulate.hpp"
#include "fiber/step.hpp"
#include "random/normals.hpp"

namespace monorun {
namespace {

void check_steps(const Recipe& recipe, const Sampling& sampling, const Points& points) {
  const bool euler_on_curvature = sampling.model == LayDown::smooth && sampling.scheme == Scheme::euler;
  double shortest_memory = infinity;
  double smallest_range = infinity;
  double fewest_substeps = infinity;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Parameters point = parameters_at(points[i]);
    const double substeps = substeps_of(sampling, point);
    if (substeps > most_substeps) {
      throw InputError(fmt::format(
          "path.substeps = auto would take {:.3g} steps a sample, and the limit is {:.0f}. {}", substeps,
          most_substeps,
          euler_on_curvature ? "Use path.scheme = exponential, or lower path.dt." : "Lower path.dt."));
    }
    check_path_length(recipe, burn_in_samples(sampling, point), substeps);
    if (euler_on_curvature) shortest_memory = std::min(shortest_memory, point.correlation_time());
    smallest_range = std::min({smallest_range, point.sigma1, point.sigma2});
    fewest_substeps = std::min(fewest_substeps, substeps);
  }
  if (!sampling.substeps) return;
  const double needed = std::ceil(2 * sampling.dt / std::min(shortest_memory, smallest_range));
  if (fewest_substeps >= needed) return;
  const bool for_curvature = shortest_memory < smallest_range;
  throw InputError(
      fmt::format("path.substeps = {} makes the {}step {:.3g}, which is too long for {} = {:.3g}. Use "
                  "substeps = {:.0f} or more, or auto{}.",
                  *sampling.substeps, for_curvature ? "Euler " : "", sampling.dt / fewest_substeps,
                  for_curvature ? "epsilon^2 R" : "sigma", std::min(shortest_memory, smallest_range), needed,
                  for_curvature ? ", or scheme = exponential" : ""));
}

class FiberModel : public Model {
 public:
  explicit FiberModel(FiberChoices choices) : choices_(std::move(choices)) {}

  [[nodiscard]] const Schema& schema() const override { return fiber_schema(); }
  [[nodiscard]] std::string_view name() const override { return name_of(choices_.model); }
  [[nodiscard]] std::string_view scheme() const override { return name_of(choices_.scheme); }
  [[nodiscard]] FixedSettings own_settings() const override {
    return {{"analysis.angles", std::string(name_of(choices_.angles))}};
  }

  [[nodiscard]] std::string own_sections() const override {
    const FiberGrid& grid = choices_.grid;
    const std::string text = "[grid]\n" + list_line("A", grid.A) + list_line("v", grid.v) +
                             list_line(grid.sigma2.empty() ? "sigma" : "sigma1", grid.sigma1) +
                             list_line("sigma2", grid.sigma2);
    return is_smooth() ? text + list_line("epsilon", grid.epsilon) + list_line("R", grid.R) : text;
  }

  [[nodiscard]] double point_count() const override { return count_points(axes()); }

  [[nodiscard]] Points points() const override {
    Points points = combinations_of(axes());
    for (std::size_t i = 0; i < points.size(); ++i) {
      Parameters p = parameters_at(points[i]);
      if (choices_.grid.sigma2.empty()) p.sigma2 = p.sigma1;
      if (choices_.grid.R.empty()) p.R = std::sqrt(p.A);
      if (!is_smooth()) p.epsilon = p.R = missing;
      std::ranges::copy(p.values(), points[i].begin());
    }
    return points;
  }

  void check(const Recipe& recipe) const override {
    check_k_max(recipe, recipe.samples + (reconstructs() ? 0 : 1));
    check_steps(recipe, sampling(recipe), points());
  }

  [[nodiscard]] std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                      const KeepGoing& /*keep_going*/) const override {
    const double substeps = substeps_of(sampling(recipe), parameters_at(point));
    return StepCount{substeps, substeps};
  }

  [[nodiscard]] double burn_in_samples(const Recipe& recipe, Point point) const override {
    return monorun::burn_in_samples(sampling(recipe), parameters_at(point));
  }

  [[nodiscard]] std::size_t widest_batch() const override { return max_lanes; }

  [[nodiscard]] std::uint64_t kernel(const Recipe& recipe, Point point,
                                     std::uint64_t substeps) const override {
    return 4 * substeps +
           static_cast<std::uint64_t>(make_step(sampling(recipe), parameters_at(point)).kernel.rotation);
  }

  [[nodiscard]] double nanoseconds_a_step() const override { return 2; }

  [[nodiscard]] bool simulate(const Recipe& recipe, std::span<const Order> orders,
                              const KeepGoing& keep_going) const override {
    std::vector<PathOrder> paths;
    std::vector<Digester> digesters;
    digesters.reserve(orders.size());
    for (const Order& order : orders) {
      const Parameters p = parameters_at(order.point);
      const auto& channels = order.channels;
      paths.push_back(
          {p, stream_of(recipe.seed, p, order.replicate), {channels[0], channels[1], channels[2]}});
      if (!has_points(order))
        paths.back().digester = &digesters.emplace_back(recipe.dt, p.v, channels[0].first(recipe.samples));
    }
    if (!monorun::simulate(sampling(recipe), paths, keep_going)) return false;
    for (std::size_t i = 0; i < orders.size(); ++i) {
      if (paths[i].digester == nullptr) continue;
      std::ranges::copy(std::bit_cast<DigestWords>(paths[i].digester->finish()), orders[i].workspace.begin());
    }
    return true;
  }

  [[nodiscard]] std::vector<std::size_t> analysed_channels() const override {
    return reconstructs() ? std::vector<std::size_t>{0, 1} : std::vector<std::size_t>{0, 1, 2};
  }

  // Of a path that is not stored, only the secants' angles are held, in the first of those, and a digest.
  [[nodiscard]] std::size_t working_channels() const override { return reconstructs() ? 1 : 3; }
  [[nodiscard]] std::size_t workspace() const override { return DigestWords().size(); }

  [[nodiscard]] PathResult analyse(const Recipe& recipe, const Order& path,
                                   std::span<double> scratch) const override {
    std::span<double> secants;
    if (reconstructs()) secants = (has_points(path) ? scratch : path.channels[0]).first(recipe.samples);
    FiberDigest digest;
    if (has_points(path)) {
      digest = Digester(recipe.dt, parameters_at(path.point).v, secants)
                   .digest(path.channels[0], path.channels[1]);
    } else {
      DigestWords words{};
      std::ranges::copy(path.workspace, words.begin());
      digest = std::bit_cast<FiberDigest>(words);
      digest.dt = recipe.dt;  // a trial of the cost brings an empty workspace
    }
    return result_of(estimate_fiber(digest, reconstructs() ? secants : path.channels[2], recipe.analysis));
  }

 private:
  using DigestWords = std::array<std::uint64_t, sizeof(FiberDigest) / sizeof(std::uint64_t)>;

  static bool has_points(const Order& path) { return !path.channels[1].empty(); }
  [[nodiscard]] bool is_smooth() const { return choices_.model == LayDown::smooth; }
  [[nodiscard]] bool reconstructs() const { return choices_.angles == Angles::reconstructed; }

  [[nodiscard]] Axes axes() const {
    const FiberGrid& grid = choices_.grid;
    return {grid.A, grid.v, grid.epsilon, grid.sigma1, grid.sigma2, grid.R};
  }

  [[nodiscard]] Sampling sampling(const Recipe& recipe) const {
    return {choices_.model, choices_.scheme, recipe.dt, recipe.samples, recipe.substeps, recipe.burn_in};
  }

  FiberChoices choices_;
};

}  // namespace

std::shared_ptr<const Model> make_fiber_model(FiberChoices choices) {
  const FiberGrid& grid = choices.grid;
  if (grid.A.empty()) throw InputError("grid.A is not set. Add a line such as `A = 0.5, 5` under [grid].");
  if (choices.model == LayDown::basic && (grid.epsilon.size() > 1 || grid.R.size() > 1)) {
    throw InputError(
        fmt::format("grid.{} has several values, but the basic model does not use it. Remove the key, or set "
                    "study.model = smooth.",
                    grid.R.size() > 1 ? "R" : "epsilon"));
  }
  return std::make_shared<FiberModel>(std::move(choices));
}

}  // namespace monorun
