#include "tasks/paths/path_trial.hpp"

#include <algorithm>
#include <random>

#include "base/stopwatch.hpp"
#include "tasks/paths/path_batch.hpp"

namespace monorun {
namespace {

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

}  // namespace

double simulation_seconds_a_sample(const Simulator& simulator, Recipe recipe, const Row& row,
                                   std::size_t width) {
  recipe.samples = static_cast<std::size_t>(
      std::clamp(4e5 / (row.planned[substeps_used] * simulator.facts().nanoseconds_a_step), 1.0, 2e5));
  recipe.burn_in = 0;
  PathBatch batch(simulator, recipe, {width});
  std::span<const Order> orders;
  for (Row own = row; own.replicate < width; ++own.replicate) orders = batch.place(own, recipe);
  return seconds_for([&] { static_cast<void>(simulator.simulate(orders, [] { return true; })); }) /
         static_cast<double>(width * recipe.samples);
}

// Random walks stand in for the path, which could take long to simulate.
double analysis_seconds(const Simulator& simulator, const Recipe& recipe, const Row& row) {
  // Fewer samples keep the trial short. Fewer lags are used only where they cost in proportion.
  Recipe shorter = recipe;
  shorter.analysis.k_max = std::min<std::size_t>(recipe.analysis.k_max, 8000);
  shorter.samples = std::min<std::size_t>(recipe.samples, 1000000);
  shorter.burn_in = 0;
  PathBatch batch(simulator, shorter, {});
  const Order& path = batch.place(row, shorter)[0];
  std::minstd_rand engine;
  std::uniform_real_distribution<double> step(-1, 1);
  for (const std::span<double> channel : path.channels)
    std::ranges::generate(channel, [&, x = 1e4]() mutable { return x += step(engine); });
  const auto size = [](const Recipe& one) { return static_cast<double>(one.samples * one.analysis.k_max); };
  return seconds_for([&] { static_cast<void>(batch.analyse(path)); }) * size(recipe) / size(shorter);
}

}  // namespace monorun
