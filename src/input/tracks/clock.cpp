#include "input/tracks/clock.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/grid/stamps.hpp"
#include "input/grid/trading_days.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

// Whether the values go on diffusing through the longer steps, at half their usual pace at least.
bool moves_through_gaps(const Rows& rows, const Grouping& grouping, double step) {
  Steps usual;
  Steps across;
  double length = 0;
  grouping.for_each_step([&](std::size_t from, std::size_t to) {
    const double steps = (rows.times[to] - rows.times[from]) / step;
    (steps < 1.5 ? usual : across).add(rows, from, to);
    length += steps < 1.5 ? 0 : steps;
  });
  return across.count() == 0 || 2 * across.mean() > usual.mean() * length / across.count();
}

std::optional<double> ratio_of_units(std::string_view one, std::string_view other) {
  const auto above = seconds_in(one);
  const auto below = seconds_in(other);
  return above && below ? std::optional(static_cast<double>(*above / *below)) : std::nullopt;
}

std::string with_time_unit(double time, std::string_view unit) {
  return fmt::format("{:.9g}{}{}", time, unit.empty() ? "" : " ", unit);
}

bool is_ratio_of_units(double ratio) {
  const auto is_between = [&](double one, double other) { return std::abs(ratio * one / other - 1) < 0.01; };
  constexpr std::array units{1e-15, 1e-12, 1e-9,   1e-6,          1e-3,
                             1.0,   60.0,  3600.0, seconds_a_day, 365.25 * seconds_a_day};
  return std::ranges::any_of(units, [&](double one) {
    return std::ranges::any_of(units, [&](double other) { return is_between(one, other); });
  });
}

}  // namespace

Clock::Clock(std::optional<Stamps> stamps, Rows& rows, const Request& request, Findings& findings)
    : stamps_(std::move(stamps)), rows_(rows), request_(request), findings_(findings), dt_(request.dt) {
  if (!stamps_) return;
  const auto is_unstamped = [](double time) { return std::isnan(time); };
  if (stamps_->times_beside.empty()) even_step_ = even_spacing(rows.times);
  if (!rows.time_fault.empty()) {
    give_up(Message("{}", rows.time_fault), true);
  } else if (even_step_) {
    return;
  } else if (stamps_->is_optional &&
             2 * std::ranges::count_if(rows.times, is_unstamped) >= std::ssize(rows.times)) {
    give_up(Message("most rows have no time stamp."), true);
  } else if (const auto change = stamps_->counts ? std::nullopt : change_of_unit(rows)) {
    give_up(*change, true);
  }
}

void Clock::give_up(const Message& reason, bool may_move_A) {
  if (!stamps_) return;
  if (!stamps_->is_optional) throw InputError(reason);
  const Message text(
      "The rows are taken as evenly spaced, so A is wrong if any are lost. The time in {} is not used: {}",
      stamps_->name, reason.first_sentence());
  if (may_move_A && !stamps_->is_guessed) {
    doubt(
        findings_, "time_not_used",
        "{} If the rows are evenly spaced, add <time-column=none>. If the time stamps are right, drop <dt>.",
        text);
  } else {
    warn(findings_, "time_not_used", "{}", text);
  }
  stamps_.reset();
  even_step_.reset();
  rows_.times.clear();
}

std::optional<Spacing> Clock::grid_as_rows_stand(bool may_have_gaps) const {
  if (!stamps_ || even_step_) return Spacing{even_step_.value_or(1), {}};
  const std::vector<double>& t = rows_.times;
  const bool may_close = rows_.times_in_seconds;
  const auto is_odd = [&](double a, double b) {
    return !(b > a) || (may_close && b - a >= shortest_closure);
  };
  if (!may_have_gaps || t.size() < 3 || stamps_->counts || (stamps_->is_optional && may_close) ||
      std::ranges::adjacent_find(t, is_odd) != t.end())
    return std::nullopt;
  const std::optional<Spacing> spacing = find_spacing(t, rows_.values[0].view());
  return spacing && !is_mostly_gaps(measured_gaps(*spacing, t), std::array{std::size_t{0}}, t.size())
             ? spacing
             : std::nullopt;
}

