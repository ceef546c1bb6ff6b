#include "study/cost.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

namespace monorun {
namespace {

constexpr double seconds_for_pilots = 2;

class Discard : public Output {
 public:
  explicit Discard(Fields fields) : results_(fields, 1) {}
  bool keep_going() override { return true; }
  bool store(Samples /*samples*/, const std::function<void(ResultRow)>& record) override {
    record({results_, 0});
    return true;
  }

 private:
  Results results_;
};

double seconds_a_row(const Task& task, const Row& row, std::size_t width) {
  if (const auto seconds = task.trial_seconds(row.point, row.planned, width)) return *seconds;
  const Fill fill = task.filler({});
  Discard output(task.schema().fields);
  const Stopwatch clock;
  fill({&row, 1}, output);
  return clock.seconds();
}

}  // namespace

double measure_core_seconds(const Study& study, const Layout& layout, Paths paths, Plan& plan) {
  if (paths.empty()) return 0;
  const Task& task = *study.task;
  struct Demand {
    std::size_t point = 0, paths = 0;
    double nanoseconds = 0;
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
    if (plan.is_made[i] == 0) plan.set(i, task.plan(layout.points[i], [] { return true; }).value());
    const Cost cost = cost_at(task, layout, plan, i);
    Demand& demand = demands[cost.batch_class];
    demand.point = i;
    demand.paths += paths_at[i];
    demand.nanoseconds += static_cast<double>(paths_at[i]) * cost.nanoseconds;
    counted += paths_at[i];
  }
  const double whole = static_cast<double>(paths.size()) / static_cast<double>(counted);
  double seconds = clock.seconds();
  for (const auto& [batch_class, demand] : demands) {
    const std::size_t width =
        std::min(static_cast<std::size_t>(whole * static_cast<double>(demand.paths)), batch_width(study));
    // One row is timed, and the others count by their stated cost.
    const Row row{demand.point, layout.points[demand.point], plan.values[demand.point], 0, false};
    seconds +=
        seconds_a_row(task, row, width) * demand.nanoseconds / task.cost(row.point, row.planned).nanoseconds;
  }
  return whole * seconds;
}

}  // namespace monorun
