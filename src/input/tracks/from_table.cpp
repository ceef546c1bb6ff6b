#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/columns/choose.hpp"
#include "input/columns/first_values.hpp"
#include "input/grid/empty_rows.hpp"
#include "input/grid/spacing.hpp"
#include "input/grid/split.hpp"
#include "input/grid/stamps.hpp"
#include "input/grid/trading_days.hpp"
#include "input/table/units.hpp"
#include "input/tracks/layout.hpp"
#include "input/tracks/recording.hpp"
#include "input/tracks/transform.hpp"
#include "input/tracks/unwrap.hpp"

namespace monorun {
namespace {

// Whether the values go on diffusing through the gaps, at half their usual pace at least.
bool moves_through_gaps(const Rows& rows, const Grouping& grouping, const Frames& frames) {
  Steps usual;
  Steps across;
  for (std::size_t n = 1; n < grouping.rows.size(); ++n)
    (frames.of_row[n] == frames.of_row[n - 1] + 1 ? usual : across)
        .add(rows, grouping.rows[n - 1], grouping.rows[n]);
  return 2 * across.mean() > usual.mean() * (1 + frames.absent / across.count());
}

class TableReader {
 public:
  TableReader(Table& table, const Request& request)
      : table_(table), request_(request), roles_(assign_roles(table, request)), findings_(table.findings) {}

  Recording run() {
    read_rows();
    check_sizes(rows_, table_.name);
    for (std::size_t c = 0; request_.log && c < rows_.values.size(); ++c)
      take_logarithms(rows_.values[c].edit(), table_.name, rows_.lines);
    TrackLayout layout;
    try {
      layout = place_rows();
    } catch (const InputError& error) {
      throw InputError(
          Message("{}{}: {}", table_.name, roles_.clock ? ", time " + clock_name() : "", error.message()));
    }
    if (layout.pieces.size() == 1 && layout.values.size() == 1) {
      take_series(layout);
    } else {
      take_tracks(layout);
    }
    out_.pool.circles = circles_;
    out_.read.findings = findings_;
    return std::move(out_);
  }

 private:
  void take_series(TrackLayout& layout) {
    SeriesValues& values = layout.values[0];
    Outline outline = outline_of(values.view());
    describe(layout, outline.counted);
    unwrap_all(layout);
    if (circles_[0].period != 0) outline = outline_of(values.view());
    warn_of_jumps(values.view(), outline, findings_);
    out_.pool = pool_of_series(std::move(values), std::move(layout.omissions), outline.extremes,
                               std::move(outline.gaps));
    out_.pool.may_be_wrapped = is_unwrapping_unsure_;
  }

  void take_tracks(TrackLayout& layout) {
    describe(layout, count_samples(layout));
    unwrap_all(layout);
    out_.pool = pool_in_memory(std::move(layout.pieces), owned(std::move(layout.values)));
    out_.pool.may_be_wrapped = warn_of_wraps(out_.pool, findings_) || is_unwrapping_unsure_;
  }

  [[nodiscard]] std::string clock_name() const {
    return "column " + describe_column(table_, roles_.clock.value_or(Role()).column);
  }

  // A clock that was not asked for, and is not needed for the spacing, may turn out to be none.
  [[nodiscard]] bool is_clock_optional() const {
    return roles_.clock && (roles_.clock->basis == RoleBasis::guess ||
                            (roles_.clock->basis == RoleBasis::name && request_.dt && !roles_.clock_counts));
  }

  void give_up_clock(const Message& reason) {
    warn(findings_, "time_not_used",
         "The rows are taken as evenly spaced, so A is wrong if any are lost. The time in {} is not used: {}",
         clock_name(), reason.first_sentence());
    roles_.clock.reset();
    roles_.clock_counts = false;
    rows_.times.clear();
  }

