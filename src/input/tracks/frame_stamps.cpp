#include "input/tracks/frame_stamps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"

namespace monorun {
namespace {

using ClockKind = FrameClock::Kind;

bool declines_stamps(const Request& request) {
  return lower_case(trim(request.time_column.value_or(""))) == "none";
}

// By its name; or else `time` and `step` stand for whatever the file calls them.
std::optional<std::size_t> asked_clock(const Trajectory& file, const Request& request) {
  if (!request.time_column || declines_stamps(request)) return std::nullopt;
  std::string wanted(trim(*request.time_column));
  if (wanted.starts_with("name=")) wanted.erase(0, wanted.find('=') + 1);
  if (wanted.starts_with('/')) wanted.erase(0, 1);
  const ClockKind kind = clock_named(wanted).kind;
  const std::array<std::function<bool(const FrameClock&)>, 3> tests{
      [&](const FrameClock& clock) { return clock.name == wanted; },
      [&](const FrameClock& clock) {
        return lower_case("/" + clock.name).ends_with(lower_case("/" + wanted)) &&
               (kind != ClockKind::time || clock.name != "T");
      },
      [&](const FrameClock& clock) { return (wanted == "time" || wanted == "step") && clock.kind == kind; }};
  for (const auto& test : tests) {
    const auto found = std::ranges::find_if(file.clocks, test);
    if (found != file.clocks.end()) return static_cast<std::size_t>(found - file.clocks.begin());
  }
  std::vector<std::string> names;
  for (const FrameClock& clock : file.clocks) names.push_back(in_quotes(clock.name));
  if (names.size() > 20) names.resize(20), names.emplace_back("...");
  throw InputError(Message("<time-column>: the frames have no time stamps named {}. {}", in_quotes(wanted),
                           names.empty()
                               ? Message("They have none at all: drop the option, and give <dt>.")
                               : Message("Choose from: {}.", fmt::format("{}", fmt::join(names, ", ")))));
}

bool are_whole_stamps(const std::vector<double>& stamps) {
  return std::ranges::none_of(stamps, [](double stamp) { return std::abs(stamp - std::round(stamp)) > 0; });
}

class StampChooser {
 public:
  StampChooser(Trajectory& file, std::size_t frames, Findings& findings)
      : file_(file), frames_(frames), findings_(findings) {}

  FrameStamps asked_for(FrameClock& clock) {
    if (const auto fault = fault_of(clock))
      throw InputError(
          Message("<time-column>: {} {}. Choose another, or none.", in_quotes(clock.name), *fault));
    const bool counts = clock.kind < ClockKind::time && are_whole_stamps(clock.stamps);
    take(clock, counts);
    if (counts) take_first_of(ClockKind::time);
    out_.steps_were_asked_for = counts;
    return std::move(out_);
  }

  FrameStamps by_their_names() {
    take_first_of(ClockKind::time);
    take_first_of(ClockKind::steps);
    if (out_.steps.empty()) take_first_of(ClockKind::frames);
    if (!out_.times.empty()) return std::move(out_);
    if (out_.steps.empty()) findings_.insert(findings_.end(), passed_over_.begin(), passed_over_.end());
    if (const FrameClock* clock = uneven_riser()) {
      doubt(findings_, "stamps_not_used",
            "{} rises from frame to frame in uneven steps, as a time would, and is not used. If it is the "
            "time, add <time-column={}>; if the frames are evenly spaced, add <time-column={}>.",
            in_quotes(clock->name), clock->name, out_.name_of_steps);
    }
    return std::move(out_);
  }

  // Numbers whose name makes no clock of them, but which would show lost frames if they were one.
  const FrameClock* uneven_riser() {
    for (FrameClock& clock : file_.clocks) {
      if (clock.kind != ClockKind::other || fault_of(clock)) continue;
      std::vector<double> steps;
      for (std::size_t n = 1; n < frames_; ++n) {
        const double count = out_.steps.empty() ? 1 : out_.steps[n] - out_.steps[n - 1];
        if (const double step = (clock.stamps[n] - clock.stamps[n - 1]) / count; std::isfinite(step))
          steps.push_back(step);
      }
      if (!steps.empty() && std::ranges::min(steps) > 0 &&
          std::ranges::max(steps) > 1.5 * std::ranges::min(steps))
        return &clock;
    }
    return nullptr;
  }

