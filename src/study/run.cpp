#include "study/run.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/messages.hpp"
#include "base/text.hpp"
#include "simd/target.hpp"
#include "store/lock.hpp"
#include "study/agenda.hpp"
#include "study/compute.hpp"
#include "study/directory.hpp"
#include "study/growth.hpp"
#include "study/ledger.hpp"
#include "study/shared_disk.hpp"
#include "study/tables.hpp"

namespace monorun {
namespace {

namespace fs = std::filesystem;

class Run {
 public:
  Run(const World& world, const Study& study, const RunOptions& options, const StopCondition& stop)
      : world_(world),
        study_(study),
        options_(options),
        stop_(stop),
        task_(*study.task),
        layout_(layout_of(study)),
        plan_(layout_.points.size(), task_.schema()),
        path_(study_path(options.directory)),
        ledger_(world, path_, layout_),
        agenda_(world, study, layout_) {}

  // A pass computes what is missing, reads it back and gathers it. Only a lost write makes for another.
  Outcome run() {
    if (!prepare()) return give_way();
    std::vector<PathIndex> paths = missing_paths();
    if (!paths.empty()) agenda_.advance(path_, ledger_);  // which only counts, as this round is open
    if (world_.is_root()) announce(paths.size());
    checked_before_ = ledger_.note().checked;
    std::size_t fewest_missing = std::numeric_limits<std::size_t>::max();
    for (int futile_passes = 0; futile_passes < 3;) {
      // A finished study of an earlier format stays as it is, so that the earlier program still opens it.
      if (!paths.empty() && !migrate()) return give_way();
      const Reached reached = compute_rounds(paths);
      if (reached == Reached::nothing) return give_way();
      if (reached != Reached::torn_path) {
        if (auto outcome = gather(paths, reached == Reached::the_end)) return *outcome;
      }
      if (world_.is_root())
        tell("warning: {} does not hold what was written to it, so all results are checked.", path_.string());
      if (!ledger_.check_all(stop_)) return give_way();
      paths = missing_paths();
      futile_passes += paths.size() < fewest_missing ? 0 : 1;
      fewest_missing = std::min(fewest_missing, paths.size());
    }
    throw std::runtime_error(fmt::format(
        "The file system keeps losing writes to {}, so no tables were written. The intact {}s are kept. Run "
        "on one node, or move the directory to another file system and go on there.",
        path_.string(), row_name_));
  }

 private:
  enum class Reached {
    the_end,
    a_stop,
    torn_path,
    nothing
  };  // the last is a stop that leaves no time for tables

  // Leaves the paths of the last round. Without [until] there is one.
  Reached compute_rounds(std::vector<PathIndex>& paths) {
    for (; compute(paths); paths = missing_paths()) {
      if (!ledger_.check_new(stop_)) return Reached::torn_path;
      // Only rows that were read back may decide on more.
      const bool is_checked = ledger_.note().checked == layout_.paths();
      if (!is_checked || !agenda_.advance(path_, ledger_)) return Reached::the_end;
      paths.clear();
      if (World::any(stop_.reached())) return Reached::a_stop;
      if (world_.is_root()) announce_round();
      if (!agenda_.lacks_room()) continue;
      if (!make_room()) return Reached::a_stop;
      if (!ledger_.check_all(stop_)) return Reached::nothing;
    }
    return Reached::a_stop;
  }

  // False if it had to stop, which leaves the file as it is.
  bool make_room() {
    const Layout before = layout_;
    layout_.make_room(agenda_.standing()->room);
    if (build(Preparation::grow)) return true;
    layout_ = before;
    return false;
  }

  [[nodiscard]] StudyFile open_alone(hdf5::Access access) const {
    return StudyFile::open(path_, access, *layout_.schema);
  }

  // False if it had to stop.
  bool prepare() {
    check_shared_disk(world_, options_.directory);
    Preparation preparation = Preparation::none;
    std::optional<ClosingNote> note;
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
      const auto before =
          preparation == Preparation::create ? std::nullopt : open_alone(hdf5::Access::read).history();
      history_ = history_with(before.value_or(""), options_.history_line);
      if (preparation == Preparation::create) note = ClosingNote{};
      if (preparation == Preparation::none) note = read_closing_note(options_.directory);
    });
    world_.broadcast(preparation);
    world_.broadcast(note);
    world_.broadcast(layout_.room);
    world_.broadcast(layout_.replicates);
    if (!make_plan(preparation) || !build(preparation) || !ledger_.open(note, stop_)) return false;
    if (options_.to_redo) ledger_.drop(options_.to_redo);
    if (!options_.redo_old) return true;
    if (!migrate()) return false;
    ledger_.drop(&StudyFile::outdated_paths);
    return true;
  }