double Clock::accept(const Spacing& spacing) {
  step_ = spacing.dt;
  if (stamps_ && !stamps_->counts) time_step_ = step_;
  const double absent = check_spacing_of(spacing, rows_.times, findings_);
  rows_.times = std::vector<double>();
  return absent;
}

std::optional<Message> Clock::fault_in(const Grouping& grouping) const {
  bool moves = false;
  bool repeats = false;
  grouping.for_each_step([&](std::size_t from, std::size_t to) {
    (rows_.times[to] == rows_.times[from] ? repeats : moves) = true;
  });
  if (grouping.tracks() > 1) {
    if (moves) return std::nullopt;
    return Message(
        "no track has two rows at different times. Check the columns of the time and of the tracks.");
  }
  if (grouping.rows.size() < 3)
    return Message("it has fewer than 3 time stamps. Choose another <time-column>.");
  if (!moves) return Message("its time stamps are all the same. Choose another <time-column>.");
  if (repeats && stamps_ && stamps_->counts) return Message("its numbers repeat.");
  return std::nullopt;
}

Frames Clock::frames_by_stamps(const Grouping& grouping) const {
  const std::size_t particles = stamps_ ? stamps_->particles : 0;
  if (std::optional<Frames> frames = frames_on_grid(rows_, grouping, stamps_ && stamps_->counts)) {
    close_up_closed_hours(rows_, grouping, *frames);
    if (!is_mostly_gaps(*frames, grouping, std::max<std::size_t>(1, particles))) return std::move(*frames);
  }
  // A trajectory's rows hold only its first particle, and a lost increment must stay a gap.
  return frames_at_own_times(rows_, grouping, particles > 0 || request_.is_summed());
}

Frames Clock::place(const Grouping& grouping) {
  if (const auto fault = stamps_ ? fault_in(grouping) : std::nullopt) give_up(*fault, grouping.tracks() > 1);
  if (!stamps_) return frames_in_turn(grouping);
  close_up_closed_days(rows_, grouping, findings_);
  Frames frames = frames_by_stamps(grouping);
  heed_times_beside(grouping, frames);
  give_up_if_contradicted(grouping, frames);
  if (!stamps_) return frames_in_turn(grouping);
  if (request_.values == ValueKind::increments) carry_increments(grouping, frames);
  findings_.insert(findings_.end(), frames.findings.begin(), frames.findings.end());
  step_ = frames.step;
  if (!frames.is_even()) choose_uneven_step(grouping);
  if (!stamps_->counts) time_step_ = step_;
  return frames;
}

// A row that has no frame of its own still moved the sum.
void Clock::carry_increments(const Grouping& grouping, Frames& frames) {
  std::size_t carried = 0;
  for (std::size_t i = 0; i < grouping.tracks(); ++i) {
    const std::span track = grouping.track(i);
    for (std::size_t n = 0; n + 1 < track.size(); ++n) {
      if (frames.of_row[grouping.starts[i] + n] != Frames::off_grid) continue;
      for (SeriesValues& x : rows_.values) x.edit()[track[n + 1]] += x[track[n]];
      ++carried;
    }
  }
  if (carried == 0) return;
  if (stamps_ && stamps_->particles > 0)
    throw InputError(
        Message("some frames lie between the others, so <increments> would lose them. Sum them first."));
  std::erase_if(frames.findings, [](const Finding& finding) { return finding.code == "repeated_rows"; });
  warn(frames.findings, "increments_joined",
       "{} increment(s) have no time of their own, and were added to the next.", carried);
}

