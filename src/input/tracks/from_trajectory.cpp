#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "estimate/kernels/extremes.hpp"
#include "input/columns/particles.hpp"
#include "input/grid/turn_backs.hpp"
#include "input/tracks/recording.hpp"
#include "input/tracks/stored_paths.hpp"
#include "input/tracks/transform.hpp"

namespace monorun {
namespace {

class TrajectoryReader {
 public:
  TrajectoryReader(Trajectory& file, const Request& request)
      : file_(file), request_(request), findings_(file.findings) {}

  Recording run() {
    if (!file_.next(frame_)) throw InputError(fmt::format("{} has no frame. Check the file.", file_.name));
    const bool uses_stamps = lower_case(request_.time_column.value_or("")) != "none";
    has_steps_ = uses_stamps && !std::isnan(frame_.step);
    has_times_ = uses_stamps && !std::isnan(frame_.time);
    const Message place("{}", file_.name);
    naming(place, [&] { check_spacing_is_known(); });
    particles_ = chosen_particles(file_, request_, findings_);
    paths_ = std::make_shared<StoredPaths>(
        StoredPaths{FrameStore(particles_.size() * file_.dimensions), particles_.size(), file_.dimensions});
    paths_->coordinates = chosen_coordinates(file_, request_);
    do take_frame();
    while (file_.next(frame_));
    paths_->store.finish();
    if (rows_.size() < 3) {
      throw InputError(
          fmt::format("{} has only {} frame(s), and at least 3 are needed. Join files of one frame each with "
                      "cat, in order.",
                      file_.name, rows_.size()));
    }
    naming(place, [&] { place_frames(); });
    out_.pool = {
        paths_->coordinates.size(), paths_->pieces(),
        [paths = paths_](std::size_t first, std::size_t end, Values& to) { paths->load(first, end, to); }};
    settle_boxes();
    describe();
    return std::move(out_);
  }

 private:
  void check_spacing_is_known() const {
    if (!request_.dt && !has_times_ && !file_.spacing)
      throw InputError(Message("the time between its frames is not known. Give it with <dt>."));
  }

  void take_frame() {
    const std::size_t width = file_.dimensions;
    std::vector<double>& x = frame_.positions;
    for (std::size_t i = 0; particles_.size() < file_.particles.size() && i < particles_.size(); ++i)
      std::memmove(&x[i * width], &x[particles_[i] * width], width * sizeof(double));
    const std::span kept = std::span(x).first(particles_.size() * width);
    const Extremes extremes = extremes_of(kept);
    if (std::max(-extremes.low, extremes.high) > 1e300)
      throw InputError(
          fmt::format("{}, frame {}: a value is too large to be a position. Mend it, or write NaN.",
                      file_.name, paths_->store.frames()));
    for (std::size_t i = 0; extremes.has_gaps && i < kept.size(); i += width)
      absent_ += std::isnan(kept[i]) ? 1 : 0;
    if (frame_.line > 0) rows_.lines.note(paths_->store.frames(), frame_.line);
    paths_->store.append(kept);
    rows_.values.resize(1);
    rows_.values[0].edit().push_back(kept[0]);
    if (has_steps_ || has_times_) rows_.times.push_back(has_steps_ ? frame_.step : frame_.time);
    if (has_times_) times_.push_back(frame_.time);
    if (!rows_.times.empty() && !(std::abs(rows_.times.back()) < 1e300))
      throw InputError(fmt::format("{}, {}: this frame has no time or step, as the first has. Mend it.",
                                   file_.name, rows_.lines.place_of(rows_.size() - 1)));
    // A frame without a box has the one before.
    std::vector<Box>& boxes = paths_->boxes;
    if (frame_.box && (boxes.empty() || *frame_.box != boxes.back() || boxes.size() > 1)) {
      boxes.resize(rows_.size() - 1, Box(boxes.empty() ? *frame_.box : boxes.back()));
      boxes.push_back(*frame_.box);
    } else if (boxes.size() > 1) {
      boxes.push_back(boxes.back());
    }
    if (request_.progress) request_.progress(rows_.size(), file_.stated_frames);
  }

  void place_frames() {
    std::vector<std::size_t> all(rows_.size());
    std::iota(all.begin(), all.end(), 0);
    const SeriesValues numbers(std::vector<double>(all.begin(), all.end()));
    // Some programs write the same step into every frame.
    if (!rows_.times.empty() && std::ranges::count(rows_.times, rows_.times[0]) == std::ssize(rows_.times)) {
      has_steps_ = false;
      has_times_ = has_times_ && times_.front() != times_.back();
      rows_.times = has_times_ ? times_ : std::vector<double>();
    }
    Grouping grouping{all, {0}, {"1"}};
    if (!rows_.times.empty()) {
      TimeFollower follower(rows_, true, request_.turns_back);
      follower.add(all, "", grouping = {});
      follower.report(findings_);
    }
    const Frames frames = rows_.times.empty() ? frames_in_turn(grouping)
                                              : frames_by_clock(rows_, grouping, has_steps_, findings_);
    paths_->layout = lay_out({&numbers, 1}, grouping, frames, request_.k_max, false);
    out_.read.missing = frames.absent * static_cast<double>(particles_.size());
    check_spacing_is_known();
    if (request_.dt) {
      out_.dt = *request_.dt;
      out_.dt_source = has_steps_ ? Message("<dt>, for {:.9g} step(s)", frames.step) : Message("<dt>");
    } else if (has_times_) {
      out_.dt = has_steps_ ? step_of(times_, grouping, frames) : frames.step;
      out_.dt_source = Message("the frames' times");
      out_.time_unit = file_.time_unit;
    } else if (file_.spacing) {
      take_stated_spacing(*file_.spacing, out_, findings_);
    }
  }

