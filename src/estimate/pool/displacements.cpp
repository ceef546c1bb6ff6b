#include "estimate/pool/displacements.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "estimate/sums/faults.hpp"

namespace monorun {

DisplacementSums::DisplacementSums(const Survey& survey, std::size_t longest_lag,
                                   std::span<const double> known)
    : survey_(survey) {
  std::size_t values = 0;
  for (const Piece& piece : survey.pool.pieces) values += piece.length * survey.pool.coordinates;
  // Pairs that start a sixteenth of their lag apart hold nearly all that the others would tell.
  const bool is_large = values > (1U << 18U);
  for (std::size_t k = 1; k <= longest_lag;) {
    const double lag = static_cast<double>(k);
    if (k > known.size()) {
      lags_.push_back({k, is_large ? divide_up(k, 16) : 1});
    } else if (!std::isnan(known[k - 1])) {
      lags_.push_back({k, 0, {square(known[k - 1]) * lag, 1}});
    }
    const std::size_t next = k < 20 ? k + 1 : static_cast<std::size_t>(std::lround(lag * 1.259));
    k = k < longest_lag ? std::min(next, longest_lag) : next;
  }
}

void DisplacementSums::add(const PoolBatch& batch) {
  for (const std::vector<Track>& coordinate : batch.tracks) {
    for (std::size_t i = 0; i < coordinate.size(); ++i) add_track(coordinate[i], batch.pieces[i]);
  }
}

void DisplacementSums::add_without_glitches(const PoolBatch& batch, const Rules& rules) {
  for (const std::vector<Track>& coordinate : batch.tracks) {
    Stretches stretches(coordinate, rules);
    take_out_faults(stretches, rules);
    // That has closed the jumps too, which belong to the displacements.
    std::size_t i = 0;
    for (std::size_t track = 0; track < coordinate.size(); ++track) {
      std::vector<double> x(coordinate[track].values.begin(), coordinate[track].values.end());
      for (; i < stretches.all().size() && stretches.origin(i).track == track; ++i) {
        const std::span cleaned = stretches.all()[i].x;
        for (std::size_t n = 0; n < cleaned.size(); ++n) {
          if (std::isnan(cleaned[n])) x[stretches.origin(i).place + n] = missing;
        }
      }
      add_track({x, coordinate[track].omissions}, batch.pieces[track]);
    }
  }
}

// A gap that is stored shorter than it is would give its pairs too short a lag.
void DisplacementSums::add_track(const Track& track, const Piece& piece) {
  const Pool& pool = survey_.pool;
  if (pool.times) return add_part(track.values, pool.times_of(piece));
  std::size_t first = 0;
  for (const Omission& omission : track.omissions) {
    add_part(track.values.subspan(first, omission.place - first), {});
    first = omission.place;
  }
  add_part(track.values.subspan(first), {});
}

void DisplacementSums::add_part(std::span<const double> x, std::span<const double> times) {
  for (auto& [k, stride, squares, duration] : lags_) {
    if (k >= x.size()) return;
    Squares own;
    if (stride == 1 && times.empty()) {
      own = squared_increments(x, k, 0, true);
    } else {
      for (std::size_t n = 0; stride > 0 && n + k < x.size(); n += stride) {
        if (std::isnan(x[n + k] - x[n])) continue;
        own = {own.sum + square(x[n + k] - x[n]), own.count + 1};
        if (!times.empty()) duration += times[n + k] - times[n];
      }
    }
    squares = {squares.sum + own.sum, squares.count + own.count};
  }
}

Displacements DisplacementSums::finish(double dt) const {
  Displacements found;
  for (const auto& [k, stride, squares, duration] : lags_) {
    if (squares.count == 0) continue;
    found.times.push_back(dt * (survey_.pool.times ? duration / squares.count : static_cast<double>(k)));
    found.squares.push_back(std::ldexp(squares.sum / squares.count, 2 * survey_.exponent));
  }
  return found;
}

}  // namespace monorun
