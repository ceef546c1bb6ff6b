#include "study/run.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/messages.hpp"
#include "base/text.hpp"
#include "simd/target.hpp"
#include "store/lock.hpp"
#include "study/batch.hpp"
#include "study/compute.hpp"
#include "study/directory.hpp"
#include "study/tables.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;
using Flags = std::vector<std::uint8_t>;

std::size_t count_done(const Flags& done) { return static_cast<std::size_t>(std::ranges::count(done, 1)); }

class Run {
 public:
  Run(const World& world, const Study& study, const RunOptions& options)
      : world_(world),
        study_(study),
        options_(options),
        layout_(layout_of(study)),
        path_(study_path(options.directory)) {}

  Outcome run(const StopCondition& stop) {
    if (!prepare(stop)) {
      if (world_.is_root())
        tell("Stopped early, before any path was computed. Run the same command again, with more time.");
      return {true, {}};
    }
    const std::size_t done_before = count_done(done_);
    const std::vector<PathIndex> paths = missing_paths();
    if (world_.is_root()) announce(paths.size());
    if (!paths.empty()) {
      with_shared_file(world_, path_, *layout_.schema, [&](const StudyFile& file) {
        compute_paths(world_, {study_, plan_, file, path_, source_ ? &*source_ : nullptr, paths, done_before},
                      stop);
      });
      share_done();
    }
    const std::size_t computed = count_done(done_) - done_before;
    Outcome outcome{computed < paths.size(), {}};
    world_.on_root([&] {
      outcome.table =
          write_tables(open_alone(hdf5::Access::read), warning_on_steps(layout_, plan_), options_.directory);
      if (outcome.stopped_early) blank_unfinished_samples(paths);
      hdf5::remove_mpi_leftovers(path_);
      note_clean_close(options_.directory);
      conclude(computed, outcome.stopped_early);
    });
    return outcome;
  }

 private:
  [[nodiscard]] StudyFile open_alone(hdf5::Access access) const {
    return StudyFile::open(path_, access, *layout_.schema);
  }

  // False if it had to stop.
  bool prepare(const StopCondition& stop) {
    Preparation preparation = Preparation::none;
    bool trusted = false;
    world_.on_root([&] {
      try {
        if (!fs::exists(options_.directory)) check_space(options_.directory, layout_);
        fs::create_directories(options_.directory);
        lock_.emplace(options_.directory);
      } catch (const std::system_error& error) {
        throw InputError(fmt::format("Cannot write to the directory {}: {}. Choose another --out.",
                                     options_.directory.string(), error.code().message()));
      }
      fs::remove(Replacement::draft_of(path_));
      preparation = inspect_directory(options_.directory, study_, layout_, options_.overwrite);
      trusted = preparation == Preparation::create || unchanged_since_clean_close(options_.directory);
    });
    world_.broadcast(preparation);
    world_.broadcast(trusted);
    if (!make_plan(preparation, stop)) return false;
    if (preparation != Preparation::none)
      build_study_file(world_, options_.directory, study_, layout_, plan_, preparation);
    share_done();
    if (!trusted) verify();
    // A finished study of an earlier format stays as it is, so that the earlier program still opens it.
    if (options_.redo_old || count_done(done_) < layout_.paths()) migrate();
    if (options_.redo_old) blank_outdated();
    return true;
  }

  // Stored paths keep the steps that they were made with.
  bool make_plan(Preparation preparation, const StopCondition& stop) {
    if (options_.source) {
      world_.together([&] {
        source_.emplace(StudyFile::open(study_path(*options_.source), hdf5::Access::read, *layout_.schema));
      });
    }
    plan_.resize(layout_.points.size());
    world_.on_root([&] {
      if (source_) {
        plan_ = recorded_plan(*source_, layout_);
      } else if (preparation != Preparation::create) {
        plan_ = recorded_plan(open_alone(hdf5::Access::read), layout_);
      }
    });
    world_.broadcast(plan_);
    if (!complete_plan(world_, study_, layout_, stop, plan_)) return false;
    if (const std::string warning = warning_on_steps(layout_, plan_); !warning.empty() && world_.is_root())
      tell("warning: {}", warning);
    return true;
  }

