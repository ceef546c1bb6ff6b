#include "monorun/monorun.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "estimate/explain.hpp"
#include "estimate/pool/state_results.hpp"

namespace monorun {

namespace {

ScaleChoice choice_of(const std::string& scale) {
  return naming("The scale", [&] { return parse_scale(scale); });
}

Scales scales_of(const Estimate& e, double dt) {
  Scales found{{e.A_corrected, e.A_se, e.A_low, e.A_high, e.A_star, e.k_star,
                std::string(name_of(e.verdict())), explain_verdict(e, {{dt}}).text(Audience::library)},
               {},
               std::string(name_of(e.cause)),
               e.outliers,
               e.A_without_jumps,
               estimator_version};
  for (const Scale& s : e.scales)
    found.scales.push_back({s.A, s.A_se, s.A_low(), s.A_high(), s.k_low, s.k_high});
  return found;
}

Pool pool_of(const std::vector<TrackView>& tracks, std::size_t dimensions) {
  if (dimensions < 1 || dimensions > most_coordinates || tracks.empty() || tracks.size() > most_tracks) {
    throw InputError("Give 1 to " + std::to_string(most_tracks) + " tracks in 1 to " +
                     std::to_string(most_coordinates) + " dimensions.");
  }
  Pool pool{dimensions, {}, [&tracks](std::size_t first, std::size_t end, Values& to) {
              for (const TrackView& track : std::span(tracks).subspan(first, end - first)) {
                for (std::size_t i = 0; i < track.frames * to.size(); ++i)
                  to[i % to.size()].push_back(track.positions[i]);
              }
            }};
  for (const TrackView& track : tracks) {
    if (track.frames == 0)
      throw InputError("Track " + std::to_string(pool.tracks()) + " is empty. Leave it out.");
    pool.pieces.push_back({pool.tracks(), track.first_frame, track.frames});
  }
  return tracks.size() == 1 && dimensions == 1
             ? pool_of_series(SeriesValues::viewing({tracks[0].positions, tracks[0].frames}))
             : pool;
}

PoolEstimate estimate_views(const std::vector<TrackView>& tracks, std::size_t dimensions, double dt,
                            const TrackOptions& options, StateAnalysis state) {
  const Pool pool = pool_of(tracks, dimensions);
  const Analysis analysis{.k_max = options.k_max == 0 ? default_k_max(pool) : options.k_max,
                          .scale = choice_of(options.scale)};
  try {
    return estimate_pool(pool, dt, analysis, {options.remove_drift, state});
  } catch (const InputError& error) {
    throw InputError(error.message().text(Audience::library));
  }
}

Tracks tracks_of(const PoolEstimate& e, std::size_t dimensions, double dt) {
  Tracks found{scales_of(e.pooled, dt),
               e.tracks.size(),
               std::vector(dimensions, Coordinate{missing, missing}),
               e.anisotropic,
               e.mixed_tracks,
               e.has_common_drift(),
               {}};
  for (const CoordinateEstimate& c : e.coordinates) found.coordinates[c.place] = {c.A, c.A_se};
  for (const TrackEstimate& track : e.tracks) found.track_D.push_back(track.D);
  return found;
}

}  // namespace

Result estimate(const double* values, std::size_t count, double dt, std::size_t k_max) {
  return estimate_scales(values, count, dt, "auto", k_max);
}

Scales estimate_scales(const double* values, std::size_t count, double dt, const std::string& scale,
                       std::size_t k_max) {
  const std::span x = without_outer_gaps({values, count});
  std::vector<BridgedGap> gaps = gaps_of(x);
  if (k_max == 0) k_max = default_k_max(x.size() - places_in(gaps));
  const Pool pool = pool_of_series(SeriesValues::viewing(x), {}, {}, std::move(gaps));
  return scales_of(estimate_pool(pool, dt, {.k_max = k_max, .scale = choice_of(scale)}).pooled, dt);
}

Tracks estimate_tracks(const std::vector<TrackView>& tracks, std::size_t dimensions, double dt,
                       const TrackOptions& options) {
  return tracks_of(estimate_views(tracks, dimensions, dt, options, StateAnalysis::none), dimensions, dt);
}

TracksAndState estimate_with_state_test(const std::vector<TrackView>& tracks, std::size_t dimensions,
                                        double dt, const TrackOptions& options) {
  const PoolEstimate e = estimate_views(tracks, dimensions, dt, options, StateAnalysis::test);
  TracksAndState found{tracks_of(e, dimensions, dt),
                       !e.state->dependence.empty(),
                       {},
                       e.pooled.frozen,
                       e.pooled.exponent,
                       e.pooled.exponent_se,
                       e.pooled.A_upper_bound,
                       e.pooled.trap_size};
  for (const StateDependence& one : e.state->dependence)
    found.varying.push_back({one.coordinate, one.least_A, one.greatest_A, one.grows_like_x});
  return found;
}

}  // namespace monorun