// A count places the rows exactly, where printed times may be rounded. But it must keep pace with them.
void Clock::heed_times_beside(const Grouping& grouping, Frames& frames) {
  if (!stamps_ || stamps_->times_beside.empty()) return;
  std::vector<double>& times = stamps_->times_beside;
  bool rise = true;
  grouping.for_each_step([&](std::size_t from, std::size_t to) { rise = rise && times[to] >= times[from]; });
  const bool keeps_pace = !rise || rise_in_proportion(times, rows_, grouping);
  if (keeps_pace && frames.is_even()) time_step_ = step_of(times, grouping, frames);
  if (time_step_ || (dt_ && keeps_pace)) return;
  if (!rise || time_steps(times, grouping).share_at_once == 1)
    throw InputError(
        Message("the times don't rise with the frames. Give the time between frames with <dt>."));
  if (!keeps_pace) {
    warn(findings_, "stamps_not_used",
         "The times don't rise in proportion to {}, so only the times are used.", stamps_->name);
  }
  rows_.times = std::exchange(times, {});
  stamps_->name = stamps_->time_name;
  stamps_->counts = false;
  frames = frames_by_stamps(grouping);
}

// With the spacing given, stamps that nobody asked for count unless the values speak against them.
void Clock::give_up_if_contradicted(const Grouping& grouping, const Frames& frames) {
  if (!stamps_ || !stamps_->is_optional) return;
  double step = frames.step;
  if (!frames.is_even()) {
    const TimeSteps steps = time_steps(rows_.times, grouping);
    const bool is_plain = !stamps_->is_guessed && steps.are_mostly_alike && steps.share_at_once < 0.1;
    if (!is_plain && !values_follow(rows_.times, rows_, grouping))
      return give_up(Message("it is uneven, and the values move no further in its longer steps."), true);
    if (!steps.are_mostly_alike) return;
    step = steps.median;
  }
  // Prices stand still overnight, and their users count the time in bars.
  const bool has_own_unit = rows_.times_in_seconds && std::abs(dt_.value_or(0) / step - 1) > 0.01;
  if (has_own_unit && grouping.tracks() == 1 && (frames.absent > 0 || !frames.is_even()) &&
      !moves_through_gaps(rows_, grouping, step))
    give_up(Message("the values hardly move over its gaps; name it with <time-column> to keep them."), false);
}

// What dt can stand for where the steps differ: the step that most take, or else one count.
void Clock::choose_uneven_step(const Grouping& grouping) {
  if (!stamps_) return;
  const TimeSteps steps = time_steps(rows_.times, grouping);
  step_ = steps.are_mostly_alike ? steps.median : 1;
  if (!dt_) return;
  if (stamps_->counts) {
    if (steps.are_mostly_alike || steps.shortest == 1 || stamps_->is_asked) return;
    return doubt(findings_, "dt_for_one_step",
                 "The frames are unevenly spaced, at least {:.9g} steps apart, and <dt> is taken as the time "
                 "of one step. If that is what it is, name the steps with <time-column> to confirm it.",
                 steps.shortest);
  }
  const double asked = *dt_ * ratio_of_units(request_.dt_unit, stamps_->time_unit).value_or(1);
  const auto is_asked = [&](double step) { return std::abs(asked / step - 1) < 0.1; };
  if (steps.are_mostly_alike && !is_asked(steps.median)) return;
  if (std::ranges::none_of(std::array{steps.mean, steps.median, steps.shortest}, is_asked)) {
    throw InputError(
        Message("the time stamps are uneven, with a mean step of {0:.6g}, so <dt={1}> contradicts them. Drop "
                "it to use the stamps, or give their mean step with its unit, as in <dt={0:.6g}ms>. Only if "
                "they are wrong, and the rows are evenly spaced, add <time-column=none>.",
                steps.mean, *dt_));
  }
  if (!seconds_in(stamps_->time_unit) && seconds_in(request_.dt_unit)) {
    stamps_->time_unit = request_.dt_unit;
  } else {
    warn(findings_, "option_not_used", "<dt> has no effect, as the uneven time stamps of {} give the times.",
         stamps_->name);
  }
  dt_.reset();
}

// Another unit of time is no contradiction.
bool Clock::dt_agrees_with(double step, std::string_view unit) const {
  const double ratio = dt_.value_or(step) / step;
  const auto units = ratio_of_units(request_.dt_unit, unit);
  return units ? std::abs(ratio * *units - 1) < 0.01 : is_ratio_of_units(ratio);
}

