#include "study/compute.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <numeric>

#include "base/files.hpp"
#include "store/checksum.hpp"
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

  // A slow disk holds up the work here, so that no more than two chunks are ever unsaved.
  void commit(std::vector<PathIndex> written, const std::function<void()>& while_waiting) {
    wait(while_waiting);
    syncing_ = std::move(written);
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
  std::vector<PathIndex> syncing_;
  std::future<void> sync_;
};

// Paths that share their work go to one rank, so they are handed out as one item.
class Items {
 public:
  explicit Items(const Assignment& job) : job_(job), replicates_(job.file.layout().replicates) {
    for (PathIndex i = 0; job.file.schema().shares_work() && i <= job.paths.size(); ++i) {
      if (i == 0 || i == job.paths.size() || !share_work(job.paths[i - 1], job.paths[i]))
        starts_.push_back(i);
    }
  }

  [[nodiscard]] bool share_work(PathIndex one, PathIndex other) const {
    return one % replicates_ == other % replicates_ &&
           job_.families[one / replicates_] == job_.families[other / replicates_];
  }
  [[nodiscard]] std::size_t size() const { return starts_.empty() ? job_.paths.size() : starts_.size() - 1; }
  [[nodiscard]] Paths paths_of(const Chunk& chunk) const {
    return job_.paths.first(start(chunk.end)).subspan(start(chunk.begin));
  }

 private:
  [[nodiscard]] std::size_t start(std::size_t item) const { return starts_.empty() ? item : starts_[item]; }

  const Assignment& job_;
  std::size_t replicates_;
  std::vector<PathIndex> starts_;  // empty where each path is an item
};

// Several batches of short paths make one chunk, or messages and syncs would outweigh the work. Chunks grow
// with the ranks, so that the shared file gets about 80 chunks a second however many there are.
std::size_t largest_chunk(const Assignment& job, std::size_t items, std::size_t ranks, std::size_t position) {
  const Study& study = job.study;
  const Layout& layout = job.file.layout();
  const double nanoseconds_wanted = std::max(2e8, 1e9 / 80 * static_cast<double>(ranks));
  // The items of a list differ widely, and come by falling cost.
  const PathIndex typical = job.paths[layout.schema->is_list ? position : 0];
  const double nanoseconds =
      std::max(1.0, cost_at(*study.task, layout, job.plan, typical / layout.replicates).nanoseconds);
  const std::size_t width = batch_width(study);
  const std::size_t paths =
      std::min(static_cast<std::size_t>(nanoseconds_wanted / nanoseconds), layout.rows_at_once());
  return std::max<std::size_t>(1, paths * items / job.paths.size() / width) * width;
}

void read_stored(const StudyFile& source, std::size_t point, const Row& row, Samples wanted) {
  const Layout& layout = source.layout();
  const std::array path{static_cast<PathIndex>(point * layout.replicates + row.replicate)};
  const std::size_t count = layout.values_of(path[0]);
  Checksum checksum;
  std::vector<double> passed_over;  // the checksum covers them too
  for (std::size_t channel = 0; channel < wanted.size(); ++channel) {
    if (wanted[channel].empty()) passed_over.resize(std::min<std::size_t>(count, 1U << 17U));
    const std::span<double> room = wanted[channel].empty() ? passed_over : wanted[channel];
    for (std::size_t first = 0; first < count; first += room.size()) {
      const std::span values = room.first(std::min(room.size(), count - first));
      source.read_samples(path[0], channel, first, values);
      checksum.add(values);
    }
  }
  checksum.add(source.read_results(path), 0, layout.points[point]);
  if (checksum.value() != source.read_checksums(path)[0]) {
    throw std::runtime_error(fmt::format(
        "The stored path of point {}, replicate {} is damaged. Run its study again, which redoes it.", point,
        row.replicate));
  }
}

Workload workload_of(const Assignment& job) {
  if (job.source == nullptr) {
    return {batch_width(job.study),
            job.file.layout().stored_replicates > 0,
            {},
            [&](const Row& row, std::size_t part) { return job.parts.read(row, part); }};
  }
  return {1, false, [&](const Row& row, Samples wanted) {
            read_stored(*job.source, job.source_points[row.point_number], row, wanted);
          }};
}

class Worker : Output {
 public:
  Worker(const Assignment& job, const Items& items, const StopCondition& stop, WorkShare& share,
         std::function<void()> attend)
      : job_(job),
        items_(items),
        layout_(job.file.layout()),
        stop_(stop),
        share_(share),
        attend_(std::move(attend)),
        workload_(workload_of(job)),
        fill_(job.study.task->filler(workload_)),
        committer_(job.file, job.path) {}

