#include "estimate/uneven/uneven_sums.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/scales/judge.hpp"
#include "estimate/uneven/modes.hpp"
#include "estimate/uneven/timed_faults.hpp"

namespace monorun {
namespace {

constexpr int most_halvings = 24;  // the spectrum's cells then still reach 2^12 times past the mean step
constexpr std::size_t timed_values = 20000;  // give the lags' times to a few per cent

// A step h alone has the eigenvalue 2 / h, and a run of them up to 4 / h.
int halvings_for(double short_duration) {
  return std::clamp(static_cast<int>(std::ceil(-std::log2(short_duration) / 2)), 0, most_halvings);
}

Trend trend_in_time(std::span<const TimedTrack> tracks) {
  Trend trend;
  double squares = 0;
  double products = 0;
  for (const auto& [track, frames, t, x] : tracks) {
    double mean = 0;
    for (const double time : t) mean += (time - t[0]) / static_cast<double>(t.size());
    double& own = trend.leverages.emplace_back();
    for (std::size_t n = 0; n < t.size(); ++n) {
      own += square(t[n] - t[0] - mean);
      products += (t[n] - t[0] - mean) * (x[n] - x[0]);
    }
    squares += own;
  }
  trend.slope = squares > 0 ? products / squares : 0;
  for (double& leverage : trend.leverages) leverage /= squares;
  return trend;
}

double to_three_digits(double value) {
  const double unit = std::pow(10.0, 2 - std::floor(std::log10(value)));
  return unit >= 1 ? std::round(value * unit) / unit : std::round(value);
}

}  // namespace

UnevenSums::UnevenSums(const Pool& pool, const Rules& rules, LagSums& lags, Parts& parts)
    : pool_(pool), rules_(rules), lags_(lags), parts_(parts), sizes_(pool) {
  parts.lag_times.emplace(halvings_for(sizes_.short_duration()));
  parts.positions.resize(pool.coordinates);
}

Faults UnevenSums::add(const PoolBatch& batch, std::size_t coordinate, CrossTerms* cross_terms) {
  std::vector<TimedTrack> tracks = timed_tracks(pool_, batch, coordinate);
  Faults faults = take_out_faults(tracks, sizes_, coordinate, rules_);
  add_modes(tracks, coordinate);
  for (const TimedTrack& track : tracks) {
    add_octaves(track, coordinate);
    add_positions(track, coordinate);
    time_means_.add(track, sizes_, coordinate);
    if (cross_terms != nullptr) add_cross_terms(track, coordinate, *cross_terms);
  }
  lags_.octaves.by_lag.clear();
  for (const Octaves& own : by_stride_) lags_.octaves.by_lag.push_back(own.by_lag[0]);
  return faults;
}

void UnevenSums::add_modes(std::span<const TimedTrack> tracks, std::size_t coordinate) {
  const Trend trend = trend_in_time(tracks);
  std::size_t values = 0;
  for (const TimedTrack& track : tracks) values += track.x.size();
  Spectrum own;
  ModeSums modes(own, *parts_.lag_times, values / timed_values);
  std::vector<Spectrum>& groups = parts_.groups;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    modes.add(tracks[i], trend.slope, trend.leverages[i],
              groups.empty() ? nullptr : &groups[tracks[i].track * groups.size() / pool_.tracks()]);
  }
  modes.finish();
  lags_.spectrum += own;
  if (!parts_.coordinates.empty()) parts_.coordinates[coordinate] += own;
}

void UnevenSums::add_octaves(const TimedTrack& track, std::size_t coordinate) {
  std::vector<double> t;
  std::vector<double> x;
  for (std::size_t j = 0, k = 1; k < track.x.size(); ++j, k *= 2) {
    t.clear();
    x.clear();
    for (std::size_t n = 0; n < track.x.size(); n += k) {
      t.push_back(track.t[n]);
      x.push_back(track.x[n]);
    }
    sizes_.standardise(x, t, coordinate, static_cast<double>(k));
    by_stride_.resize(std::max(by_stride_.size(), j + 1));
    by_stride_[j].add({x}, 0, {track.frames[0] / k, pool_.times->size() / k + 2});
  }
}

// The values of a burst lie together, and would pass for a crowd at a wall.
void UnevenSums::add_positions(const TimedTrack& track, std::size_t coordinate) {
  std::vector<double> spaced{track.x[0]};
  double time = track.t[0];
  for (std::size_t n = 1; n < track.x.size(); ++n) {
    if (track.t[n] < time + 0.5) continue;
    spaced.push_back(track.x[n]);
    time = track.t[n];
  }
  parts_.positions[coordinate].add({spaced}, (time - track.t[0]) * parts_.lag_times->samples_a_step());
}

void UnevenSums::add_cross_terms(const TimedTrack& track, std::size_t coordinate,
                                 CrossTerms& cross_terms) const {
  const std::size_t first = track.frames[0];
  std::vector<double> x(track.frames.back() + 1 - first, missing);
  for (std::size_t n = 0; n < track.x.size(); ++n) x[track.frames[n] - first] = track.x[n];
  sizes_.standardise(x, std::span(*pool_.times).subspan(first), coordinate);
  cross_terms.add(x, track.track, coordinate, first, 0);
}

Correction judge_uneven(LagSums sums, ScaleChoice choice, const Rules& rules, const Parts& parts) {
  const LagTimes& lags = *parts.lag_times;
  // Modes faster than the mean step are made of single steps.
  std::vector<IncrementSums>& by_lag = sums.octaves.by_lag;
  by_lag.insert(by_lag.begin(), static_cast<std::size_t>(lags.halvings()), IncrementSums(by_lag[0]));
  Correction found = judge(sums, choice, rules, parts);

  const auto per_step = [&](auto&... values) { ((values *= std::sqrt(lags.samples_a_step())), ...); };
  const auto convert = [&](Scale& scale) {
    per_step(scale.A, scale.A_se);
    if (std::isnan(scale.k_low)) return;
    scale.k_low = to_three_digits(lags.time_of(scale.k_low));
    scale.k_high = std::max(2 * scale.k_low, to_three_digits(lags.time_of(scale.k_high)));
  };
  per_step(found.sampling_error, found.confinement.A_upper_bound);
  found.noise = {found.noise.variance / lags.samples_a_step(), found.noise.error / lags.samples_a_step()};
  convert(found.quoted);
  std::ranges::for_each(found.scales, convert);
  std::ranges::for_each(found.coordinates, convert);
  double earlier = 0;
  for (LocalA& local : found.local) {
    per_step(local.A, local.A_se);
    earlier = local.k = std::max(1.1 * earlier, lags.time_of(local.k));
  }
  for (double& period : found.tone_periods) period = 2 * lags.time_of(period / 2);
  // Faster modes are a few close values each, so that one stands out without any tone.
  std::erase_if(found.tone_periods, [](double period) { return period < 2; });
  return found;
}

}  // namespace monorun
