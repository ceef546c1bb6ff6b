#include "input/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "estimate/extremes.hpp"
#include "input/choose.hpp"
#include "input/timeline.hpp"
#include "input/transform.hpp"

namespace monorun {
namespace {

double count_missing(const std::vector<double>& values) {
  return static_cast<double>(std::ranges::count_if(values, [](double value) { return std::isnan(value); }));
}

// Differences must stay finite.
// Returns the number of missing values.
double check_values(const Table& table, const std::vector<double>& values) {
  const Extremes extremes = extremes_of(values);
  if (std::max(-extremes.low, extremes.high) <= 1e300) return extremes.has_gaps ? count_missing(values) : 0;
  const auto found = std::ranges::find_if(values, [](double value) { return std::abs(value) > 1e300; });

  throw InputError(fmt::format("{}, data row {}: {} is too large to be a measurement. Mend it, or write NaN.",
                               table.name, found - values.begin() + 1, *found));
}

// Missing values at the ends are no gap, and are cut off. Returns how many were at the start.
std::size_t take_stock(std::initializer_list<std::vector<double>*> columns, Provenance& read) {
  const std::vector<double>& values = **columns.begin();
  const auto is_there = [](double value) { return !std::isnan(value); };
  read.samples = values.size() - (read.missing == 0 ? 0 : static_cast<std::size_t>(count_missing(values)));
  if (read.samples < 3)
    throw InputError(
        fmt::format("{} has only {} usable value(s). At least 3 are needed, and thousands for an answer.",
                    read.file, read.samples));
  const auto first = std::ranges::find_if(values, is_there) - values.begin();
  const auto end = values.rend() - std::find_if(values.rbegin(), values.rend(), is_there);
  for (std::vector<double>* column : columns) {
    column->resize(static_cast<std::size_t>(end));
    column->erase(column->begin(), column->begin() + first);
  }
  for (std::size_t n = 1; read.samples < values.size() && n < values.size(); ++n)
    read.gaps += is_there(values[n - 1]) && !is_there(values[n]) ? 1 : 0;
  return static_cast<std::size_t>(first);
}

Selection select(Table& table, const SeriesRequest& request) {
  if (request.dt && request.time_column)
    throw InputError("--dt and --time-column both give the spacing. Keep one.");
  auto time = request.time_column ? find_column(table, *request.time_column, "--time-column")
                                  : find_time_column(table);
  const std::size_t column = request.column ? find_column(table, *request.column, "--column")
                                            : only_value_columns(table, 1, time, "--column")[0];
  check_holds_numbers(table, column, "--column");
  if (time == column) time.reset();
  if (time && request.dt) {
    table.notes.push_back(
        fmt::format("With --dt the rows are taken as evenly spaced, and column {} is not checked for gaps.",
                    describe_column(table, *time)));
    time.reset();
  }
  if (!request.dt && (!time || table.columns[*time].kind == ColumnKind::text)) {
    throw InputError(
        fmt::format("{}: the spacing of the samples is not known. Give it with --dt, or name a column of "
                    "times with --time-column. {}",
                    table.name, list_columns(table)));
  }
  return {{column}, time};
}

std::vector<std::size_t> select_pair(const Table& table, const std::optional<std::string>& columns) {
  if (columns) {
    const auto names = split(*columns, ',');
    if (names.size() != 2)
      throw InputError(fmt::format("--columns: {} is not a pair. Write it as X,Y. {}", in_quotes(*columns),
                                   list_columns(table)));
    std::vector pair{find_column(table, names[0], "--columns"), find_column(table, names[1], "--columns")};
    if (pair[0] == pair[1]) throw InputError("--columns names one column twice. Give the two coordinates.");
    return pair;
  }
  try {
    return {find_column(table, "x", ""), find_column(table, "y", "")};
  } catch (const InputError&) {
    return only_value_columns(table, 2, std::nullopt, "--columns X,Y");
  }
}

}  // namespace

Series read_series(Table& table, const SeriesRequest& request) {
  const Selection selection = select(table, request);
  Rows rows = table.read(selection);
  const std::size_t column = selection.values[0];
  Series series{std::move(rows.values[0]),
                request.dt.value_or(0),
                "--dt",
                {table.name, table.format, describe_column(table, column), 0, 0, 0, table.notes}};
  series.read.missing = check_values(table, series.values);
  if (request.log) take_logarithms(series.values, table.name);

  if (selection.time) {
    const std::string source = fmt::format("column {}", describe_column(table, *selection.time));
    series.dt_source = source + (rows.times_in_seconds ? ", in seconds" : "");
    try {
      series.dt = place_on_grid(std::move(rows.times), series.values, request.k_max, series.read.notes,
                                series.read.missing, series.omissions);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, time {}: {}", table.name, source, error.what()));
    }
  }
  const std::size_t cut = take_stock({&series.values}, series.read);
  for (Omission& omission : series.omissions) omission.place -= std::min(omission.place, cut);
  if (const auto period = request.period ? request.period : table.columns[column].period) {
    const std::size_t wraps = unwrap(series.values, *period);
    series.read.notes.push_back(fmt::format("The series was unwrapped {} time(s), with the period {:.6g}{}.",
                                            wraps, *period, request.period ? "" : " from the file's header"));
  }
  if (const auto warning = warning_about_jumps(series.values)) series.read.notes.push_back(*warning);
  return series;
}

Points read_points(Table& table, const std::optional<std::string>& columns) {
  const std::vector<std::size_t> pair = select_pair(table, columns);
  for (const std::size_t column : pair) check_holds_numbers(table, column, "--columns");
  Rows rows = table.read({pair, std::nullopt});
  Points points{std::move(rows.values[0]),
                std::move(rows.values[1]),
                {table.name, table.format,
                 fmt::format("{} and {}", describe_column(table, pair[0]), describe_column(table, pair[1])),
                 0, 0, 0, table.notes}};
  check_values(table, points.x);
  check_values(table, points.y);
  for (std::size_t n = 0; n < points.x.size(); ++n) {
    if (std::isnan(points.x[n] + points.y[n])) points.x[n] = points.y[n] = missing;
  }
  points.read.missing = count_missing(points.x);
  take_stock({&points.x, &points.y}, points.read);
  return points;
}

}  // namespace monorun
