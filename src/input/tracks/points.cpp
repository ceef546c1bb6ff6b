#include "input/tracks/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/columns/choose.hpp"
#include "input/columns/roles.hpp"
#include "input/grid/empty_rows.hpp"
#include "input/tracks/layout.hpp"
#include "input/tracks/transform.hpp"

namespace monorun {
namespace {

std::vector<std::size_t> select_pair(const Table& table, const std::optional<std::string>& columns,
                                     std::span<const std::size_t> taken) {
  if (columns) {
    if (split(*columns, ',').size() == 2) {
      std::vector pair = find_columns(table, *columns, "columns");
      if (pair.size() == 2) return pair;
    }
    throw InputError(Message("<columns>: {} is not a pair. Write it as X,Y. {}", in_quotes(*columns),
                             list_columns(table)));
  }
  try {
    return {find_column(table, "x", ""), find_column(table, "y", "")};
  } catch (const InputError&) {
    return only_value_columns(table, 2, taken);
  }
}

// The rows of each fiber: by their labels, or else by the format's data sets.
std::vector<std::vector<SeriesValues>> group_rows(Rows rows, Findings& findings) {
  const std::vector<std::uint32_t>& labels = rows.labels.of_row;
  std::erase_if(rows.set_ends, [&](std::size_t end) { return end == 0 || end >= rows.size(); });
  if (labels.empty() && rows.set_ends.empty()) {
    settle_empty_rows(rows, findings);
    return {std::move(rows.values)};
  }
  std::vector fibers(labels.empty() ? rows.set_ends.size() + 1 : rows.labels.names.size(),
                     std::vector<SeriesValues>(2));
  for (std::size_t n = 0; n < rows.size(); ++n) {
    const auto set =
        static_cast<std::size_t>(std::ranges::upper_bound(rows.set_ends, n) - rows.set_ends.begin());
    const std::size_t fiber = labels.empty() ? set : labels[n];
    for (std::size_t i = 0; i < 2 && fiber != Labels::none; ++i)
      fibers[fiber][i].edit().push_back(rows.values[i][n]);
  }
  if (const auto lost = std::ranges::count(labels, Labels::none); lost > 0)
    warn(findings, "rows_without_track", "{} row(s) name no fiber, and were left out.", lost);
  return fibers;
}

}  // namespace

FiberPoints read_points(Source source, const Request& request) {
  if (!source.table)
    throw InputError(
        fmt::format("{} is a trajectory of particles. Give a table with one fiber point per row.",
                    source.trajectory->name));
  Table& table = *source.table;
  std::optional<std::size_t> label = find_fiber_column(table, request);
  const std::vector<std::size_t> pair =
      select_pair(table, request.columns, label ? std::vector{*label} : std::vector<std::size_t>());
  for (const std::size_t column : pair) check_holds_numbers(table, column, "columns");
  if (label && std::ranges::count(pair, *label) > 0) {
    if (request.track_column)
      throw InputError(Message("<track-column> names a coordinate. Choose the column of the fibers' ids."));
    label.reset();
  }
  Rows rows = table.read({pair, {}, label});
  check_sizes(rows, table.name);
  FiberPoints points{
      {},
      {table.name, table.format,
       fmt::format("{} and {}", describe_column(table, pair[0]), describe_column(table, pair[1]))}};
  const std::array units{table.columns[pair[0]].unit, table.columns[pair[1]].unit};
  if (units[0] != units[1] && !units[0].empty() && !units[1].empty())
    throw InputError(fmt::format("{}: the coordinates are in {} and in {}. Give both in one unit.",
                                 table.name, in_quotes(units[0]), in_quotes(units[1])));
  if (units[0] == units[1]) points.unit = units[0];
  SampleCount counted;
  for (std::vector<SeriesValues>& fiber : group_rows(std::move(rows), table.findings)) {
    std::size_t lost = 0;
    for (std::size_t n = 0; n < fiber[0].size(); ++n) {
      if (!std::isnan(fiber[0][n] + fiber[1][n])) continue;
      fiber[0].edit()[n] = fiber[1].edit()[n] = missing;
      ++lost;
    }
    points.read.missing += static_cast<double>(lost);
    if (lost == fiber[0].size()) continue;
    TrackLayout layout = lay_out(std::move(fiber));
    const SampleCount own = count_samples(layout);
    counted = {counted.samples + own.samples, counted.gaps + own.gaps};
    points.fibers.push_back(owned(std::move(layout.values)));
  }
  counted.check_enough(table.name, 3);
  points.read.samples = counted.samples;
  points.read.gaps = counted.gaps;
  points.read.findings = table.findings;
  return points;
}

}  // namespace monorun
