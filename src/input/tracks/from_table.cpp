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
#include "input/columns/meanings.hpp"
#include "input/grid/empty_rows.hpp"
#include "input/grid/read_rows.hpp"
#include "input/grid/split.hpp"
#include "input/grid/stamps.hpp"
#include "input/grid/turn_backs.hpp"
#include "input/table/units.hpp"
#include "input/tracks/clock.hpp"
#include "input/tracks/layout.hpp"
#include "input/tracks/recording.hpp"
#include "input/tracks/transform.hpp"
#include "input/tracks/unwrap.hpp"

namespace monorun {
namespace {

class TableReader {
 public:
  TableReader(Table& table, const Request& request)
      : table_(table), request_(request), roles_(assign_roles(table, request)), findings_(table.findings) {}

  Recording run() {
    std::optional<Stamps> stamps = read_rows();
    check_sizes(rows_, table_.name);
    for (std::size_t c = 0; request_.log && c < rows_.values.size(); ++c)
      take_logarithms(rows_.values[c].edit(), table_.name, rows_.lines);
    const Message place("{}{}", table_.name, stamps ? ", time " + stamps->name : "");
    Clock clock = naming(place, [&] { return Clock(std::move(stamps), rows_, request_, findings_); });
    TrackLayout layout = naming(place, [&] { return place_rows(clock); });
    if (layout.pieces.size() == 1 && layout.values.size() == 1) {
      take_series(layout);
    } else {
      take_tracks(layout);
    }
    naming(place, [&] { clock.tell_time(table_.spacing, std::move(frames_.times), out_); });
    name_other_meanings();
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
    if (request_.values == ValueKind::positions)
      warn_of_jumps(values.view(), outline, frames_.is_even(), findings_);
    frames_.times = times_in_turn(layout.pieces, frames_);
    out_.pool = pool_of_series(std::move(values), std::move(layout.omissions), outline.extremes,
                               std::move(outline.gaps));
    out_.pool.may_be_wrapped = is_unwrapping_unsure_;
  }

  void take_tracks(TrackLayout& layout) {
    describe(layout, count_samples(layout));
    unwrap_all(layout);
    out_.pool = pool_in_memory(std::move(layout.pieces), owned(std::move(layout.values)));
    out_.pool.may_be_wrapped =
        (request_.values == ValueKind::positions && warn_of_wraps(out_.pool, findings_)) ||
        is_unwrapping_unsure_;
  }

  [[nodiscard]] std::optional<Stamps> stamps_by_role() const {
    if (!roles_.clock) return std::nullopt;
    const RoleBasis basis = roles_.clock->basis;
    return Stamps{.name = "column " + describe_column(table_, roles_.clock->column),
                  .word = word_for_column(table_, roles_.clock->column),
                  .counts = roles_.clock_counts,
                  .is_asked = basis == RoleBasis::asked,
                  .is_guessed = basis == RoleBasis::guess,
                  .is_optional = basis == RoleBasis::guess ||
                                 (basis == RoleBasis::name && request_.dt && !roles_.clock_counts)};
  }

  std::optional<Stamps> read_rows() {
    std::optional<Stamps> stamps = stamps_by_role();
    Selection selection{roles_.values};
    if (roles_.clock) selection.time = roles_.time.value_or(roles_.clock->column);
    if (roles_.clock && roles_.time) selection.values.push_back(roles_.clock->column);
    if (roles_.label) selection.label = roles_.label->column;
    selection.is_time_optional = stamps && stamps->is_optional;
    rows_ = read_rows_by_role(table_, selection, roles_, request_);
    if (!stamps || !selection.time) return std::nullopt;
    const Column& column = table_.columns[*selection.time];
    if (is_named_date(column) && !roles_.clock_counts) take_as_dates(rows_, findings_);
    stamps->time_name = "column " + describe_column(table_, *selection.time);
    if (seconds_in(column.unit) || column.unit == "yr" || column.unit == "month")
      stamps->time_unit = column.unit;
    if (rows_.times_in_seconds) stamps->time_unit = "s";
    if (roles_.time) {
      stamps->times_beside = std::exchange(rows_.times, std::move(rows_.values.back().edit()));
      rows_.values.pop_back();
      rows_.times_in_seconds = false;
      rows_.first_stamp = 0;
    }
    return stamps;
  }

