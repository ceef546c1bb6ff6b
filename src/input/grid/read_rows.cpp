#include "input/grid/read_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "base/moments.hpp"
#include "base/text.hpp"
#include "input/columns/choose.hpp"
#include "input/columns/clocks.hpp"
#include "input/columns/first_values.hpp"
#include "input/columns/ids.hpp"
#include "input/grid/other_clocks.hpp"
#include "input/grid/split.hpp"

namespace monorun {
namespace {

std::vector<double> take_last_values(Rows& rows) {
  std::vector<double> values = std::move(rows.values.back().edit());
  rows.values.pop_back();
  return values;
}

// Each row's id from the label and from the last columns of values, as in 2/17.
void join_ids(const Roles& roles, std::size_t label, Rows& rows) {
  std::vector<std::vector<double>> numbers(roles.joined_ids.size());  // empty for the label
  for (std::size_t i = numbers.size(); i-- > 0;) {
    if (roles.joined_ids[i] != label) numbers[i] = take_last_values(rows);
  }
  Labels joined;
  std::string id;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::uint32_t own = rows.labels.of_row[row];
    bool is_whole = own != Labels::none;
    id.clear();
    for (std::size_t i = 0; is_whole && i < numbers.size(); ++i) {
      const bool is_unlinked = i + 1 == numbers.size() && !numbers[i].empty() && numbers[i][row] == -1;
      is_whole = numbers[i].empty() || !(std::isnan(numbers[i][row]) || is_unlinked);
      id += i == 0 ? "" : "/";
      id += numbers[i].empty() ? rows.labels.names[own] : fmt::format("{}", numbers[i][row]);
    }
    joined.append(is_whole ? id : "");
  }
  joined.finish();
  rows.labels = std::move(joined);
}

// Whether the first rows show that no track has two values of the column.
bool follows_label(const Column& column, const Column& label) {
  std::map<double, double> of_track;
  for (std::size_t n = 0; n < std::min(column.first_values.size(), label.first_values.size()); ++n) {
    const double value = column.first_values[n];
    if (std::isnan(value + label.first_values[n])) continue;
    if (of_track.try_emplace(label.first_values[n], value).first->second != value) return false;
  }
  return !of_track.empty();
}

void name_unused_ids(Table& table, const Rows& rows, const Roles& roles, bool is_by_label) {
  const Column* label = roles.label ? &table.columns[roles.label->column] : nullptr;
  for (std::size_t i = 0; i < std::min(table.columns.size(), most_columns_with_roles); ++i) {
    const Column& column = table.columns[i];
    if (!is_named_group(column) || !holds_groups(column)) continue;
    const bool is_seen_whole = column.first_values.size() >= rows.size();
    if (is_by_label && label != nullptr) {
      // Python names an id of several columns after them.
      const bool is_part = std::ranges::count(split(label->name, '/'), column.name) > 0;
      if (!roles.is_free(i) || is_part || (is_seen_whole && follows_label(column, *label))) continue;
      warn(table.findings, "id_column_unused", "Column {} is not used. {}", describe_column(table, i),
           advice_on_repeated_ids(table, roles, i));
    } else if (&column == label ? rows.labels.names.size() > 1
                                : roles.is_free(i) && (!is_seen_whole || distinct_first_values(column) > 1)) {
      warn(table.findings, "id_column_unused",
           "Column {} is not used. If it holds the ids of tracks, add {}.", describe_column(table, i),
           Message::option("track-column", word_for_column(table, i)));
    }
  }
}

void name_unused_units(Table& table, const Rows& rows, const Roles& roles, bool is_by_label) {
  for (std::size_t i = 0; i < std::min(table.columns.size(), most_columns_with_roles); ++i) {
    const Column& column = table.columns[i];
    // One that was read in case it held ids is known to its end.
    const bool was_read = !is_by_label && roles.label && roles.label->column == i;
    if (column.kind != ColumnKind::text || !(roles.is_free(i) || was_read) || !is_named(column, "unit,units"))
      continue;
    if ((was_read ? rows.labels.names.size() : distinct_first_values(column)) > 1) {
      doubt(table.findings, "unit_column_unused",
            "Column {} names several units, and is not used. Convert the values to one unit, and remove it.",
            describe_column(table, i));
    } else {
      warn(table.findings, "unit_column_unused",
           "Column {} is not used. If all its rows name one unit, A and D are in that.",
           describe_column(table, i));
    }
  }
}

// The time from row to row, in a table that has no time itself.
void name_unused_intervals(Table& table, const Rows& rows, const Roles& roles) {
  if (roles.time || (roles.clock && !roles.clock_counts)) return;
  const auto has_gap = [](double earlier, double later) { return later - earlier > 1; };
  for (std::size_t i = 0; i < std::min(table.columns.size(), most_columns_with_roles); ++i) {
    const Column& column = table.columns[i];
    if (!roles.is_free(i) || column.kind != ColumnKind::number ||
        !is_named(column, "dt,deltat,interval,timeinterval"))
      continue;
    Extent intervals;
    for (const double value : column.first_values) intervals.add(value > 0 ? value : missing);
    // Lost frames would explain them.
    if (intervals.high > 1.5 * intervals.low &&
        std::ranges::adjacent_find(rows.times, has_gap) == rows.times.end()) {
      doubt(table.findings, "time_column_unused",
            "Column {} holds uneven intervals, and is not used. Put their running sum into a column named "
            "time, or remove it.",
            describe_column(table, i));
    } else {
      warn(table.findings, "time_column_unused", "Column {} is not used.", describe_column(table, i));
    }
  }
}

// A reader takes one column as stamps, which may be dates, and forgives a damaged cell there. So a clock of
// plain numbers is read as values where that leaves the place to another clock.
bool clock_gives_way(const Table& table, const Roles& roles) {
  if (!roles.clock || roles.time || roles.other_clocks.empty() || roles.clock->basis == RoleBasis::asked)
    return false;
  const Column& clock = table.columns[roles.clock->column];
  const Column& other = table.columns[roles.other_clocks[0]];
  const bool is_plain = clock.kind == ColumnKind::number && !clock.is_time && !clock.first_values.empty() &&
                        std::abs(clock.first_values[0]) < 1e8;
  return is_plain && (holds_dates(other) || (other.kind == ColumnKind::number && roles.clock_counts));
}

// Moves the stamps to the other clock, and the last column of values into their place.
void restore_clock(Rows& rows, OtherClock& other) {
  other.is_in_seconds = std::exchange(rows.times_in_seconds, false);
  other.first_stamp = rows.first_stamp;
  other.times = std::exchange(rows.times, take_last_values(rows));
  if (!std::exchange(rows.time_fault, "").empty()) other.times.clear();
  const auto first = std::ranges::find_if(rows.times, [](double time) { return !std::isnan(time); });
  rows.first_stamp = first == rows.times.end() ? 0 : *first;
  for (double& time : rows.times) time -= rows.first_stamp;
}

}  // namespace