  bool build(Preparation preparation) {
    if (preparation == Preparation::none) return true;
    const bool is_built = build_study_file(world_, options_.directory, study_, layout_,
                                           {plan_, agenda_.standing(), history_}, preparation, stop_);
    is_in_history_ = is_in_history_ || is_built;
    return is_built;
  }

  // Stored paths keep the plan that they were made with.
  bool make_plan(Preparation preparation) {
    if (options_.source) {
      world_.together([&] {
        source_.emplace(StudyFile::open(study_path(options_.source->directory), hdf5::Access::read,
                                        options_.source->task->schema()));
        source_points_ = families_among(layout_, source_->layout());
      });
    }
    world_.on_root([&] {
      if (source_) {
        plan_ = recorded_plan(*source_, task_, source_points_);
      } else if (preparation != Preparation::create) {
        plan_ = recorded_plan(open_alone(hdf5::Access::read), task_, layout_);
      }
    });
    world_.broadcast(plan_.is_made);
    World::broadcast_values(plan_.values.values());
    if (!complete_plan(world_, task_, layout_, agenda_.families(), stop_, plan_)) return false;
    if (world_.is_root()) warning_ = task_.warning(layout_.points, plan_);
    if (!warning_.empty()) tell("warning: {}", warning_);
    return true;
  }

  // False if it had to stop.
  bool migrate() {
    bool is_old = false;
    world_.on_root([&] {
      const StudyFile file = open_alone(hdf5::Access::read);
      is_old = file.is_of_earlier_format() || !file.history();
      if (file.is_of_earlier_format()) {
        tell("Copying study.h5 into format version {}. Finished {}s keep their values.",
             layout_.schema->format_version, row_name_);
      } else if (is_old) {
        tell("Copying study.h5 to give it a history. Finished {}s keep their values.", row_name_);
      }
    });
    world_.broadcast(is_old);
    if (!is_old) return true;
    if (!build(Preparation::grow)) return false;
    ledger_.add_copy();
    return true;
  }

  // False if it had to stop.
  bool compute(Paths paths) {
    if (paths.empty()) return true;
    if (!std::exchange(is_in_history_, true)) {
      world_.on_root([&] {
        StudyFile file = open_alone(hdf5::Access::write);
        file.set_history(history_);
        file.close();
      });
    }
    const SavedParts parts(options_.directory, study_, layout_, plan_);
    for (Paths wave; !paths.empty(); paths = paths.subspan(wave.size())) {
      wave = parts.first_wave(paths, world_.size());
      if (!parts.make(world_, wave, paths.size(), stop_) || !compute(wave, parts)) return false;
      world_.on_root([&] { wave.size() == paths.size() ? parts.remove_all() : parts.remove(wave); });
    }
    return true;
  }

  bool compute(Paths paths, const SavedParts& parts) {
    Computed made;
    with_shared_file(world_, path_, study_, [&](const StudyFile& file) {
      made = compute_paths(world_,
                           {study_, plan_, parts, file, path_, source_ ? &*source_ : nullptr,
                            agenda_.families(), source_points_, paths, ledger_.count_done(), agenda_.total()},
                           stop_);
    });
    ledger_.add_written(paths, made.digest);
    computed_ += made.count;
    return made.count == paths.size();
  }

  // Empty if the file's rows are not those that were computed.
  std::optional<Outcome> gather(Paths assigned, bool is_whole) {
    const ClosingNote note = ledger_.note();
    const std::optional<std::string> table =
        options_.write_tables(world_, {path_, task_, layout_, ledger_.done(), note.digest, warning_,
                                       study_.until ? &*study_.until : nullptr, agenda_.standing()});
    if (!table) return std::nullopt;
    world_.on_root([&] {
      if (!is_whole) blank_unfinished_samples(assigned);
      hdf5::remove_mpi_leftovers(path_);
      write_closing_note(options_.directory, note);
      conclude(is_whole, note.checked);
    });
    return Outcome{!is_whole || note.checked < layout_.paths(), *table};
  }

  [[nodiscard]] Outcome give_way() const {
    if (!world_.is_root()) return {true, {}};
    hdf5::remove_mpi_leftovers(path_);
    if (computed_ > 0)
      tell("Computed {} {}(s), but there was no time to check them and write tables.", computed_, row_name_);
    tell("Stopped early{}. Finished {}s are kept. Run the same command again, with more time.",
         computed_ == 0 ? fmt::format(", before any {} was computed", row_name_) : "", row_name_);
    return {true, {}};
  }

