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
#include "input/tracks/clock.hpp"
#include "input/tracks/frame_stamps.hpp"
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
    const Message place("{}", file_.name);
    naming(place, [&] { check_spacing_is_known(may_tell_spacing(file_, request_)); });
    if (request_.as_path)
      warn(findings_, "option_not_used", "<as-path> has no effect, as a trajectory holds only positions.");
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
    settle_boxes();
    describe();
    return std::move(out_);
  }

 private:
  void check_spacing_is_known(bool clock_tells) const {
    if (request_.dt || clock_tells || file_.spacing) return;
    const auto unused = std::ranges::find(findings_, "stamps_not_used", &Finding::code);
    throw InputError(Message("the time between its frames is not known. Give it with <dt>.{}",
                             unused == findings_.end() ? Message() : Message(" {}", unused->text)));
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

  std::optional<Stamps> take_stamps() {
    FrameStamps chosen = chosen_stamps(file_, rows_.size(), request_, findings_);
    check_spacing_is_known(!chosen.times.empty() || chosen.steps_were_asked_for);
    if (chosen.steps.empty() && chosen.times.empty()) return std::nullopt;
    const bool counts = !chosen.steps.empty();
    const std::string times = chosen.times.empty() ? "the frames' steps" : "the frames' times";
    rows_.times = std::exchange(counts ? chosen.steps : chosen.times, {});
    return Stamps{.name = counts ? "the frames' steps" : times,
                  .word = chosen.name_of_steps,
                  .counts = counts,
                  .is_asked = request_.time_column.has_value(),
                  .times_beside = std::move(chosen.times),
                  .time_name = times,
                  .time_unit = chosen.time_unit,
                  .particles = particles_.size()};
  }

  void place_frames() {
    Clock clock(take_stamps(), rows_, request_, findings_);
    std::vector<std::size_t> all(rows_.size());
    std::iota(all.begin(), all.end(), 0);
    const SeriesValues numbers(std::vector<double>(all.begin(), all.end()));
    const Grouping grouping = runs_of(std::move(all));
    const Frames frames = clock.place(grouping);
    paths_->layout = lay_out({&numbers, 1}, grouping, frames, request_.k_max, false);
    out_.read.missing = frames.absent * static_cast<double>(particles_.size());
    out_.pool = {
        paths_->coordinates.size(), paths_->pieces(),
        [paths = paths_](std::size_t first, std::size_t end, Values& to) { paths->load(first, end, to); }};
    clock.tell_time(file_.spacing, times_in_turn(paths_->layout.pieces, frames), out_);
  }

  // The frames that count, run by run.
  Grouping runs_of(std::vector<std::size_t> frames) {
    const std::vector<double>& stamps = rows_.times;
    if (const auto lost =
            std::erase_if(frames, [&](std::size_t n) { return !stamps.empty() && std::isnan(stamps[n]); }))
      warn(findings_, "rows_without_time", "{} frame(s) have no time or step, and were left out.", lost);
    Grouping grouping;
    TimeFollower follower(rows_, true, request_.turns_back);
    if (stamps.empty()) {
      grouping = {std::move(frames), {0}, {"1"}};
    } else {
      follower.add(std::move(frames), "", grouping);
    }
    follower.report(findings_);
    return grouping;
  }

  void take_asked_box() {
    const std::vector<std::size_t>& used = paths_->coordinates;
    const bool is_for_all = request_.box.size() == file_.dimensions;
    const std::vector<double> asked = periods_asked(request_, is_for_all ? file_.dimensions : used.size());
    std::vector<Box>& boxes = paths_->boxes;
    if (asked.empty()) {
      if (file_.unread_box.empty()) return;
      return warn(
          findings_, "box_not_used",
          "{} seems to hold a box, and is not used. If the positions are wrapped, give its edges with <box>.",
          in_quotes(file_.unread_box));
    }
    Vector3 lengths{};
    for (std::size_t c = 0; c < asked.size(); ++c) lengths[is_for_all ? c : used[c]] = asked[c];
    const Message option = Message::option(request_.period ? "period" : "box");
    const auto agrees = [&](const Box& box) {
      return std::ranges::all_of(used, [&](std::size_t c) {
        return std::abs(box.period_along(c) - lengths[c]) <= 1e-4 * lengths[c];
      });
    };
    if (lengths == Vector3{}) {
      if (boxes.empty())
        warn(findings_, "option_not_used", "{} has no effect, as it leaves all sides open.", option);
      if (!boxes.empty())
        warn(findings_, "box_not_used", "The file's box is not used, as {} leaves all sides open.", option);
      return boxes.clear();
    }
    if (!boxes.empty() && std::ranges::all_of(boxes, agrees))
      return warn(findings_, "option_not_used", "{} has no effect, as the file gives the same box.", option);
    if (std::ranges::any_of(boxes, &Box::is_periodic)) {
      doubt(findings_, "box_not_used",
            "The file's own box differs from {}, and is not used. Drop that option, unless the file's box is "
            "wrong.",
            option);
    }
    boxes = {Box::of_lengths(lengths)};
    paths_->wrapping = Wrapping::wrapped;
  }

  void settle_boxes() {
    if (request_.values != ValueKind::positions) return paths_->boxes.clear();
    paths_->wrapping = file_.wrapping;
    take_asked_box();
    // In a box that changes, an unwrapped position no longer tells the place in the box.
    for (const std::size_t axis : paths_->coordinates) {
      if (paths_->boxes.size() == 1)
        out_.pool.circles.push_back({paths_->boxes[0].origin()[axis], paths_->boxes[0].period_along(axis)});
    }
    if (paths_->boxes.empty()) {
      out_.pool.may_be_wrapped = warn_of_wraps(out_.pool, findings_);
      return;
    }
    paths_->settle_wrapping();
    if (paths_->wrapping == Wrapping::by_images) return;
    for_each_batch(out_.pool, [](const PoolBatch&) {});
    out_.pool.may_be_wrapped = paths_->half_steps.report(findings_);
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
    out_.are_degrees = file_.holds_degrees && paths_->coordinates.size() > 1;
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
  std::vector<std::size_t> particles_;
  std::size_t absent_ = 0;
  std::shared_ptr<StoredPaths> paths_;
  Rows rows_;  // one a frame, with its stamp and its first value
  Recording out_;
};

}  // namespace

Recording read_trajectory(Trajectory& trajectory, const Request& request) {
  if (request.log || request.track_column)
    throw InputError(Message("<log> and <track-column> are for tables, and {} is a trajectory. Drop them.",
                             trajectory.name));
  if (request.values != ValueKind::positions && trajectory.holds_positions) {
    throw InputError(
        Message("{} holds the positions of a simulation, so <increments> and <lon-lat> don't apply. Drop "
                "that option.",
                trajectory.name));
  }
  return TrajectoryReader(trajectory, request).run();
}

}  // namespace monorun
