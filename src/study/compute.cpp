#include "study/compute.hpp"

#include <fcntl.h>

#include <algorithm>
#include <future>

#include "base/files.hpp"
#include "store/checksum.hpp"
#include "study/batch.hpp"
#include "study/progress.hpp"
#include "study/work_share.hpp"

namespace monorun {
namespace {

// Marks paths as done once their data are on disk. HDF5's flush is collective, so each rank syncs through a
// descriptor of its own, on a thread, while it computes the next batch.
class Committer {
 public:
  Committer(const StudyFile& file, const std::filesystem::path& path)
      : file_(file), descriptor_(path, O_WRONLY) {}

  // A slow disk holds up the work here, so that no more than two tasks are ever unsaved.
  void commit(Paths written, const std::function<void()>& while_waiting) {
    wait(while_waiting);
    syncing_ = written;
    sync_ = std::async(std::launch::async, [this] { descriptor_.sync(); });
  }

  void wait(const std::function<void()>& while_waiting) {
    while (poll(std::chrono::milliseconds(1))) while_waiting();
  }

  // Whether a sync is still under way.
  bool poll(std::chrono::milliseconds patience = {}) {
    if (!sync_.valid()) return false;
    if (sync_.wait_for(patience) != std::future_status::ready) return true;
    sync_.get();
    file_.write_done(syncing_, true);
    return false;
  }

  void sync_marks() const { descriptor_.sync(); }

 private:
  const StudyFile& file_;
  Descriptor descriptor_;
  Paths syncing_;
  std::future<void> sync_;
};

// Several batches of short paths make one task, or messages and syncs would outweigh the work. Tasks grow
// with the ranks, so that the shared file gets about 80 tasks a second however many there are.
std::size_t largest_task(const Assignment& job, std::size_t ranks) {
  const Study& study = job.study;
  const Layout& layout = job.file.layout();
  const double nanoseconds_wanted = std::max(2e8, 1e9 / 80 * static_cast<double>(ranks));
  const std::size_t dearest = job.paths[0] / layout.replicates;
  const auto samples = static_cast<double>(layout.samples);
  const double steps =
      study.model->total_samples(study.recipe, layout.points[dearest]) * job.plan[dearest].substeps;
  const double nanoseconds = study.model->nanoseconds_a_step() * steps +
                             samples * (20 + 0.04 * static_cast<double>(layout.k_max)) + 1e5;
  const std::size_t width = batch_width(study);
  const std::size_t paths =
      std::min(static_cast<std::size_t>(nanoseconds_wanted / nanoseconds), layout.rows_at_once());
  return std::max<std::size_t>(1, paths / width) * width;
}

class Worker {
 public:
  Worker(const Assignment& job, const StopCondition& stop, WorkShare& share, std::function<void()> attend)
      : job_(job),
        layout_(job.file.layout()),
        stop_(stop),
        share_(share),
        attend_(std::move(attend)),
        batch_(job.study, layout_, job.plan, job.source),
        committer_(job.file, job.path) {}

  Computed run() {
    while (!stop_.reached()) {
      const Task task = share_.next();
      if (task.begin == task.end) break;
      work_on(job_.paths.subspan(task.begin, task.end - task.begin));
    }
    committer_.wait(attend_);
    committer_.sync_marks();
    return written_;
  }

 private:
  bool keep_going() {
    attend_();
    committer_.poll();
    return !stop_.reached();
  }

  void work_on(Paths paths) {
    Results results(layout_.schema->fields, paths.size(), layout_.k_max);
    std::vector<std::uint64_t> checksums;
    while (checksums.size() < paths.size() && keep_going()) {
      const Paths left = paths.subspan(checksums.size());
      const Paths loaded = left.first(batch_.take(left));
      if (!batch_.load(loaded, [this] { return keep_going(); })) break;
      for (std::size_t slot = 0; slot < loaded.size() && keep_going(); ++slot) {
        const std::size_t row = checksums.size();
        if (row + 1 == paths.size()) share_.ask_ahead();
        Checksum checksum = store_samples(slot, loaded[slot]);
        results.set(row, batch_.analyse(slot));
        checksum.add(results, row);
        checksums.push_back(checksum.value());
        written_.digest += digest_of(layout_.schema->fields, results, row, loaded[slot]);
        ++written_.count;
        share_.count_finished();
      }
    }
    const Paths finished = paths.first(checksums.size());
    job_.file.write_results(finished, results);
    job_.file.write_checksums(finished, checksums);
    committer_.commit(finished, attend_);
  }

  [[nodiscard]] Checksum store_samples(std::size_t slot, PathIndex index) const {
    Checksum checksum;
    if (!layout_.is_stored(index)) return checksum;
    std::size_t channel = 0;
    for (const std::span<double> values : batch_.path(slot).channels) {
      job_.file.write_samples(index, channel++, 0, values);
      checksum.add(values);
    }
    return checksum;
  }

  const Assignment& job_;
  const Layout& layout_;
  const StopCondition& stop_;
  WorkShare& share_;
  std::function<void()> attend_;
  Batch batch_;
  Committer committer_;
  Computed written_;
};

}  // namespace

Computed compute_paths(const World& world, const Assignment& assignment, const StopCondition& stop) {
  const Layout& layout = assignment.file.layout();
  WorkShare share(world, assignment.paths.size(), batch_width(assignment.study),
                  largest_task(assignment, world.size()));
  std::optional<Progress> progress;
  if (world.is_root()) progress.emplace(assignment.done_before, layout.paths());
  const auto attend = [&] {
    share.serve();
    if (progress) progress->show(share.finished());
  };
  Computed own;
  world.together([&] {
    try {
      own = Worker(assignment, stop, share, attend).run();
    } catch (...) {
      share.leave(true, attend);
      throw;
    }
    share.leave(stop.reached(), attend);
  });
  return {World::sum(own.count), World::sum(own.digest)};
}

}  // namespace monorun
