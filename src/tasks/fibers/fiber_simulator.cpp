#include "tasks/fibers/fiber_simulator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/errors.hpp"
#include "fiber/digest.hpp"
#include "fiber/fiber_results.hpp"
#include "fiber/simulate.hpp"
#include "fiber/step.hpp"
#include "random/normals.hpp"
#include "tasks/fibers/coarse_sampling.hpp"

namespace monorun {
namespace {

void check_steps(const Recipe& recipe, const Sampling& sampling, const Parameters& point) {
  const bool euler_on_curvature = sampling.model == LayDown::smooth && sampling.scheme == FiberScheme::euler;
  const double substeps = substeps_of(sampling, point);
  if (substeps > most_substeps) {
    throw InputError(fmt::format(
        "path.substeps = auto would take {:.3g} steps per sample, and the limit is {:.0f}. {}", substeps,
        most_substeps,
        euler_on_curvature ? "Use path.scheme = exponential, or lower path.dt." : "Lower path.dt."));
  }
  check_path_length(recipe, burn_in_samples(sampling, point), substeps);
}

// The shortest time that a given step has to resolve, at the point where that takes the most steps.
class Resolution {
 public:
  void add(const Sampling& sampling, const Parameters& point) {
    const bool euler_on_curvature =
        sampling.model == LayDown::smooth && sampling.scheme == FiberScheme::euler;
    const double range = std::min(point.sigma1, point.sigma2);
    const double time = euler_on_curvature ? std::min(range, point.correlation_time()) : range;
    const double needed = std::ceil(2 * sampling.dt / time);
    if (!sampling.substeps || static_cast<double>(*sampling.substeps) >= needed || needed <= needed_) return;
    needed_ = needed;
    const bool for_curvature = time < range;
    fault_ = fmt::format(
        "path.substeps = {} makes the {}step {:.3g}, which is too long for {} = {:.3g}. Use substeps = "
        "{:.0f} or more, or auto{}.",
        *sampling.substeps, for_curvature ? "Euler " : "",
        sampling.dt / static_cast<double>(*sampling.substeps), for_curvature ? "epsilon^2 R" : "sigma", time,
        needed, for_curvature ? ", or scheme = exponential" : "");
  }

  void check() const {
    if (!fault_.empty()) throw InputError(fault_);
  }

 private:
  double needed_ = 0;
  std::string fault_;
};

bool reconstructs(const Recipe& recipe) { return recipe.angles == Angles::reconstructed; }

using DigestWords = std::array<std::uint64_t, sizeof(FiberDigest) / sizeof(std::uint64_t)>;

UnitKinds unit_kinds_of_paths() {
  UnitKinds unit_kinds;
  for (const char* name : {"dt", "burn_in", "burn_in_used", "xi1", "xi2"})
    unit_kinds[name] = UnitKind::length;
  for (const Field& field : throwing_range_fields()) unit_kinds[field.name] = UnitKind::length;
  for (const char* name : {"A_naive", "A_star", "A_extqv", "A_corrected", "A_se", "A_low", "A_high"})
    unit_kinds[name] = UnitKind::per_root_length;
  return with_fiber_unit_kinds(unit_kinds, false);
}

ModelFacts fiber_facts(FiberGrid& grid, const Recipes& recipes) {
  const bool reconstructs = std::ranges::all_of(recipes.choices(), monorun::reconstructs);
  const bool is_turned = grid.phi.values() != std::vector{0.0};
  FixedSettings settings{{"analysis.angles", std::string(name_of(recipes.largest().angles))}};
  grid.phi.add_if_fixed(settings);
  return {
      .schema = {.axes = grid.make_axes(),
                 .fields = {throwing_range_fields().begin(), throwing_range_fields().end()},
                 .channels =
                     {{"xi1",
                       "Position along the belt, seen from the nozzle; on the belt it is xi1 - v dt sample"},
                      {"xi2", "Position across the belt"},
                      {"alpha", "Simulated angle of the fiber, unwrapped"}},
                 .unit_kinds = grid.has_units ? unit_kinds_of_paths() : UnitKinds()},
      .true_A = "A",
      .averaged = {{"sigma1_std", "sigma1"},
                   {"sigma2_std", "sigma2"},
                   {"sigma1_drift", "sigma1"},
                   {"sigma2_drift", "sigma2"}},
      .scheme = name_of(scheme_of(recipes.largest())),
      .settings = settings,
      .sections = grid.section(),
      .is_of_newest_format = grid.has_units || grid.phi.is_set(),
      .widest_batch = max_lanes,
      .nanoseconds_a_step = 2,
      .analysed_channels = reconstructs ? std::vector<std::size_t>{0, 1} : std::vector<std::size_t>{0, 1, 2},
      // Of a path that is not stored, only the secants' angles are held, in the first of those, and a digest.
      .working_channels = reconstructs ? (is_turned ? 2U : 1U) : 3U,
      .workspace = DigestWords().size(),
      .if_smooth =
          "The fiber's memory, epsilon^2 R, leaves no diffusive scale, so lower epsilon. Longer paths help "
          "only if that memory is under a tenth of sigma, and over a thousandth of the path's length.",
      .if_window_is_short =
          "The fiber's memory and its pull towards the nozzle bound the window, so longer paths do not help. "
          "Lower epsilon, or raise sigma."};
}

class FiberSimulator : public Simulator {
 public:
  FiberSimulator(FiberGrid grid, const Recipes& recipes)
      : grid_(std::move(grid)), facts_(fiber_facts(grid_, recipes)) {}