  void migrate() {
    bool is_old = false;
    world_.on_root([&] {
      is_old = open_alone(hdf5::Access::read).is_of_first_format();
      if (is_old)
        tell("Copying study.h5 into format version {}. Finished paths keep their values.",
             layout_.schema->format_version);
    });
    world_.broadcast(is_old);
    if (is_old) build_study_file(world_, options_.directory, study_, layout_, plan_, Preparation::grow);
  }

  void blank_outdated() {
    world_.on_root([&] {
      StudyFile file = open_alone(hdf5::Access::write);
      const std::vector<PathIndex> outdated = file.outdated_paths();
      for (std::size_t first = 0; first < outdated.size(); first += layout_.rows_at_once())
        file.blank(Paths(outdated).subspan(first, std::min(layout_.rows_at_once(), outdated.size() - first)));
      file.close();
      Descriptor(path_, O_WRONLY).sync();
    });
    share_done();
  }

  void verify() {
    const std::size_t claimed = count_done(done_);
    with_shared_file(world_, path_, *layout_.schema, [&](const StudyFile& file) {
      world_.together([&] {
        for_own_share(world_, layout_, [&](Paths paths) { blank_torn_paths(file, paths, done_); });
      });
    });
    share_done();
    if (const std::size_t torn = claimed - count_done(done_); torn > 0 && world_.is_root()) {
      tell("warning: {} finished path(s) did not match their checksum, and will be redone.", torn);
    }
  }

  void share_done() {
    world_.on_root([&] { done_ = open_alone(hdf5::Access::read).read_done(); });
    world_.broadcast(done_);
  }

  std::vector<PathIndex> missing_paths() {
    Flags available;
    if (source_) {
      world_.on_root([&] { available = source_->read_done(); });  // once, as the source may still be running
      world_.broadcast(available);
    }
    std::vector<PathIndex> paths;
    for (PathIndex path = 0; path < layout_.paths(); ++path) {
      if (done_[path] != 0) continue;
      if (!source_ ||
          available[path / layout_.replicates * source_->layout().replicates + path % layout_.replicates] !=
              0)
        paths.push_back(path);
    }
    order_for_batches(study_, layout_, plan_, paths);
    return paths;
  }

  // Unfinished paths start with NaN in any case. A job that is stopping has a second at most to blank the
  // rest.
  void blank_unfinished_samples(Paths paths) const {
    StudyFile file = open_alone(hdf5::Access::write);
    const Stopwatch clock;
    for (const PathIndex path : paths) {
      if (clock.seconds() > 1) break;
      if (done_[path] != 0 || !layout_.is_stored(path)) continue;
      std::array<double, 1> last{};
      file.read_samples(path, layout_.schema->channels.size() - 1, layout_.samples, last);
      if (!std::isnan(last[0])) file.blank_samples(path, layout_.samples + 1);
    }
    file.close();
  }

  void announce(std::size_t to_compute) const {
    tell("{} point(s) x {} replicate(s): {} path(s) done, {} to compute on {} rank(s) with {}.",
         layout_.points.size(), layout_.replicates, count_done(done_), to_compute, world_.size(),
         vector_target());
    if (layout_.schema->has_pilot && to_compute > 0) tell("{}", describe_steps(study_, plan_));
  }

  void conclude(std::size_t computed, bool stopped_early) const {
    const std::size_t done = count_done(done_);
    tell("Computed {} path(s) in {}. The results are in {}", computed, format_duration(clock_.seconds()),
         options_.directory.string());
    if (stopped_early) {
      tell(
          "Stopped early with {} of {} paths done; the tables are partial. Run the same command again to go "
          "on{}{}.",
          done, layout_.paths(), options_.overwrite ? ", without --overwrite" : "",
          computed == 0 ? ", with more time or a lower run.batch" : "");
    } else if (done < layout_.paths()) {
      tell("warning: the source has not finished {} path(s), so the tables are partial.",
           layout_.paths() - done);
    }
  }

  const World& world_;
  const Study& study_;
  const RunOptions& options_;
  Layout layout_;
  Plan plan_;
  fs::path path_;
  Stopwatch clock_;
  std::optional<DirectoryLock> lock_;
  std::optional<StudyFile> source_;
  Flags done_;
};

}  // namespace

Outcome run_study(const World& world, const Study& study, const RunOptions& options,
                  const StopCondition& stop) {
  return Run(world, study, options).run(stop);
}

}  // namespace monorun