  TrackLayout place_rows(Clock& clock) {
    const bool is_alone = rows_.values.size() == 1 && !request_.is_one_of_several;
    if (const auto grid = clock.grid_as_rows_stand(is_alone); grid && is_one_series(rows_, roles_)) {
      TimeFollower(rows_, false, request_.turns_back).report(findings_);
      settle_empty_rows(rows_, findings_);
      row_count_ = rows_.size();
      out_.read.missing = clock.accept(*grid);
      return grid->gaps.empty() ? lay_out(std::move(rows_.values))
                                : lay_out(std::move(rows_.values[0].edit()), grid->gaps, request_.k_max);
    }
    const std::string label = roles_.label ? describe_column(table_, roles_.label->column) : "";
    const auto [grouping, basis] = split_into_tracks(rows_, roles_, request_.turns_back, label, findings_);
    if (grouping.rows.empty()) throw InputError("no row has both a time and a track. Check those columns.");
    if (grouping.tracks() > 1) out_.track_basis = basis;
    frames_ = clock.place(grouping);
    row_count_ = grouping.rows.size() - std::ranges::count(frames_.of_row, Frames::off_grid);
    out_.read.missing = frames_.absent;
    TrackLayout layout =
        lay_out(rows_.values, grouping, frames_, request_.k_max, is_alone && grouping.tracks() == 1);
    frames_.of_row = std::vector<std::int64_t>();
    return layout;
  }

  [[nodiscard]] std::size_t count_values_that(bool (*test)(const Column&)) const {
    return std::ranges::count_if(roles_.values, [&](std::size_t i) { return test(table_.columns[i]); });
  }

  [[nodiscard]] bool are_degrees() const {
    return count_values_that(is_longitude) > 0 && count_values_that(is_latitude) > 0;
  }

  void name_other_meanings() {
    const auto is_msd = [&](std::size_t i) { return is_called_msd(table_.columns[i], table_.title); };
    if (request_.as_path && std::ranges::none_of(roles_.values, is_msd))
      warn(findings_, "option_not_used",
           "<as-path> has no effect, as no column is called a mean squared displacement.");
    out_.latitude_is_first = is_latitude(table_.columns[roles_.values.front()]) ||
                             is_longitude(table_.columns[roles_.values.back()]);
    if (request_.values != ValueKind::positions) return;
    out_.are_degrees = are_degrees();
    if (!out_.are_degrees && count_values_that(is_longitude) + count_values_that(is_latitude) > 0) {
      warn(findings_, "degrees_not_projected",
           "A is in degrees. For metres, give the longitude and the latitude as <columns>, and add "
           "<lon-lat>.");
    }
    // In a LAMMPS log, v_ marks a variable.
    if (count_values_that(is_velocity) == 0 || table_.format.starts_with("LAMMPS")) return;
    out_.looks_like_velocity = true;
    warn(findings_, "looks_like_velocity",
         "By their name or unit the values are a rate, and A is that of the rate itself. For the diffusion "
         "of its time integral, add <velocity>.");
  }

  void describe(const TrackLayout& layout, const SampleCount& counted) {
    counted.check_enough(table_.name, request_.is_one_of_several ? 1 : 3);
    std::vector<std::string> described;
    out_.unit = request_.log ? "" : table_.columns[roles_.values[0]].unit;
    for (const std::size_t i : roles_.values) {
      const Column& column = table_.columns[i];
      described.push_back(describe_column(table_, i));
      out_.coordinates.push_back(column.name.empty() ? std::to_string(i + 1) : column.name);
      if (request_.log || request_.values == ValueKind::lon_lat || column.unit.empty() || out_.unit.empty() ||
          column.unit == out_.unit)
        continue;
      if (are_degrees()) continue;
      throw InputError(fmt::format(
          "{}: the coordinates have the units {} and {}. Convert them to one, or estimate them separately.",
          table_.name, in_quotes(out_.unit), in_quotes(column.unit)));
    }
    if (are_degrees()) out_.unit = "deg";
    doubt_missing_units();
    out_.tracks = layout.names;
    out_.read = {table_.name,
                 table_.format,
                 fmt::format("{}", fmt::join(described, ", ")),
                 counted.samples,
                 out_.read.missing + static_cast<double>(row_count_ - counted.samples),
                 counted.gaps};
  }

  void doubt_missing_units() {
    const std::size_t bare = count_values_that([](const Column& column) { return column.unit.empty(); });
    if (bare == 0 || bare == roles_.values.size() || request_.log || are_degrees() || !request_.unit.empty())
      return;
    doubt(findings_, "unit_missing",
          "Only some of the coordinates have a unit. If all have the same, name it with <unit>. Otherwise "
          "estimate them separately.");
  }

  void unwrap_all(TrackLayout& layout) {
    const std::vector<double> asked = periods_asked(request_, layout.values.size());
    for (std::size_t c = 0; c < layout.values.size(); ++c) {
      const double period = asked.empty() ? table_.columns[roles_.values[c]].period.value_or(0) : asked[c];
      circles_.push_back(circle_around(layout.values[c].view(), period));
      if (period == 0 || request_.values != ValueKind::positions) continue;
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
  Frames frames_;
  std::size_t row_count_ = 0;  // that have a place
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