  [[nodiscard]] const ModelFacts& facts() const override { return facts_; }
  void complete(Points& points) const override { grid_.complete(points); }

  void check(const Recipes& recipes, const Points& points) const override {
    Resolution resolution;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Recipe recipe = recipes.at(points[i]);
      check_k_max(recipe, recipe.samples + (reconstructs(recipe) ? 0 : 1));
      check_steps(recipe, sampling(recipe), parameters_at(points[i]));
      resolution.add(sampling(recipe), parameters_at(points[i]));
    }
    resolution.check();
  }

  [[nodiscard]] std::string warning(const Recipes& recipes, const Points& points) const override {
    return coarse_sampling_warning(grid_.model, recipes, points);
  }

  [[nodiscard]] std::optional<StepCount> choose_steps(const Recipe& recipe, Point point,
                                                      const KeepGoing& /*keep_going*/) const override {
    const double substeps = substeps_of(sampling(recipe), parameters_at(point));
    return StepCount{substeps, substeps};
  }

  [[nodiscard]] double burn_in_samples(const Recipe& recipe, Point point) const override {
    return monorun::burn_in_samples(sampling(recipe), parameters_at(point));
  }

  [[nodiscard]] std::uint64_t batch_class(const Recipe& recipe, Point point,
                                          std::uint64_t substeps) const override {
    const Kernel kernel = make_step(sampling(recipe), grid_.at(point)).kernel;
    return 4 * substeps + (kernel.is_turned ? 3 : static_cast<std::uint64_t>(kernel.rotation));
  }

  [[nodiscard]] bool simulate(std::span<const Order> orders, const KeepGoing& keep_going) const override {
    std::vector<PathOrder> paths;
    std::vector<Digester> digesters;
    digesters.reserve(orders.size());
    for (const Order& order : orders) {
      const Parameters p = grid_.at(order.point);
      const Recipe& recipe = order.recipe;
      const auto& channels = order.channels;
      paths.push_back({p,
                       stream_of(recipe.seed, p, order.replicate),
                       {channels[0], channels[1], channels[2]},
                       nullptr,
                       sampling(recipe)});
      if (!has_points(order))
        paths.back().digester = &digesters.emplace_back(recipe.dt, p.v, channels[0].first(recipe.samples));
    }
    if (!monorun::simulate(sampling(orders[0].recipe), paths, keep_going)) return false;
    for (std::size_t i = 0; i < orders.size(); ++i) {
      if (paths[i].digester == nullptr) continue;
      std::ranges::copy(std::bit_cast<DigestWords>(paths[i].digester->finish()), orders[i].workspace.begin());
    }
    return true;
  }

  [[nodiscard]] PathResult analyse(const Order& path, std::span<double> scratch) const override {
    const Recipe& recipe = path.recipe;
    std::span<double> secants;
    if (reconstructs(recipe)) secants = (has_points(path) ? scratch : path.channels[0]).first(recipe.samples);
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
    const Integration integration{recipe.dt / static_cast<double>(path.substeps), steps(recipe)};
    FiberEstimate found = estimate_fiber(digest, reconstructs(recipe) ? secants : path.channels[2],
                                         recipe.analysis, integration);
    if (const Parameters p = grid_.at(path.point); p.phi != 0 && has_points(path))
      find_ranges(
          std::array{Fiber{
              .xi1 = path.channels[0], .xi2 = path.channels[1], .dt = recipe.dt, .v = p.v, .phi = p.phi}},
          Origin::at_zero, found);
    return result_of(std::move(found));
  }

 private:
  static bool has_points(const Order& path) { return !path.channels[1].empty(); }

  [[nodiscard]] Integration::Steps steps(const Recipe& recipe) const {
    if (grid_.model == LayDown::basic) return Integration::Steps::straight;
    return scheme_of(recipe) == FiberScheme::exponential ? Integration::Steps::trapezoids
                                                         : Integration::Steps::unknown;
  }

  [[nodiscard]] Sampling sampling(const Recipe& recipe) const { return sampling_of(grid_.model, recipe); }

  FiberGrid grid_;
  ModelFacts facts_;
};

}  // namespace

std::shared_ptr<const Simulator> make_fiber_simulator(FiberGrid grid, const Recipes& recipes) {
  return std::make_shared<FiberSimulator>(std::move(grid), recipes);
}

}  // namespace monorun
