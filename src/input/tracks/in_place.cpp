#include <algorithm>
#include <cmath>

#include "estimate/extremes.hpp"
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
  const Extremes extremes = extremes_of(values);
  std::size_t samples = values.size();
  std::size_t gaps = 0;
  for (std::size_t n = 0; extremes.has_gaps && (n = next_gap(values, n)) < values.size(); ++n) {
    --samples;
    gaps += std::isnan(values[n - 1]) ? 0 : 1;
  }
  if (samples < 3 || std::max(-extremes.low, extremes.high) > largest_measurement) return std::nullopt;

  Recording recording;
  recording.pool = {1,
                    {{0, 0, values.size()}},
                    [values](std::size_t, std::size_t, Values& to) {
                      to[0].insert(to[0].end(), values.begin(), values.end());
                    },
                    Track{values, {}, extremes},
                    false,
                    {Circle{}}};
  recording.dt = *request.dt;
  recording.dt_source = "--dt";
  recording.coordinates = recording.tracks = {"1"};
  recording.files = {{table.name, 1}};
  recording.read = {
      table.name, table.format, describe_column(table, 0), samples, static_cast<double>(rows - samples),
      gaps};
  if (const auto warning = warning_about_jumps(values)) recording.read.notes.push_back(*warning);
  return recording;
}

}  // namespace monorun
