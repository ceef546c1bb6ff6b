#include "analysis/per_track.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/text.hpp"
#include "task/csv_line.hpp"

namespace monorun {
namespace {

constexpr std::string_view per_track_header = "track,file,points,A,A_se,D,D_se,A_naive";
constexpr std::string_view unit_header = ",A_unit,D_unit";

// visit(track, file, points, the other numbers)
template <class Visit>
void for_each_track(const Recording& recording, const PoolEstimate& found, Visit visit) {
  std::size_t i = 0;
  for (const auto& [file, count] : recording.files) {
    for (const std::size_t end = i + count; i < end; ++i) {
      const TrackEstimate& track = found.tracks[i];
      const double A = std::isnan(track.D) ? missing : std::sqrt(2 * std::max(0.0, track.D));
      visit(recording.tracks[i], file, track.points,
            std::array{A, track.D_se / A, track.D, track.D_se, track.A_naive});
    }
  }
}

}  // namespace

bool is_per_track_table(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) &&
         replace_all(first_line(path), unit_header, "") == per_track_header;
}

void write_per_track(const std::filesystem::path& path, const Recording& recording, const PoolEstimate& found,
                     const Units& units) {
  const std::string unit_cells =
      recording.unit.empty() ? "" : fmt::format(",{},{}", csv_cell(units.A), csv_cell(units.D));
  TextFile table(path);
  table.write(fmt::format("{}{}\n", per_track_header, unit_cells.empty() ? "" : unit_header));
  for_each_track(
      recording, found,
      [&](const std::string& track, const std::string& file, std::size_t points, const auto& numbers) {
        std::string line = fmt::format("{},{},{}", csv_cell(track), csv_cell(file), points);
        for (const double number : numbers) line += std::isfinite(number) ? fmt::format(",{}", number) : ",";
        table.write(line + unit_cells + "\n");
      });
  table.commit();
}

std::string per_track_json(const Recording& recording, const PoolEstimate& found) {
  const std::vector<std::string_view> names = split(per_track_header, ',');
  std::vector<nlohmann::json> columns(names.size());
  for_each_track(
      recording, found,
      [&](const std::string& track, const std::string& file, std::size_t points, const auto& numbers) {
        columns[0].push_back(track);
        columns[1].push_back(file);
        columns[2].push_back(points);
        for (std::size_t i = 0; i < numbers.size(); ++i) columns[3 + i].push_back(numbers[i]);
      });
  return nlohmann::json{names, std::move(columns)}.dump(-1, ' ', false,
                                                        nlohmann::json::error_handler_t::replace);
}

}  // namespace monorun
