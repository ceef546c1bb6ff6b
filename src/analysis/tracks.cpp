#include "analysis/tracks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/describe.hpp"
#include "base/text.hpp"
#include "estimate/findings.hpp"

namespace monorun {

void add_track_counts(const PoolEstimate& found, CommandResults& reported) {
  const auto flag = [](bool is_set) { return is_set ? 1.0 : 0.0; };
  reported.quantities.insert(
      reported.quantities.end(),
      {{"tracks", static_cast<double>(found.tracks.size()), "Number of tracks that were pooled", true},
       {"anisotropic", flag(found.anisotropic), "1 if the coordinates are shown to differ in A", true},
       {"mixed_tracks", flag(found.mixed_tracks), "1 if the tracks are shown to differ in A", true},
       {"common_drift", flag(found.has_common_drift()), "1 if the tracks are shown to share a motion",
        true}});
}

void add_tracks(const Recording& recording, const PoolEstimate& found, CommandResults& reported) {
  add_track_counts(found, reported);
  for (const CoordinateEstimate& c : found.coordinates)
    reported.coordinates.push_back({recording.coordinates[c.place], c.A, c.A_se});
  add_findings(found, recording.coordinates, reported.findings);
}

void add_drawings(const Recording& recording, const PoolEstimate& found, CommandResults& reported) {
  const Pool& pool = recording.pool;
  if (pool.only_series) return;
  const auto list = [&](const std::string& name, const std::string& dimension, const std::string& description,
                        const auto& items, auto value_of) {
    Listed& listed = reported.lists.emplace_back(Listed{name, dimension, {}, description});
    for (const auto& item : items) listed.values.push_back(static_cast<double>(std::invoke(value_of, item)));
  };
  std::string names;
  for (const NamedCoordinate& coordinate : reported.coordinates)
    names += replace_all(coordinate.name, "\n", " ") + "\n";
  reported.facts_of_file["coordinate_names"] = names;
  list("coordinates_A", "coordinate", "A of each coordinate; coordinate_names has their names, one a line",
       found.coordinates, &CoordinateEstimate::A);
  list("coordinates_A_se", "coordinate", "Its standard error", found.coordinates, &CoordinateEstimate::A_se);
  list("track_points", "track", "Number of positions in each track", found.tracks, &TrackEstimate::points);
  list("track_D", "track", "D of each track alone, without bias, so that it can be negative", found.tracks,
       &TrackEstimate::D);
  list("track_D_se", "track", "Its rough standard error", found.tracks, &TrackEstimate::D_se);

  constexpr std::size_t most_drawn = 200;
  constexpr std::size_t most_positions_drawn = 500;  // of each
  std::vector<std::array<double, 2>> drawn;
  const std::size_t stride = divide_up(pool.pieces.size(), most_drawn);
  for (std::size_t i = 0; i < pool.pieces.size(); i += stride) {
    Values values(pool.coordinates);
    pool.load(i, i + 1, values);
    const std::vector<double>& last =
        values[found.coordinates[std::min<std::size_t>(1, found.coordinates.size() - 1)].place];
    for (std::size_t n = 0; n < last.size(); n += divide_up(last.size(), most_positions_drawn)) {
      const double frame = static_cast<double>(pool.pieces[i].first_frame) + static_cast<double>(n);
      const double time = (pool.times ? pool.times_of(pool.pieces[i])[n] : frame) * recording.dt;
      if (!std::isnan(last[n]))
        drawn.push_back(
            {found.coordinates.size() == 1 ? time : values[found.coordinates[0].place][n], last[n]});
    }
    drawn.push_back({missing, missing});
  }
  list("drawn_x", "drawn_point",
       "First coordinate of some tracks, or the time if there is no second; NaN between tracks", drawn,
       [](const auto& point) { return point[0]; });
  list("drawn_y", "drawn_point", "Their second coordinate, or their only one", drawn,
       [](const auto& point) { return point[1]; });
}

void describe_tracks(const Recording& recording, bool removes_drift, Printout& out) {
  const std::size_t tracks = recording.tracks.size();
  if (tracks == 1) return;
  out.add("tracks", Message("{}, {}; {:.1f} points on average{}", tracks, recording.track_basis,
                            static_cast<double>(recording.read.samples) / static_cast<double>(tracks),
                            removes_drift ? "; their common drift is removed" : ""));
}

void describe_coordinates(const CommandResults& reported, Printout& out) {
  std::vector<Message> each;
  for (const auto& [name, A, A_se] : reported.coordinates) {
    const Message own("{} in {}", with_error(A, A_se), in_quotes(name));
    if (!std::isnan(A)) each.push_back(own);
  }
  if (each.size() > 1) out.add("coordinates", Message("A = {}", Message::joined(each, "; ")));
}

}  // namespace monorun
