#include "input/tracks/points.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/columns/choose.hpp"
#include "input/grid/empty_rows.hpp"
#include "input/tracks/layout.hpp"
#include "input/tracks/transform.hpp"

namespace monorun {
namespace {

std::vector<std::size_t> select_pair(const Table& table, const std::optional<std::string>& columns) {
  if (columns) {
    if (split(*columns, ',').size() == 2) {
      std::vector pair = find_columns(table, *columns, "--columns");
      if (pair.size() == 2) return pair;
    }
    throw InputError(fmt::format("--columns: {} is not a pair. Write it as X,Y. {}", in_quotes(*columns),
                                 list_columns(table)));
  }
  try {
    return {find_column(table, "x", ""), find_column(table, "y", "")};
  } catch (const InputError&) {
    return only_value_columns(table, 2, {}, "--columns X,Y");
  }
}

}  // namespace

FiberPoints read_points(Source source, const std::optional<std::string>& columns) {
  if (!source.table)
    throw InputError(
        fmt::format("{} is a trajectory of particles. Give a table with a point of the fiber a row.",
                    source.trajectory->name));
  Table& table = *source.table;
  const std::vector<std::size_t> pair = select_pair(table, columns);
  for (const std::size_t column : pair) check_holds_numbers(table, column, "--columns");
  Rows rows = table.read({pair});
  check_sizes(rows, table.name);
  for (const std::size_t end : rows.set_ends) {
    if (end > 0 && end < rows.size())
      throw InputError(fmt::format("{}, {}: a second data set starts. Give one fiber a file.", table.name,
                                   rows.lines.place_of(end)));
  }
  settle_empty_rows(rows, table.notes);
  const std::size_t count = rows.size();
  for (std::size_t n = 0; n < count; ++n) {
    if (std::isnan(rows.values[0][n] + rows.values[1][n])) rows.values[0][n] = rows.values[1][n] = missing;
  }
  TrackLayout layout = lay_out(std::move(rows.values));
  const Stock stock = take_stock(layout);
  stock.check_enough(table.name, 3);
  return {std::move(layout.values[0]),
          std::move(layout.values[1]),
          {table.name, table.format,
           fmt::format("{} and {}", describe_column(table, pair[0]), describe_column(table, pair[1])),
           stock.samples, static_cast<double>(count - stock.samples), stock.gaps, table.notes}};
}

}  // namespace monorun
