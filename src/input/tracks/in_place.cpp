#include <algorithm>
#include <memory>

#include "estimate/gaps.hpp"
#include "input/columns/choose.hpp"
#include "input/tracks/recording.hpp"
#include "input/tracks/transform.hpp"

namespace monorun {

std::optional<Recording> recording_in_place(std::span<const double> values, const Table& table,
                                            const Request& request) {
  if (!request.dt || request.column || request.columns || request.time_column || request.track_column ||
      request.types || request.period || !request.box.empty() || request.log || request.is_one_of_several)
    return std::nullopt;
  const std::size_t rows = values.size();
  values = without_outer_gaps(values);
  const auto outline = std::make_shared<const Outline>(outline_of(values));
  const Extremes& extremes = outline->extremes;
  const auto [samples, gaps] = outline->stock;
  if (samples < 3 || std::max(-extremes.low, extremes.high) > largest_measurement) return std::nullopt;

  Recording recording;
  // The loader keeps the outline's gaps alive.
  recording.pool = {1,
                    {{0, 0, values.size()}},
                    [values, outline](std::size_t, std::size_t, Values& to) {
                      to[0].insert(to[0].end(), values.begin(), values.end());
                    },
                    Track{values, {}, extremes, outline->gaps},
                    false,
                    {Circle{}}};
  recording.dt = *request.dt;
  recording.dt_source = "--dt";
  recording.coordinates = recording.tracks = {"1"};
  recording.files = {{table.name, 1}};
  recording.read = {
      table.name, table.format, describe_column(table, 0), samples, static_cast<double>(rows - samples),
      gaps};
  if (const auto warning = warning_about_jumps(values, *outline)) recording.read.notes.push_back(*warning);
  return recording;
}

}  // namespace monorun
