#include "input/grid/empty_rows.hpp"

#include <algorithm>

#include "base/numbers.hpp"

namespace monorun {
namespace {

bool is_layout(std::vector<std::size_t> places, std::size_t samples) {
  for (std::size_t i = 3; i < places.size(); ++i) {
    if (places[i] == places[i - 3]) return false;  // four in a row
  }
  places.erase(std::unique(places.begin(), places.end()), places.end());
  if (places.size() <= std::max<std::size_t>(3, samples / 500)) return true;
  const std::size_t step = places[1] - places[0];
  // Double spacing and pages are layout; a sample lost every few rows is not.
  return (step == 1 || step >= 50) && std::ranges::adjacent_find(places, [&](std::size_t a, std::size_t b) {
                                        return b - a != step;
                                      }) == places.end();
}

}  // namespace

void settle_empty_rows(Rows& rows, Findings& findings) {
  std::vector<std::size_t> places = std::move(rows.empty_rows);
  const std::size_t samples = rows.values[0].size();
  std::erase_if(places, [&](std::size_t place) { return place == 0 || place == samples; });
  if (places.empty()) return;
  if (is_layout(places, samples)) {
    return warn(findings, "empty_rows_skipped",
                "{} empty row(s) were passed over. Write NaN in them if they stand for missing samples.",
                places.size());
  }
  warn(findings, "empty_rows_as_gaps",
       "{} empty rows were taken as missing samples. Remove them if they are not.", places.size());
  for (SeriesValues& column : rows.values) {
    std::vector<double>& values = column.edit();
    values.resize(samples + places.size());
    for (std::size_t from = samples, left = places.size(); left > 0;) {
      const std::size_t to = from + left - 1;
      if (places[left - 1] == from) {
        values[to] = missing;
        --left;
      } else {
        values[to] = values[--from];
      }
    }
  }
}

}  // namespace monorun
