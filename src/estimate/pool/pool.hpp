#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/series_values.hpp"
#include "estimate/track.hpp"

namespace monorun {

inline constexpr std::size_t most_tracks = 10'000'000;
inline constexpr std::size_t most_coordinates = 100;

// Consecutive frames of one track. A track has several only where it is lost for long.
struct Piece {
  std::size_t track = 0;
  std::int64_t first_frame = 0;  // pieces with a frame in common were seen at the same time
  std::size_t length = 0;
};

// For each coordinate, the values of some pieces one after another, with NaN in the gaps.
using Values = std::vector<std::vector<double>>;

// The range that a coordinate was unwrapped from. The period is 0 for an open one.
struct Circle {
  double low = 0, period = 0;
};

// Tracks with the same coordinates and frames. They may be too large for memory, so they come on demand.
struct Pool {
  std::size_t coordinates = 1;
  std::vector<Piece> pieces;  // by track, counted from 0
  // Appends the values of the pieces from `first` up to `end`. Several threads may call it at once.
  std::function<void(std::size_t first, std::size_t end, Values& to)> load;
  std::optional<Track> only_series = {};  // set where that is all there is. It is read where it lies
  bool may_be_wrapped = false;
  std::vector<Circle> circles = {};  // by coordinate, or empty if all are open
  // Null where the frames are evenly spaced. Otherwise the time of each, in units of the tracks' mean step.
  // It rises strictly along each piece.
  std::shared_ptr<const std::vector<double>> times = {};

  [[nodiscard]] std::span<const double> times_of(const Piece& piece) const {
    return std::span(*times).subspan(static_cast<std::size_t>(piece.first_frame), piece.length);
  }
  [[nodiscard]] std::size_t tracks() const { return pieces.empty() ? 0 : pieces.back().track + 1; }
  [[nodiscard]] std::size_t longest() const;
  [[nodiscard]] std::size_t frames() const;
};

Pool pool_in_memory(std::vector<Piece> pieces, Values values);
Pool pool_of_series(SeriesValues values, std::vector<Omission> omissions = {},
                    std::optional<Extremes> known_extremes = {}, std::vector<BridgedGap> known_gaps = {});

// Gives the pool these times of its frames, in any unit, and returns its mean step in that unit.
double set_times(Pool& pool, std::vector<double> times);

// The tracks of all, in order. Even pools of one track each count as simultaneous, and others as separate
// movies. Either all have times, in one unit, or none has.
Pool joined(std::vector<Pool> pools);

// The same without the frames in which no track is seen, counted from 0.
Pool without_idle_frames(Pool pool);

// Cuts the pieces into runs of at least so many values, but for the last. Returns where each starts, and the
// end.
std::vector<std::size_t> cut_by_values(std::span<const Piece> pieces, std::size_t values_of_a_coordinate);

// What one task takes. It stays in the cache, and is worth the start of a thread.
inline constexpr std::size_t values_a_task = 1U << 16U;

struct PoolBatch {
  std::span<const Piece> pieces;
  std::vector<std::vector<Track>> tracks;  // by coordinate, then by piece
  double share_done = 0;                   // of the pool, with this batch
};

// The batches depend on the pieces alone, so results don't depend on the format or the machine.
void for_each_batch(const Pool& pool, const std::function<void(const PoolBatch&)>& visit);

}  // namespace monorun