  void read_rows() {
    Selection selection{roles_.values};
    if (roles_.clock) selection.time = roles_.time.value_or(roles_.clock->column);
    if (roles_.clock && roles_.time) selection.values.push_back(roles_.clock->column);
    if (roles_.label) selection.label = roles_.label->column;
    selection.is_time_optional = is_clock_optional();
    rows_ = table_.read(selection);
    rows_.labels.finish(roles_.label && roles_.label->basis <= RoleBasis::name);
    if (!selection.time) return;
    const Column& column = table_.columns[*selection.time];
    if (is_named_date(column) && !roles_.clock_counts) take_as_dates(rows_, findings_);
    out_.time_unit =
        rows_.times_in_seconds
            ? "s"
            : (seconds_in(column.unit) || column.unit == "yr" || column.unit == "month" ? column.unit : "");
    out_.dt_source = Message("column {}{}", describe_column(table_, *selection.time),
                             rows_.times_in_seconds ? ", in seconds" : "");
    if (roles_.time) {
      true_times_ = std::exchange(rows_.times, std::move(rows_.values.back().edit()));
      rows_.values.pop_back();
      rows_.times_in_seconds = false;
      rows_.first_stamp = 0;
    }
    if (!rows_.time_fault.empty()) return give_up_clock(Message("{}", rows_.time_fault));
    const auto unstamped = [&] {
      return std::ranges::count_if(rows_.times, [](double time) { return std::isnan(time); });
    };
    if (is_clock_optional() && 2 * unstamped() >= std::ssize(rows_.times))
      give_up_clock(Message("most rows have no stamp."));
  }

  TrackLayout place_rows() {
    const auto even = roles_.clock && true_times_.empty() ? even_spacing(rows_.times) : std::nullopt;
    if ((even || !roles_.clock) && is_one_series(rows_, roles_)) {
      settle_empty_rows(rows_, findings_);
      row_count_ = rows_.size();
      settle_spacing(even.value_or(1));
      return lay_out(std::move(rows_.values));
    }
    try {
      if (roles_.clock && !roles_.clock_counts) check_one_unit(rows_);
    } catch (const InputError& error) {
      if (!is_clock_optional()) throw;
      give_up_clock(error.message());
    }
    if (auto layout = place_plain_series()) return std::move(*layout);
    const std::string label = roles_.label ? describe_column(table_, roles_.label->column) : "";
    const auto [grouping, basis] = split_into_tracks(rows_, roles_, request_.turns_back, label, findings_);
    if (grouping.rows.empty()) throw InputError("no row has both a time and a track. Check those columns.");
    if (grouping.tracks() > 1) out_.track_basis = basis;
    const Frames frames = find_frames(grouping);
    row_count_ = grouping.rows.size() - std::ranges::count(frames.of_row, Frames::off_grid);
    out_.read.missing = frames.absent;
    settle_spacing(true_times_.empty() ? frames.step : step_of(true_times_, grouping, frames));
    return lay_out(rows_.values, grouping, frames, request_.k_max,
                   grouping.tracks() == 1 && rows_.values.size() == 1 && !request_.is_one_of_several);
  }

  // A long series with a few lost rows is common, and needs no copy.
  std::optional<TrackLayout> place_plain_series() {
    const std::vector<double>& t = rows_.times;
    const bool may_close = rows_.times_in_seconds;
    const auto is_odd = [&](double a, double b) {
      return !(b > a) || (may_close && b - a >= shortest_closure);
    };
    if (t.size() < 3 || roles_.clock_counts || rows_.values.size() > 1 || request_.is_one_of_several ||
        (is_clock_optional() && may_close) || std::ranges::adjacent_find(t, is_odd) != t.end() ||
        !is_one_series(rows_, roles_))
      return std::nullopt;
    Spacing spacing;
    try {
      spacing = find_spacing(t, rows_.values[0].view());
    } catch (const InputError&) {  // the general way knows what then
      return std::nullopt;
    }
    out_.read.missing = check_spacing_of(spacing, t, findings_);
    row_count_ = rows_.size();
    settle_spacing(spacing.dt);
    rows_.times = std::vector<double>();
    return lay_out(std::move(rows_.values[0].edit()), spacing.gaps, request_.k_max);
  }

  Frames find_frames(const Grouping& grouping) {
    if (!roles_.clock) return frames_in_turn(grouping);
    try {
      const auto are_at_once = [&](std::size_t a, std::size_t b) { return rows_.times[a] == rows_.times[b]; };
      if (roles_.clock_counts && grouping.tracks() == 1 &&
          std::ranges::adjacent_find(grouping.rows, are_at_once) != grouping.rows.end())
        throw InputError("its numbers repeat.");
      close_up_closed_days(rows_, grouping, findings_);
      Frames frames = frames_by_clock(rows_, grouping, roles_.clock_counts, findings_);
      close_up_closed_hours(rows_, grouping, frames, findings_);
      // Prices stand still overnight, and their users count the time in bars.
      const bool has_own_clock = is_clock_optional() && rows_.times_in_seconds &&
                                 std::abs(request_.dt.value_or(0) / frames.step - 1) > 0.01;
      if (!has_own_clock || grouping.tracks() > 1 || frames.absent == 0 ||
          moves_through_gaps(rows_, grouping, frames))
        return frames;
      give_up_clock(
          Message("the values hardly move over its gaps; name it with <time-column> to keep them."));
    } catch (const InputError& error) {
      if (!is_clock_optional()) throw;
      give_up_clock(error.message());
    }
    return frames_in_turn(grouping);
  }