  Computed run() {
    while (!stop_.reached()) {
      const Chunk chunk = share_.next();
      if (chunk.begin == chunk.end) break;
      work_on(items_.paths_of(chunk));
    }
    committer_.wait(attend_);
    committer_.sync_marks();
    return written_;
  }

 private:
  bool keep_going() override {
    attend_();
    committer_.poll();
    return !stop_.reached();
  }

  void work_on(Paths chunk) {
    paths_.assign(chunk.begin(), chunk.end());
    sort_by_class(*job_.study.task, layout_, job_.plan, paths_);
    const Paths paths = paths_;
    results_ = Results(layout_.schema->fields, paths.size());
    checksums_.clear();
    for (std::size_t asked = 0; asked < paths.size() && keep_going();) {
      const std::vector<Row> batch = first_batch_of(paths.subspan(asked));
      asked += batch.size();
      fill_(batch, *this);
      if (checksums_.size() != asked && !stop_.reached())
        throw std::logic_error("The task did not store each row of its batch");
    }
    write(paths.first(checksums_.size()));
  }

  // In the file's order, where neighbours take one call.
  void write(Paths finished) {
    std::vector<std::size_t> order(finished.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t row) { return finished[row]; });
    if (!std::ranges::is_sorted(order)) results_ = results_.rows(order);
    std::vector<PathIndex> paths;
    std::vector<std::uint64_t> checksums;
    for (const std::size_t row : order) {
      paths.push_back(finished[row]);
      checksums.push_back(checksums_[row]);
    }
    job_.file.write_results(paths, results_);
    job_.file.write_checksums(paths, checksums);
    committer_.commit(std::move(paths), attend_);
  }

  [[nodiscard]] std::vector<Row> first_batch_of(Paths paths) const {
    const auto class_at = [&](std::size_t point) {
      return cost_at(*job_.study.task, layout_, job_.plan, point).batch_class;
    };
    std::vector<Row> batch;
    for (std::size_t width = 0; const PathIndex path : paths) {
      const std::size_t point = path / layout_.replicates;
      const bool shares_work = !batch.empty() && items_.share_work(paths[batch.size() - 1], path);
      if (!shares_work && width++ == workload_.width) break;
      if (!shares_work && !batch.empty() && point != batch.back().point_number &&
          class_at(point) != class_at(batch[0].point_number))
        break;
      batch.push_back({point, layout_.points[point], job_.plan.values[point],
                       static_cast<std::uint32_t>(path % layout_.replicates), layout_.is_stored(path),
                       shares_work});
    }
    return batch;
  }

  bool store(Samples samples, const std::function<void(ResultRow)>& record) override {
    if (!keep_going()) return false;
    const std::size_t row = checksums_.size();
    const PathIndex path = paths_[row];
    if (row + 1 == paths_.size()) share_.ask_ahead();
    Checksum checksum;
    for (std::size_t channel = 0; layout_.is_stored(path) && channel < layout_.schema->channels.size();
         ++channel) {
      if (channel >= samples.size() || samples[channel].size() != layout_.values_of(path))
        throw std::logic_error("The task's samples do not match its schema");
      job_.file.write_samples(path, channel, 0, samples[channel]);
      checksum.add(samples[channel]);
    }
    if (layout_.is_stored(path)) job_.file.pad_samples(path);
    record({results_, row});
    results_.mark_missing(row);
    checksum.add(results_, row, layout_.point_of(path));
    checksums_.push_back(checksum.value());
    written_.digest += digest_of(results_, row, path);
    ++written_.count;
    share_.count_finished();
    return true;
  }

  const Assignment& job_;
  const Items& items_;
  const Layout& layout_;
  const StopCondition& stop_;
  WorkShare& share_;
  std::function<void()> attend_;
  Workload workload_;
  Fill fill_;
  Committer committer_;
  Computed written_;
  // Of the chunk at hand.
  std::vector<PathIndex> paths_;
  Results results_{{}, 0};
  std::vector<std::uint64_t> checksums_;
};

}  // namespace

Computed compute_paths(const World& world, const Assignment& assignment, const StopCondition& stop) {
  const Items items(assignment);
  WorkShare share(world, items.size(), batch_width(assignment.study), [&](std::size_t position) {
    return largest_chunk(assignment, items.size(), world.size(), position);
  });
  std::optional<Progress> progress;
  if (world.is_root())
    progress.emplace(assignment.done_before, assignment.total,
                     fmt::format("{}s", assignment.file.schema().row_name));
  Computed own;
  share.work_through(
      stop, [&] { progress->show(share.finished()); },
      [&](const std::function<void()>& attend) {
        own = Worker(assignment, items, stop, share, attend).run();
      });
  return {World::sum(own.count), World::sum(own.digest)};
}

}  // namespace monorun