 private:
  static bool never_changes(const FrameClock& clock) {
    return std::ranges::count(clock.stamps, clock.stamps.front()) == std::ssize(clock.stamps);
  }

  std::optional<std::string> fault_of(FrameClock& clock) const {
    if (clock.read) std::exchange(clock.read, nullptr)(clock);
    if (clock.stamps.empty()) return "is no series of numbers";
    if (clock.stamps.size() != frames_)
      return fmt::format("has {} time stamps for {} frames", clock.stamps.size(), frames_);
    for (double& stamp : clock.stamps) stamp = std::abs(stamp) < 1e300 ? stamp : missing;
    const auto lacking = std::ranges::count_if(clock.stamps, [](double stamp) { return std::isnan(stamp); });
    if (2 * lacking >= std::ssize(clock.stamps)) return "has no time stamp for most frames";
    if (never_changes(clock)) return "is the same in every frame";
    return std::nullopt;
  }

  void take(FrameClock& clock, bool counts) {
    findings_.insert(findings_.end(), clock.findings.begin(), clock.findings.end());
    (counts ? out_.steps : out_.times) = std::move(clock.stamps);
    (counts ? out_.name_of_steps : out_.time_unit) = counts ? clock.name : clock.unit;
  }

  void take_first_of(ClockKind kind) {
    for (FrameClock& clock : file_.clocks) {
      if (clock.kind != kind) continue;
      const auto fault = fault_of(clock);
      if (!fault && (kind == ClockKind::time || are_whole_stamps(clock.stamps)))
        return take(clock, kind != ClockKind::time);
      pass_over(clock, fault);
    }
  }

  void pass_over(const FrameClock& clock, const std::optional<std::string>& fault) {
    if (!fault) {
      doubt(
          passed_over_, "stamps_not_used",
          "{} holds fractions, so it is no count of steps, and the frames are taken as evenly spaced. If it "
          "is the time, add <time-column={}>; if they are evenly spaced, add <time-column=none>.",
          in_quotes(clock.name), clock.name);
    } else if (clock.stamps.size() == frames_ && never_changes(clock)) {
      warn(passed_over_, "stamps_not_used", "{} {}, so the frames are taken as evenly spaced.",
           in_quotes(clock.name), *fault);
    } else {
      doubt(
          passed_over_, "stamps_not_used",
          "{} {}, so it is not used. Check that the first axis is the time; if the frames are evenly spaced, "
          "add <time-column=none>.",
          in_quotes(clock.name), *fault);
    }
  }

  Trajectory& file_;
  std::size_t frames_;
  Findings& findings_;
  Findings passed_over_;  // which matter only if no other clock places the frames
  FrameStamps out_;
};

}  // namespace

bool may_tell_spacing(const Trajectory& file, const Request& request) {
  return asked_clock(file, request) ||
         (!declines_stamps(request) &&
          std::ranges::count(file.clocks, ClockKind::time, &FrameClock::kind) > 0);
}

FrameStamps chosen_stamps(Trajectory& file, std::size_t frames, const Request& request, Findings& findings) {
  StampChooser chooser(file, frames, findings);
  if (const auto asked = asked_clock(file, request)) return chooser.asked_for(file.clocks[*asked]);
  if (!declines_stamps(request)) return chooser.by_their_names();
  if (std::ranges::count(file.clocks, ClockKind::other, &FrameClock::kind) == std::ssize(file.clocks) &&
      chooser.uneven_riser() == nullptr)
    warn(findings, "option_not_used", "<time-column=none> has no effect, as the frames have no time stamps.");
  return {};
}

}  // namespace monorun
