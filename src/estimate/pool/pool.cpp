#include "estimate/pool/pool.hpp"

#include <algorithm>
#include <memory>

#include "base/numbers.hpp"
#include "base/threads.hpp"

namespace monorun {

std::size_t Pool::longest() const {
  return pieces.empty() ? 0 : std::ranges::max(pieces, {}, &Piece::length).length;
}

std::size_t Pool::frames() const {
  std::size_t end = 0;
  for (const Piece& piece : pieces)
    end = std::max(end, static_cast<std::size_t>(piece.first_frame) + piece.length);
  return end;
}

Pool pool_in_memory(std::vector<Piece> pieces, Values values) {
  auto starts = std::make_shared<std::vector<std::size_t>>(1);
  for (const Piece& piece : pieces) starts->push_back(starts->back() + piece.length);
  const auto held = std::make_shared<const Values>(std::move(values));
  Pool pool{held->size(), std::move(pieces), [starts, held](std::size_t first, std::size_t end, Values& to) {
              for (std::size_t c = 0; c < to.size(); ++c) {
                const double* from = (*held)[c].data();
                to[c].insert(to[c].end(), from + (*starts)[first], from + (*starts)[end]);
              }
            }};
  if (pool.coordinates == 1 && pool.pieces.size() == 1) pool.only_series = Track{(*held)[0]};
  return pool;
}

Pool pool_of_series(SeriesValues values, std::vector<Omission> omissions,
                    std::optional<Extremes> known_extremes, std::vector<BridgedGap> known_gaps) {
  struct Held {
    SeriesValues values;
    std::vector<Omission> omissions;
    std::vector<BridgedGap> gaps;
  };
  const auto held =
      std::make_shared<const Held>(Held{std::move(values), std::move(omissions), std::move(known_gaps)});
  const auto load = [held](std::size_t, std::size_t, Values& to) {
    const std::span x = held->values.view();
    to[0].insert(to[0].end(), x.begin(), x.end());
  };
  Track series{held->values.view(), held->omissions, known_extremes, held->gaps};
  series.known_extremes = series.extremes();
  return {1, {{0, 0, held->values.size()}}, load, series};
}

double set_times(Pool& pool, std::vector<double> times) {
  long double duration = 0;
  double steps = 0;
  for (const Piece& piece : pool.pieces) {
    const auto first = static_cast<std::size_t>(piece.first_frame);
    duration += times[first + piece.length - 1] - times[first];
    steps += static_cast<double>(piece.length - 1);
  }
  const double mean = steps > 0 ? static_cast<double>(duration / steps) : 1;
  for (double& time : times) time /= mean;
  pool.times = std::make_shared<const std::vector<double>>(std::move(times));
  return mean;
}

Pool joined(std::vector<Pool> pools) {
  if (pools.size() == 1) return std::move(pools[0]);
  const bool are_movies =
      std::ranges::any_of(pools, [](const Pool& pool) { return pool.tracks() > 1 || pool.times; });
  std::vector<double> times;
  Pool all{pools[0].coordinates, {}, {}};
  all.circles = pools[0].circles;
  std::vector<std::size_t> starts;
  std::int64_t frames = 0;
  for (Pool& pool : pools) {
    pool = without_idle_frames(std::move(pool));
    starts.push_back(all.pieces.size());
    const std::size_t tracks = all.tracks();
    for (const Piece& piece : pool.pieces)
      all.pieces.push_back({tracks + piece.track, frames + piece.first_frame, piece.length});
    frames += are_movies ? static_cast<std::int64_t>(pool.frames()) : 0;
    if (pool.times) times.insert(times.end(), pool.times->begin(), pool.times->end());
    all.may_be_wrapped = all.may_be_wrapped || pool.may_be_wrapped;
    if (!std::ranges::equal(all.circles, pool.circles, {}, &Circle::period, &Circle::period))
      all.circles.clear();
  }
  if (!times.empty()) all.times = std::make_shared<const std::vector<double>>(std::move(times));
  all.load = [starts, held = std::make_shared<const std::vector<Pool>>(std::move(pools))](
                 std::size_t first, std::size_t end, Values& to) {
    auto i = static_cast<std::size_t>(std::ranges::upper_bound(starts, first) - starts.begin() - 1);
    for (; i < starts.size() && starts[i] < end; ++i) {
      const Pool& pool = (*held)[i];
      pool.load(std::max(first, starts[i]) - starts[i], std::min(end - starts[i], pool.pieces.size()), to);
    }
  };
  return all;
}

Pool without_idle_frames(Pool pool) {
  std::vector<Piece*> by_start;
  for (Piece& piece : pool.pieces) by_start.push_back(&piece);
  std::ranges::sort(by_start, {}, &Piece::first_frame);
  std::int64_t idle = by_start.empty() ? 0 : by_start[0]->first_frame;
  std::int64_t end = 0;
  std::vector<double> times;
  for (Piece* piece : by_start) {
    idle = std::max(idle, piece->first_frame - end);
    piece->first_frame -= idle;
    end = std::max(end, piece->first_frame + static_cast<std::int64_t>(piece->length));
    if (pool.times)
      times.insert(times.end(), pool.times->begin() + idle + std::ssize(times),
                   pool.times->begin() + idle + end);
  }
  if (pool.times) pool.times = std::make_shared<const std::vector<double>>(std::move(times));
  return pool;
}

std::vector<std::size_t> cut_by_values(std::span<const Piece> pieces, std::size_t values_of_a_coordinate) {
  std::vector<std::size_t> cuts{0};
  for (std::size_t end = 0; end < pieces.size(); cuts.push_back(end)) {
    for (std::size_t size = 0; end < pieces.size() && size < values_of_a_coordinate; ++end)
      size += pieces[end].length;
  }
  return cuts;
}

void for_each_batch(const Pool& pool, const std::function<void(const PoolBatch&)>& visit) {
  constexpr std::size_t batch_size = 1U << 23U;  // values
  const std::span pieces = pool.pieces;
  const std::vector<std::size_t> batches = cut_by_values(pieces, divide_up(batch_size, pool.coordinates));
  const ThreadLimit limit(cut_by_values(pieces, values_a_task).size() > 2 || pool.longest() > values_a_task
                              ? ThreadLimit::now()
                              : 1);
  if (pool.only_series) return visit({pieces, {{*pool.only_series}}, 1});
  std::vector<Values> parts;
  for (std::size_t i = 0; i + 1 < batches.size(); ++i) {
    PoolBatch batch{pieces.subspan(batches[i], batches[i + 1] - batches[i]),
                    {},
                    static_cast<double>(batches[i + 1]) / static_cast<double>(pieces.size())};
    batch.tracks.assign(pool.coordinates, std::vector<Track>(batch.pieces.size()));
    const std::vector<std::size_t> cuts = cut_by_values(batch.pieces, values_a_task);
    parts.resize(cuts.size() - 1, Values(pool.coordinates));
    in_parallel(parts.size(), [&](std::size_t part) {
      for (std::vector<double>& coordinate : parts[part]) coordinate.clear();
      pool.load(batches[i] + cuts[part], batches[i] + cuts[part + 1], parts[part]);
      for (std::size_t c = 0; c < pool.coordinates; ++c) {
        std::span<const double> rest = parts[part][c];
        for (std::size_t piece = cuts[part]; piece < cuts[part + 1]; ++piece) {
          batch.tracks[c][piece] = {rest.first(batch.pieces[piece].length)};
          rest = rest.subspan(batch.pieces[piece].length);
        }
      }
    });
    visit(batch);
  }
}

}  // namespace monorun