Rows read_rows_by_role(Table& table, Selection selection, const Roles& roles, const Request& request) {
  const bool is_asked = roles.clock && roles.clock->basis == RoleBasis::asked;
  const bool gives_way = clock_gives_way(table, roles);
  std::vector<OtherClock> others;
  std::vector<std::size_t> as_values;  // of the others
  for (const std::size_t column : roles.other_clocks) {
    // Dates that have first values are stored as numbers, and are read as seconds.
    const Column& own = table.columns[column];
    const bool is_in_seconds = holds_dates(own) && !own.first_values.empty();
    if ((own.kind == ColumnKind::number || is_in_seconds) && !is_asked && !(gives_way && others.empty())) {
      as_values.push_back(others.size());
      selection.values.push_back(column);
      selection.optional_values.push_back(column);
    }
    others.push_back({.column = column, .is_in_seconds = is_in_seconds});
  }
  for (const std::size_t column : roles.joined_ids) {
    if (column != selection.label) selection.values.push_back(column);
  }
  if (gives_way && selection.time) {
    selection.values.push_back(*std::exchange(selection.time, others[0].column));
    selection.is_time_optional = true;
  }

  Rows rows = table.read(selection);

  if (gives_way) restore_clock(rows, others[0]);
  rows.labels.finish(roles.label && roles.label->basis <= RoleBasis::name);
  if (roles.label && !roles.joined_ids.empty()) join_ids(roles, roles.label->column, rows);
  for (std::size_t i = as_values.size(); i-- > 0;) others[as_values[i]].times = take_last_values(rows);

  // Frames that stand beside a time are the last column of values, and would pass for a coordinate.
  std::vector<double> frames = roles.time ? take_last_values(rows) : std::vector<double>();
  const bool is_by_label = uses_labels(rows, roles);
  for (OtherClock& other : others) {
    other.is_by_label = is_by_label;
    check_other_clock(table, rows, roles, request, std::move(other));
  }
  if (roles.allows_tracks) name_unused_ids(table, rows, roles, is_by_label);
  name_unused_units(table, rows, roles, is_by_label);
  name_unused_intervals(table, rows, roles);
  if (roles.time) rows.values.emplace_back(std::move(frames));
  return rows;
}

}  // namespace monorun
