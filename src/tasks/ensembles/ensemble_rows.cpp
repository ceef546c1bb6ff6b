#include "tasks/ensembles/ensemble_rows.hpp"

#include "equations/dynamics.hpp"
#include "equations/simulate.hpp"
#include "tasks/equations/equation_simulator.hpp"
#include "tasks/paths/path_batch.hpp"

namespace monorun {
namespace {

using ensemble::Member;
using ensemble::Members;

// The bits of every ensemble depend on these. A part takes about half a second. Lanes idle while the last
// paths of a part run on, so it has more paths where they stop.
constexpr double steps_a_part = 1.5e8;
constexpr double least_steps_a_path = 64;
constexpr double fewest_paths_that_stop = 512;
constexpr double most_parts = 16384;

// Makes some rows whose paths have the same course, and stores each as soon as it is whole.
class RowMaker : public ensemble::TallyWatcher {
 public:
  struct Job {
    std::size_t row, part;
  };

  RowMaker(const EnsembleModel& model, RowResults results, const Workload& workload,
           std::span<const Row> rows, std::span<const Members> members, std::vector<Job> jobs, Output& output)
      : TallyWatcher(
            model.programs(model.recipes.at(rows[0].point)), model.recipes.at(rows[0].point).samples, members,
            [this](std::size_t job, ensemble::Tally&& tally) { return take(jobs_[job], std::move(tally)); }),
        model_(model),
        results_(results),
        workload_(workload),
        rows_(rows),
        jobs_(std::move(jobs)),
        output_(output),
        samples_(model.recipes.at(rows[0].point).samples),
        total_(model.system, samples_),
        recorded_(rows.size()) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (results.estimator != nullptr || rows[i].keeps_samples)
        recorded_[i].assign(model.system.variables.size() * (samples_ + 1), missing);
    }
  }

  void sample(std::span<const ensemble::Sample> samples, const equations::Machine& machine) override {
    TallyWatcher::sample(samples, machine);
    for (const auto& [path, number, lane] : samples) {
      const std::span<double> recorded = record_of(path);
      for (std::size_t i = 0, place = number; place < recorded.size(); ++i, place += samples_ + 1)
        recorded[place] = std::isfinite(machine.state(i)[lane]) ? machine.state(i)[lane] : missing;
    }
  }

  void leave(Member path, std::size_t lane, bool has_diverged) override {
    TallyWatcher::leave(path, lane, has_diverged);
    const std::span<double> recorded = record_of(path);
    for (std::size_t last = samples_; has_diverged && last < recorded.size(); last += samples_ + 1)
      recorded[last] = missing;
  }

  // Adds the parts that were made before, up to this one. False if the work is to stop.
  bool catch_up(Job job) {
    while (next_.row < job.row || (next_.row == job.row && next_.part < job.part)) {
      const Row& row = rows_[next_.row];
      std::optional<ensemble::Tally> tally(std::in_place, model_.system, samples_);
      const std::optional<std::string> bytes = workload_.saved_part(row, next_.part);
      if (!bytes || !tally->unpack(*bytes))
        tally = model_.make_part(row, next_.part, [&] { return output_.keep_going(); });
      if (!tally || !add(*tally)) return false;
    }
    return true;
  }

 private:
  std::span<double> record_of(Member path) {
    return path.place == 0 && jobs_[path.group].part == 0 ? recorded_[jobs_[path.group].row]
                                                          : std::span<double>();
  }

  bool take(Job job, ensemble::Tally&& tally) { return catch_up(job) && add(tally); }

  bool add(const ensemble::Tally& tally) {
    next_.part == 0 ? total_ = tally : total_ += tally;
    if (++next_.part < model_.parts(rows_[next_.row].planned)) return true;
    next_.part = 0;
    return store(next_.row++);
  }

  bool store(std::size_t number) {
    const Row& row = rows_[number];
    std::vector<std::span<double>> channels;
    for (std::span rest = std::span(recorded_[number]); !rest.empty(); rest = rest.subspan(samples_ + 1))
      channels.push_back(rest.first(samples_ + 1));
    return output_.store(channels, [&](ResultRow results) {
      if (results_.fields != nullptr) results_.fields->record(total_, row.planned, results);
      if (results_.estimator != nullptr) estimate(row, channels, results);
    });
  }

  void estimate(const Row& row, std::vector<std::span<double>> channels, ResultRow results) const {
    const Order path{model_.recipes.of_model(row.point), model_.recipes.at(row.point),
                     static_cast<std::uint64_t>(row.planned[substeps_used]), row.replicate,
                     std::move(channels)};
    std::vector<double> scratch(samples_ + 1);
    const std::size_t first = results_.fields == nullptr ? 0 : results_.fields->count();
    const Fields fields = results.fields().subspan(first);
    Results own(fields, 1);
    record(results_.estimator->analyse(path, scratch), {own, 0});
    for (std::size_t i = 0; i < fields.size(); ++i)
      std::ranges::copy(own.at(i, 0), results.at(first + i).begin());
  }

  const EnsembleModel& model_;
  RowResults results_;
  const Workload& workload_;
  std::span<const Row> rows_;
  std::vector<Job> jobs_;
  Output& output_;
  std::size_t samples_;
  ensemble::Tally total_;  // of the parts before `next_`
  Job next_{0, 0};
  std::vector<std::vector<double>> recorded_;  // by row: the variables of its first path, one after the other
};

