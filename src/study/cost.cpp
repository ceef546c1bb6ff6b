#include "study/cost.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <random>

#include "study/batch.hpp"

namespace monorun {
namespace {

constexpr double seconds_for_pilots = 2;

// A study of a few paths at one point, which are numbered from 0.
struct Trial {
  Trial(Study whole, Point point, StepCount steps, std::size_t paths, std::size_t samples)
      : study(std::move(whole)),
        layout{&study.model->schema(), {1, point.size()}, paths, 0, samples, 1},
        plan{steps},
        indices(paths) {
    std::ranges::copy(point, layout.points[0].begin());
    study.recipe.samples = samples;
    study.recipe.burn_in = 0;
    study.stored_paths = 0;
    std::iota(indices.begin(), indices.end(), 0);
  }

  Study study;
  Layout layout;
  Plan plan;
  std::vector<PathIndex> indices;
};

// The faster of two, as the first pays for fresh memory.
template <class Work>
double seconds_for(Work work) {
  double best = infinity;
  for (int repeat = 0; repeat < 2; ++repeat) {
    const Stopwatch clock;
    work();
    best = std::min(best, clock.seconds());
  }
  return best;
}

double simulation_seconds_a_sample(const Study& study, Point point, StepCount steps, std::size_t lanes) {
  if (const auto seconds = study.model->time_a_step(point)) return *seconds * steps.substeps;
  const auto samples = static_cast<std::size_t>(
      std::clamp(4e5 / (steps.substeps * study.model->nanoseconds_a_step()), 1.0, 2e5));
  const Trial trial(study, point, steps, lanes, samples);
  Batch batch(trial.study, trial.layout, trial.plan, nullptr);
  return seconds_for([&] { batch.load(trial.indices, [] { return true; }); }) /
         static_cast<double>(lanes * samples);
}

// Random walks stand in for the path, which could take long to simulate.
double analysis_seconds(const Study& study, Point point) {
  if (!study.model->schema().estimates_A()) return 0;
  // Fewer samples keep the trial short. Fewer lags are used only where they cost in proportion.
  const Recipe& recipe = study.recipe;
  const std::size_t k_max = std::min<std::size_t>(recipe.analysis.k_max, 8000);
  const std::size_t samples = std::min<std::size_t>(recipe.samples, 1000000);
  Trial trial(study, point, {1, 1}, 1, samples);
  trial.study.recipe.analysis.k_max = k_max;
  Batch batch(trial.study, trial.layout, trial.plan, nullptr);
  batch.place(trial.indices);
  std::minstd_rand engine;
  std::uniform_real_distribution<double> step(-1, 1);
  for (const std::span<double> channel : batch.path(0).channels)
    std::ranges::generate(channel, [&, x = 1e4]() mutable { return x += step(engine); });
  return seconds_for([&] { static_cast<void>(batch.analyse(0)); }) * static_cast<double>(recipe.samples) /
         static_cast<double>(samples) * static_cast<double>(recipe.analysis.k_max) /
         static_cast<double>(k_max);
}

}  // namespace

double measure_core_seconds(const Study& study, const Layout& layout, Paths paths, Plan& plan) {
  if (paths.empty()) return 0;
  struct Demand {
    std::size_t point = 0, paths = 0;
    double samples = 0;
  };
  std::vector<std::size_t> paths_at(layout.points.size());
  for (const PathIndex path : paths) ++paths_at[path / layout.replicates];
  std::vector<std::size_t> points(paths_at.size());
  std::iota(points.begin(), points.end(), 0);
  std::ranges::shuffle(points, std::minstd_rand());
  std::map<std::uint64_t, Demand> demands;
  std::size_t counted = 0;
  const Stopwatch clock;
  for (const std::size_t i : points) {
    if (paths_at[i] == 0) continue;
    if (counted > 0 && clock.seconds() > seconds_for_pilots) break;
    if (plan[i].substeps == 0)
      plan[i] = study.model->choose_steps(study.recipe, layout.points[i], [] { return true; }).value();
    Demand& demand = demands[kernel_at(study, layout, plan, i)];
    demand.point = i;
    demand.paths += paths_at[i];
    demand.samples +=
        static_cast<double>(paths_at[i]) * study.model->total_samples(study.recipe, layout.points[i]);
    counted += paths_at[i];
  }
  const double whole = static_cast<double>(paths.size()) / static_cast<double>(counted);
  double seconds = clock.seconds();
  for (const auto& [kernel, demand] : demands) {
    const std::size_t lanes =
        std::min(static_cast<std::size_t>(whole * static_cast<double>(demand.paths)), batch_width(study));
    seconds += demand.samples *
               simulation_seconds_a_sample(study, layout.points[demand.point], plan[demand.point], lanes);
  }
  return whole * seconds + static_cast<double>(paths.size()) *
                               analysis_seconds(study, layout.points[paths[0] / layout.replicates]);
}

}  // namespace monorun