  void settle_boxes() {
    paths_->wrapping = file_.wrapping;
    const std::vector<std::size_t>& used = paths_->coordinates;
    const bool is_for_all = request_.box.size() == file_.dimensions;
    if (const std::vector<double> asked =
            periods_asked(request_, is_for_all ? file_.dimensions : used.size());
        !asked.empty()) {
      Vector3 lengths{};
      for (std::size_t c = 0; c < asked.size(); ++c) lengths[is_for_all ? c : used[c]] = asked[c];
      paths_->boxes = {Box::of_lengths(lengths)};
      paths_->wrapping = Wrapping::wrapped;
    }
    // In a box that changes, an unwrapped position no longer tells the place in the box.
    for (std::size_t c = 0; paths_->boxes.size() == 1 && c < used.size(); ++c)
      out_.pool.circles.push_back(
          {paths_->boxes[0].origin()[used[c]], paths_->boxes[0].period_along(used[c])});
    if (paths_->boxes.empty()) {
      out_.pool.may_be_wrapped = warn_of_wraps(out_.pool, findings_);
    } else if (paths_->wrapping != Wrapping::by_images) {
      if (paths_->wrapping == Wrapping::unknown && leaves_box()) paths_->wrapping = Wrapping::by_images;
      if (paths_->wrapping != Wrapping::by_images) for_each_batch(out_.pool, [](const PoolBatch&) {});
      out_.pool.may_be_wrapped = paths_->half_steps.report(findings_);
    }
  }

  // Whether a particle gets further than a wrapped one can, even one that is kept with its molecule.
  [[nodiscard]] bool leaves_box() const {
    std::vector<double> stored;
    const std::size_t frames = paths_->store.frames();
    const std::size_t particles = std::min<std::size_t>(paths_->particles, (1U << 20U) / frames + 1);
    paths_->store.read(0, particles * file_.dimensions, stored);
    for (std::size_t i = 0; i < particles; ++i) {
      Vector3 travel{};
      for (std::size_t c = 0; c < file_.dimensions; ++c)
        travel[c] =
            extremes_of(std::span(stored).subspan((i * file_.dimensions + c) * frames, frames)).range();
      const auto exceeds = [&](std::size_t c) {
        Vector3 along{};
        along[c] = travel[c];
        return std::ranges::all_of(paths_->boxes,
                                   [&](const Box& box) { return std::abs(box.shares_of(along)[c]) > 2.5; });
      };
      if (exceeds(0) || exceeds(1) || exceeds(2)) return true;
    }
    return false;
  }

  void describe() {
    const std::vector<std::string>& runs = paths_->layout.names;
    for (const std::size_t i : particles_) {
      for (const std::string& run : runs)
        out_.tracks.push_back(runs.size() == 1 ? file_.particles[i] : file_.particles[i] + "." + run);
    }
    for (const std::size_t axis : paths_->coordinates) out_.coordinates.emplace_back(axes[axis]);
    const bool is_unwrapped = !paths_->boxes.empty() && paths_->wrapping != Wrapping::by_images;
    out_.track_basis =
        fmt::format("a particle each{}", is_unwrapped ? ", unwrapped in the periodic box" : "");
    out_.unit = file_.unit;
    const SampleCount counted = count_samples(paths_->layout);
    const std::size_t places = counted.samples * particles_.size();
    out_.read = {file_.name,
                 file_.format,
                 fmt::format("{}", fmt::join(out_.coordinates, ", ")),
                 places - std::min(places, absent_),
                 out_.read.missing + static_cast<double>(absent_),
                 counted.gaps * particles_.size(),
                 findings_};
  }

  Trajectory& file_;
  const Request& request_;
  Findings& findings_;
  Snapshot frame_;
  bool has_steps_ = false, has_times_ = false;
  std::vector<std::size_t> particles_;
  std::size_t absent_ = 0;
  std::shared_ptr<StoredPaths> paths_;
  Rows rows_;  // one a frame, with its stamp and its first value
  std::vector<double> times_;
  Recording out_;
};

}  // namespace

Recording read_trajectory(Trajectory& trajectory, const Request& request) {
  if (request.log || request.track_column)
    throw InputError(Message("<log> and <track-column> are for tables, and {} is a trajectory. Drop them.",
                             trajectory.name));
  return TrajectoryReader(trajectory, request).run();
}

}  // namespace monorun