bool make_rows(const EnsembleModel& model, RowResults results, const Workload& workload,
               std::span<const Row> rows, Output& output) {
  std::vector<RowMaker::Job> jobs;
  std::vector<Members> members;
  bool records = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool needs_path = results.estimator != nullptr || rows[i].keeps_samples;
    records = records || needs_path;
    const std::size_t parts = model.parts(rows[i].planned);
    // A saved part holds no path.
    const std::size_t own = parts > 1 && workload.saved_part(rows[i], 1) ? (needs_path ? 1 : 0) : parts;
    for (std::size_t part = 0; part < own; ++part) {
      jobs.push_back({i, part});
      members.push_back(model.members_of(rows[i], part));
    }
  }
  RowMaker maker(model, results, workload, rows, members, std::move(jobs), output);
  return run_paths(model.programs(model.recipes.at(rows[0].point)), model.course_of(rows[0], records),
                   members, maker, [&] { return output.keep_going(); }) &&
         maker.catch_up({rows.size(), 0});
}

}  // namespace

EnsembleModel::EnsembleModel(equations::System equations, Recipes all_recipes, std::uint64_t paths)
    : system(std::move(equations)), recipes(std::move(all_recipes)), ensemble(paths) {}

equations::Scheme EnsembleModel::scheme_of(const Recipe& recipe) const {
  return recipe.scheme ? static_cast<equations::Scheme>(*recipe.scheme) : best_scheme(system);
}

const ensemble::PathPrograms& EnsembleModel::programs(const Recipe& recipe,
                                                      ensemble::PathPrograms::Outputs outputs) const {
  const equations::Scheme scheme = scheme_of(recipe);
  return programs_.try_emplace({scheme, outputs}, system, scheme, outputs).first->second;
}

bool EnsembleModel::reads_samples() const {
  return std::ranges::any_of(system.measures, &equations::Measure::reads_samples);
}

ensemble::Course EnsembleModel::course_of(const Row& row, bool records) const {
  const Recipe recipe = recipes.at(row.point);
  const auto substeps = static_cast<std::uint64_t>(row.planned[substeps_used]);
  const auto burn_in = static_cast<std::uint64_t>(equations::burn_in_samples(recipe));
  return {burn_in * substeps, (burn_in + recipe.samples) * substeps,
          records || reads_samples() ? substeps : 0};
}

std::uint64_t EnsembleModel::paths_a_part(Point planned) const {
  const double paths =
      std::max({steps_a_part / std::max(planned[steps_a_path], least_steps_a_path),
                system.stop ? fewest_paths_that_stop : 1, static_cast<double>(ensemble) / most_parts});
  return static_cast<std::uint64_t>(std::ceil(paths / equations::most_lanes)) * equations::most_lanes;
}

std::size_t EnsembleModel::parts(Point planned) const { return divide_up(ensemble, paths_a_part(planned)); }

Members EnsembleModel::members_of(const Row& row, std::size_t part) const {
  const Recipe recipe = recipes.at(row.point);
  const Point point = recipes.of_model(row.point);
  const std::uint64_t size = paths_a_part(row.planned);
  return {point, recipe.dt / row.planned[substeps_used],
          equations::stream_of(system, recipe.seed, point, row.replicate), part * size,
          std::min(size, ensemble - part * size)};
}

std::optional<ensemble::Tally> EnsembleModel::make_part(const Row& row, std::size_t part,
                                                        const KeepGoing& keep_going) const {
  const Recipe recipe = recipes.at(row.point);
  const std::array members{members_of(row, part)};
  std::optional<ensemble::Tally> made;
  ensemble::TallyWatcher watcher(programs(recipe), recipe.samples, members,
                                 [&](std::size_t /*group*/, ensemble::Tally&& tally) {
                                   made = std::move(tally);
                                   return true;
                                 });
  return run_paths(programs(recipe), course_of(row, false), members, watcher, keep_going) ? made
                                                                                          : std::nullopt;
}

Fill ensemble_filler(const EnsembleModel& model, RowResults results, const Workload& workload) {
  return [&model, results, workload](std::span<const Row> rows, Output& output) {
    const auto course = [&](const Row& row) {
      return std::pair(model.course_of(row, true), model.scheme_of(model.recipes.at(row.point)));
    };
    while (!rows.empty()) {
      std::size_t count = 1;
      for (const auto first = course(rows[0]);
           count < std::min(rows.size(), workload.width) && course(rows[count]) == first;)
        ++count;
      if (!make_rows(model, results, workload, rows.first(count), output)) return;
      rows = rows.subspan(count);
    }
  };
}

Memory ensemble_memory(const EnsembleModel& model, RowResults results, const Workload& workload) {
  const Recipe& recipe = model.recipes.largest();
  const auto width = static_cast<double>(workload.width);
  const auto curves = std::ranges::count(model.system.measures, equations::Measure::Kind::over_time,
                                         &equations::Measure::kind);
  const bool records = results.estimator != nullptr || workload.keeps_samples;
  // A tally for each row, and a few for the parts under way, their sum and their bytes.
  const double a_sample = (width + 4) * 56 * static_cast<double>(curves) +
                          (records ? 8 * width * static_cast<double>(model.system.variables.size()) + 8 : 0);
  return {
      a_sample * static_cast<double>(recipe.samples + 1) + 1600 * static_cast<double>(recipe.analysis.k_max),
      fmt::format("A replicate of path.samples = {}", recipe.samples),
      curves > 0               ? "raise path.dt and lower samples"
      : workload.keeps_samples ? "set output.paths = none"
                               : "lower samples"};
}

}  // namespace monorun