void Clock::hold_dt_against_stated(const StatedSpacing& stated) const {
  if (!dt_ || time_step_ || dt_agrees_with(stated.dt, stated.unit)) return;
  const Message text("The spacing is that of <dt>, {}, though the file's {} gives {}.",
                     with_time_unit(*dt_, request_.dt_unit), in_quotes(stated.key),
                     with_time_unit(stated.dt, stated.unit));
  // A simulation may have written every so many steps.
  const double steps = *dt_ * ratio_of_units(request_.dt_unit, stated.unit).value_or(1) / stated.dt;
  const bool is_stride =
      stated.may_be_time_step && steps > 1.5 && std::abs(steps / std::round(steps) - 1) < 1e-6;
  if (is_stride || request_.time_column) return warn(findings_, "dt_contradicted", "{}", text);
  doubt(findings_, "dt_contradicted",
        "{} Drop <dt> to use that. If <dt> is right, add <time-column={}> to confirm it.", text,
        stamps_ ? stamps_->word : "none");
}

// Any spacing may stand beside dates, or beside whole numbers that only count.
void Clock::hold_dt_against_stamps() const {
  if (!stamps_ || !dt_ || !time_step_ || stamps_->is_asked) return;
  if (dt_agrees_with(*time_step_, stamps_->time_unit)) return;
  const auto own_unit = seconds_in(stamps_->time_unit);
  // A simulation's time beside its steps is no second count.
  const bool may_count = !own_unit && *time_step_ == std::round(*time_step_) &&
                         !(stamps_->particles > 0 && (*time_step_ != 1 || step_ != 1));
  if (may_count && *time_step_ == 1) return;
  const Message text("The spacing is that of <dt>, {}, though a step takes {} in {}.",
                     with_time_unit(*dt_, request_.dt_unit), with_time_unit(*time_step_, stamps_->time_unit),
                     stamps_->time_name);
  const bool is_free = rows_.times_in_seconds ? request_.dt_unit.empty() : may_count;
  if (is_free) return warn(findings_, "dt_contradicted", "{}", text);
  doubt(findings_, "dt_contradicted",
        "{} Drop <dt> to use those times. If <dt> is right, name them with <time-column> to confirm it.",
        text);
}

// Whoever kept every second frame may still give the camera's time.
void Clock::warn_of_skipped_frames() const {
  if (!stamps_ || !stamps_->counts || stamps_->is_asked || stamps_->particles > 0 || step_ == 1 ||
      lower_case(stamps_->word).find("frame") == std::string::npos)
    return;
  warn(findings_, "dt_for_several_frames",
       "The rows are {0:.9g} frames apart, and <dt> is taken as the time from row to row. If it is that of "
       "one frame, give {0:.9g} times as much.",
       step_);
}

void Clock::tell_time(const std::optional<StatedSpacing>& stated, std::vector<double> times,
                      Recording& out) const {
  const bool tells = time_step_ || (stamps_ && stamps_->is_asked);
  out.dt = time_step_.value_or(step_);
  if (tells && stamps_) {
    out.dt_source = Message("{}{}", stamps_->time_name,
                            rows_.times_in_seconds && !request_.report_in ? ", in seconds" : "");
    out.time_unit = stamps_->time_unit;
  }
  if (dt_) {
    hold_dt_against_stamps();
    warn_of_skipped_frames();
    if (stated) hold_dt_against_stated(*stated);
    if (!request_.dt_unit.empty() || std::abs(*dt_ / out.dt - 1) > 1e-3) out.time_unit = request_.dt_unit;
    out.dt = *dt_;
    out.dt_source = Message("<dt>");
  } else if (!tells && stated && (step_ == 1 || !stated->may_be_time_step)) {
    take_stated_spacing(*stated, out, findings_);
  } else if (!tells) {
    throw InputError(
        Message("the rows are {} steps apart, so their spacing is not known. Give it with <dt>.", step_));
  }
  if (stamps_ && (dt_ || !tells))
    out.dt_source = Message("{}, for a step of {:.9g} in {}", out.dt_source, step_, stamps_->name);
  if (!times.empty()) out.dt *= set_times(out.pool, std::move(times)) / step_;
}

}  // namespace monorun
