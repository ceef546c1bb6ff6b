#include "study/cost.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "study/growth.hpp"
#include "study/rounds.hpp"

namespace monorun {
namespace {

constexpr double seconds_for_pilots = 2;

constexpr double seconds_for_spreads = 10;

// Keeps only the moments of the results that have a target.
class TrialOutput : public Output {
 public:
  explicit TrialOutput(Fields fields, std::span<const Target> targets = {})
      : moments(targets.size()), fields_(fields), targets_(targets) {}
  bool keep_going() override { return true; }
  bool store(Samples /*samples*/, const std::function<void(ResultRow)>& record) override {
    Results results(fields_, 1);
    record({results, 0});
    results.mark_missing(0);
    for (std::size_t i = 0; i < targets_.size(); ++i) moments[i].add(results.at(targets_[i].field, 0)[0]);
    return true;
  }

  std::vector<Moments> moments;

 private:
  Fields fields_;
  std::span<const Target> targets_;
};

std::vector<std::size_t> in_random_order(std::size_t count) {
  std::vector<std::size_t> points(count);
  std::iota(points.begin(), points.end(), 0);
  std::ranges::shuffle(points, std::minstd_rand());
  return points;
}

void plan_point(const Task& task, const Layout& layout, std::size_t point, Plan& plan) {
  if (plan.is_made[point] == 0) plan.set(point, task.plan(layout.points[point], [] { return true; }).value());
}

// A trial point gets a batch at least, and 16 replicates where they are quick.
std::pair<std::vector<Moments>, std::size_t> try_point(const Study& study, const Until& until,
                                                       const Row& first, const Fill& fill) {
  TrialOutput output(study.task->schema().fields, until.targets);
  const Stopwatch clock;
  Row row = first;
  while (row.replicate < until.most && (row.replicate < 4 || (row.replicate < 16 && clock.seconds() < 1))) {
    std::vector<Row> batch;
    for (; batch.size() < batch_width(study) && row.replicate < std::min<std::size_t>(16, until.most);
         ++row.replicate)
      batch.push_back(row);
    fill(batch, output);
  }
  return {output.moments, row.replicate};
}

double seconds_a_row(const Task& task, const Row& row, std::size_t width) {
  if (const auto seconds = task.trial_seconds(row.point, row.planned, width)) return *seconds;
  const Fill fill = task.filler({});
  TrialOutput output(task.schema().fields);
  const Stopwatch clock;
  fill({&row, 1}, output);
  return clock.seconds();
}

}  // namespace

double measure_core_seconds(const Study& study, const Layout& layout, std::span<const std::size_t> paths_at,
                            Plan& plan) {
  const std::size_t paths = std::accumulate(paths_at.begin(), paths_at.end(), std::size_t{0});
  if (paths == 0) return 0;
  const Task& task = *study.task;
  struct Demand {
    std::size_t point = 0, paths = 0;
    double nanoseconds = 0;
  };
  const std::vector<PathIndex> families = families_among(layout, layout);
  std::map<std::uint64_t, Demand> demands;
  std::size_t counted = 0;
  const Stopwatch clock;
  for (const std::size_t i : in_random_order(paths_at.size())) {
    if (paths_at[i] == 0) continue;
    if (counted > 0 && clock.seconds() > seconds_for_pilots) break;
    plan_point(task, layout, i, plan);
    const Cost cost = cost_at(task, layout, plan, i);
    const bool shares = families[i] != i && paths_at[families[i]] >= paths_at[i];
    Demand& demand = demands[cost.batch_class];
    demand.point = i;
    demand.paths += paths_at[i];
    demand.nanoseconds +=
        static_cast<double>(paths_at[i]) * (cost.nanoseconds - (shares ? cost.shared_nanoseconds : 0));
    counted += paths_at[i];
  }
  const double whole = static_cast<double>(paths) / static_cast<double>(counted);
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

Forecast forecast_replicates(const Study& study, const Until& until, const Layout& layout,
                             const StudyFile* stored, Plan& plan) {
  const std::size_t points = layout.points.size();
  const std::size_t limit = replicate_limit(until, points);
  const auto places = places_among(layout.points, stored == nullptr ? Points() : stored->layout().points);
  const std::vector<std::uint8_t> done =
      stored == nullptr ? std::vector<std::uint8_t>() : stored->read_done();
  const Fill fill = study.task->filler({batch_width(study)});
  Forecast forecast{std::vector<std::size_t>(points)};
  Moments of_trials;
  const Stopwatch clock;
  for (const std::size_t point : in_random_order(points)) {
    std::vector<Moments> moments;
    std::size_t count = 0;
    if (const auto place = places[point]; place && stored != nullptr) {
      const std::span own =
          std::span(done).subspan(*place * stored->layout().replicates, stored->layout().room_at(*place));
      count = static_cast<std::size_t>(std::ranges::count(own, 1));
      for (const Target& target : until.targets) moments.push_back(moments_of(*stored, target, *place, own));
    }
    const bool needs_trial = count < until.least;
    if (needs_trial && of_trials.count() > 0 && clock.seconds() > seconds_for_spreads) continue;
    if (needs_trial) {
      plan_point(*study.task, layout, point, plan);
      std::tie(moments, count) =
          try_point(study, until, {point, layout.points[point], plan.values[point], 0, false}, fill);
    }
    Need need{0, static_cast<double>(until.least)};
    for (std::size_t i = 0; i < moments.size(); ++i)
      need |= needs_trial ? Need{0, Need::in_the_end(until.targets[i], moments[i], count, limit)}
                          : Need::of(until.targets[i], moments[i], count, limit);
    if (needs_trial) of_trials.add(need.likely);
    forecast.replicates[point] = static_cast<std::size_t>(std::ceil(need.likely));
    ++forecast.points_judged;
    forecast.points_at_limit += forecast.replicates[point] >= limit ? 1 : 0;
  }
  if (forecast.points_judged < points)
    std::ranges::replace(forecast.replicates, 0, static_cast<std::size_t>(std::ceil(of_trials.mean())));
  return forecast;
}

}  // namespace monorun
