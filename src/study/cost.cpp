#include "study/cost.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "fiber/step.hpp"
#include "study/batch.hpp"
#include "study/stop.hpp"

namespace monorun {
namespace {

// A study of a few paths at one point, which are numbered from 0.
struct Trial {
  Trial(Study whole, const Parameters& point, std::size_t paths, std::size_t samples)
      : study(std::move(whole)), layout{{point}, paths, 0, samples, 1}, indices(paths) {
    study.sampling.samples = samples;
    study.sampling.burn_in = 0;
    std::iota(indices.begin(), indices.end(), 0);
  }

  Study study;
  Layout layout;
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

double simulation_seconds_a_sample(const Study& study, const Parameters& point, std::size_t lanes) {
  const auto samples = static_cast<std::size_t>(std::max(1.0, 2e5 / substeps_of(study.sampling, point)));
  const Trial trial(study, point, lanes, samples);
  Batch batch(trial.study, trial.layout, nullptr);
  return seconds_for([&] { batch.load(trial.indices, [] { return true; }); }) /
         static_cast<double>(lanes * samples);
}

double analysis_seconds(const Study& study) {
  // Fewer samples keep the trial short. Fewer lags are used only where they cost in proportion.
  const bool is_dear = study.analysis.indicator != Indicator::mean;
  const std::size_t k_max = std::min<std::size_t>(study.analysis.k_max, is_dear ? 100 : 8000);
  const std::size_t samples = std::min<std::size_t>(study.sampling.samples, is_dear ? 200000 : 1000000);
  const double dt = study.sampling.dt;
  Trial trial(study, {0.05 / std::sqrt(dt), 0, missing, 2000 * dt, 2000 * dt, missing}, 1, samples);
  trial.study.sampling.model = Model::basic;
  trial.study.sampling.substeps = 1;
  trial.study.analysis.k_max = k_max;
  Batch batch(trial.study, trial.layout, nullptr);
  batch.load(trial.indices, [] { return true; });
  return seconds_for([&] { static_cast<void>(batch.estimate(0, 0)); }) *
         static_cast<double>(study.sampling.samples) / static_cast<double>(samples) *
         static_cast<double>(study.analysis.k_max) / static_cast<double>(k_max);
}

}  // namespace

double measure_core_seconds(const Study& study, const Layout& layout, Paths paths) {
  struct Demand {
    Parameters point;
    std::size_t paths = 0;
    double samples = 0;
  };
  std::vector<std::size_t> paths_at(layout.points.size());
  for (const PathIndex path : paths) ++paths_at[path / layout.replicates];
  std::map<Kernel, Demand> demands;
  for (std::size_t i = 0; i < paths_at.size(); ++i) {
    if (paths_at[i] == 0) continue;
    Demand& demand = demands[make_step(study.sampling, layout.points[i]).kernel];
    demand.point = layout.points[i];
    demand.paths += paths_at[i];
    demand.samples += static_cast<double>(paths_at[i]) *
                      (static_cast<double>(layout.samples) + burn_in_samples(study.sampling, demand.point));
  }
  double seconds = paths.empty() ? 0 : static_cast<double>(paths.size()) * analysis_seconds(study);
  for (const auto& [kernel, demand] : demands) {
    seconds += demand.samples *
               simulation_seconds_a_sample(study, demand.point, std::min(demand.paths, batch_width(study)));
  }
  return seconds;
}

}  // namespace monorun