  std::vector<PathIndex> missing_paths() {
    std::vector<std::uint8_t> available;
    if (source_) {
      world_.on_root([&] { available = source_->read_done(); });  // once, as the source may still be running
      world_.broadcast(available);
    }
    std::vector<PathIndex> paths = agenda_.missing(ledger_);
    std::erase_if(paths, [&](PathIndex path) {
      return source_ && available[source_points_[path / layout_.replicates] * source_->layout().replicates +
                                  path % layout_.replicates] == 0;
    });
    order_for_batches(task_, layout_, plan_, agenda_.families(), paths);
    return paths;
  }

  // Unfinished paths start with NaN in any case. A job that is stopping has a second at most to blank the
  // rest.
  void blank_unfinished_samples(Paths paths) const {
    StudyFile file = open_alone(hdf5::Access::write);
    const Stopwatch clock;
    for (const PathIndex path : paths) {
      if (clock.seconds() > 1) break;
      if (ledger_.is_done(path) || !layout_.is_stored(path)) continue;
      std::array<double, 1> last{};
      file.read_samples(path, layout_.schema->channels.size() - 1, layout_.schema->samples, last);
      if (!std::isnan(last[0])) file.blank_samples(path, layout_.values_a_channel());
    }
    file.close();
  }

  void announce(std::size_t to_compute) const {
    if (study_.until) {
      tell(
          "{} point(s): {} {}(s) done. Computing on {} rank(s) with {}, until each point meets the targets "
          "of [until] or has {} replicates.",
          layout_.points.size(), ledger_.count_done(), row_name_, world_.size(), vector_target(),
          replicate_limit(*study_.until, layout_.points.size()));
    } else if (layout_.schema->is_list) {
      tell("{} {}(s): {} done, {} to compute on {} rank(s) with {}.", layout_.points.size(), row_name_,
           ledger_.count_done(), to_compute, world_.size(), vector_target());
    } else {
      tell("{} point(s) x {} replicate(s): {} {}(s) done, {} to compute on {} rank(s) with {}.",
           layout_.points.size(), layout_.replicates, ledger_.count_done(), row_name_, to_compute,
           world_.size(), vector_target());
    }
    if (const std::string planned = task_.describe(plan_); !planned.empty() && to_compute > 0)
      tell("{}", planned);
    for (const std::string& remark : task_.remarks(layout_.points)) tell("{}", remark);
  }

  void announce_round() const {
    tell("{} of {} point(s) are precise. The next round has {} {}(s).", agenda_.standing()->count_precise(),
         layout_.points.size(), agenda_.total() - ledger_.count_done(), row_name_);
  }

  void conclude(bool is_whole, std::size_t checked) const {
    const std::size_t done = ledger_.count_done();
    tell("Computed {} {}(s) in {}. The results are in {}", computed_, row_name_,
         format_duration(clock_.seconds()), options_.directory.string());
    if (!is_whole) {
      tell(
          "Stopped early with {} of {} {}s done; the tables are partial. Run the same command again to go "
          "on{}{}.",
          done, agenda_.total(), row_name_, options_.overwrite ? ", without --overwrite" : "",
          computed_ > 0              ? ""
          : task_.widest_batch() > 1 ? ", with more time or a lower run.batch"
                                     : ", with more time");
    } else if (checked < layout_.paths()) {
      tell(
          "Checked {} more {}(s) against their checksums, and stopped early with {} left. Run the same "
          "command again to go on.",
          checked - std::min(checked, checked_before_), row_name_, layout_.paths() - checked);
    } else if (source_ && done < layout_.paths()) {
      tell("warning: the source has not finished {} path(s), so the tables are partial.",
           layout_.paths() - done);
    }
  }

  const World& world_;
  const Study& study_;
  const RunOptions& options_;
  const StopCondition& stop_;
  const Task& task_;
  std::string_view row_name_ = task_.schema().row_name;
  Layout layout_;
  Plan plan_;
  std::string warning_, history_;  // on rank 0
  bool is_in_history_ = false;
  fs::path path_;
  Stopwatch clock_;
  std::optional<DirectoryLock> lock_;
  std::optional<StudyFile> source_;
  std::vector<PathIndex> source_points_;
  Ledger ledger_;
  Agenda agenda_;
  std::size_t computed_ = 0;
  std::size_t checked_before_ = 0;
};

}  // namespace

Outcome run_study(const World& world, const Study& study, const RunOptions& options,
                  const StopCondition& stop) {
  return Run(world, study, options, stop).run();
}

}  // namespace monorun