  // `step` is the clock's, from one sample to the next.
  void settle_spacing(double step) {
    const bool clock_tells =
        roles_.clock && (!roles_.clock_counts || roles_.clock->basis == RoleBasis::asked || roles_.time);
    out_.dt = step;
    if (!request_.dt && clock_tells) return;
    if (request_.dt) {
      out_.dt = *request_.dt;
      out_.dt_source = Message("<dt>");
      if (!clock_tells || std::abs(out_.dt / step - 1) > 1e-3) out_.time_unit.clear();
    } else if (table_.spacing && (step == 1 || !table_.spacing->may_be_time_step)) {
      take_stated_spacing(*table_.spacing, out_, findings_);
    } else {
      throw InputError(
          Message("the rows are {} steps apart, so their spacing is not known. Give it with <dt>.", step));
    }
    if (roles_.clock)
      out_.dt_source = Message("{}, for a step of {:.9g} in {}", out_.dt_source, step, clock_name());
  }

  void describe(const TrackLayout& layout, const SampleCount& counted) {
    counted.check_enough(table_.name, request_.is_one_of_several ? 1 : 3);
    std::vector<std::string> described;
    out_.unit = request_.log ? "" : table_.columns[roles_.values[0]].unit;
    for (const std::size_t i : roles_.values) {
      const Column& column = table_.columns[i];
      described.push_back(describe_column(table_, i));
      out_.coordinates.push_back(column.name.empty() ? std::to_string(i + 1) : column.name);
      if (request_.log || column.unit.empty() || out_.unit.empty() || column.unit == out_.unit) continue;
      throw InputError(fmt::format(
          "{}: the coordinates have the units {} and {}. Convert them to one, or estimate them apart.",
          table_.name, in_quotes(out_.unit), in_quotes(column.unit)));
    }
    out_.tracks = layout.names;
    out_.read = {table_.name,
                 table_.format,
                 fmt::format("{}", fmt::join(described, ", ")),
                 counted.samples,
                 out_.read.missing + static_cast<double>(row_count_ - counted.samples),
                 counted.gaps};
  }

  void unwrap_all(TrackLayout& layout) {
    const std::vector<double> asked = periods_asked(request_, layout.values.size());
    for (std::size_t c = 0; c < layout.values.size(); ++c) {
      const double period = asked.empty() ? table_.columns[roles_.values[c]].period.value_or(0) : asked[c];
      circles_.push_back(circle_around(layout.values[c].view(), period));
      if (period == 0) continue;
      HalfSteps steps;
      std::size_t wraps = 0;
      for (std::span rest = layout.values[c].edit(); const Piece& piece : layout.pieces) {
        wraps += unwrap(rest.first(piece.length), period, steps);
        rest = rest.subspan(piece.length);
      }
      warn(findings_, "unwrapped", "{} was unwrapped {} time(s), with the period {:.6g}{}.",
           layout.values.size() == 1 ? "The series" : in_quotes(out_.coordinates[c]), wraps, period,
           asked.empty() ? " from the file's header" : "");
      is_unwrapping_unsure_ = steps.report(findings_) || is_unwrapping_unsure_;
    }
  }

  Table& table_;
  const Request& request_;
  Roles roles_;
  Findings& findings_;
  std::vector<Circle> circles_;
  Rows rows_;
  std::vector<double> true_times_;  // beside a clock that counts
  std::size_t row_count_ = 0;       // that have a place
  bool is_unwrapping_unsure_ = false;
  Recording out_;
};

}  // namespace

Recording read_table(Table& table, const Request& request) {
  if (request.types)
    throw InputError(
        Message("<types> is for LAMMPS dumps, XYZ and H5MD, and {} is a table. Drop it.", table.name));
  return TableReader(table, request).run();
}

}  // namespace monorun
