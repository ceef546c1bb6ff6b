#include "estimate/sums/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/gaps.hpp"
#include "estimate/sums/sine_transform.hpp"
#include "simd/pair.hpp"

namespace monorun {
namespace {

// Low frequencies come from copies of the series that are ever coarser by this factor. Each is read up to a
// quarter of its highest frequency, where under 1e-6 of what lay above it folds in.
constexpr std::size_t thinning = 8;
constexpr double highest_read = pi / 4;
constexpr std::size_t filter_length = 3 * (thinning - 1) + 1;

// Three moving averages in a row.
constexpr auto filter = [] {
  std::array<double, filter_length> weights{};
  for (std::size_t i = 0; i < thinning * thinning * thinning; ++i)
    weights[i % thinning + i / thinning % thinning + i / thinning / thinning] +=
        1.0 / (thinning * thinning * thinning);
  return weights;
}();

std::vector<double> thinned(const Bridged& x) {
  constexpr std::size_t at_once = 512;
  std::vector<double> coarse(x.size() < filter_length ? 0 : (x.size() - filter_length) / thinning + 1);
  std::vector<double> scratch;
  for (std::size_t first = 0; first < coarse.size(); first += at_once) {
    const double* from = x.part(first * thinning, at_once * thinning + filter_length).values(scratch).data();
    for (double& value : std::span(coarse).subspan(first, std::min(at_once, coarse.size() - first))) {
      __builtin_prefetch(from + 512);
      Pair sums{};
#pragma GCC unroll 11
      for (std::size_t i = 0; i < filter_length; i += 2) sums += pair_at(&filter[i]) * pair_at(from + i);
      value = sums[0] + sums[1];
      from += thinning;
    }
  }
  return coarse;
}

// The series at one coarseness, and the frequencies that are read from it, in its own samples.
struct Level {
  Bridged x;
  std::size_t spacing;
  double lowest, highest;

  // The values that are made of the original ones first ... last alone.
  [[nodiscard]] Bridged within(std::size_t first, std::size_t last) const {
    const std::size_t reach = 3 * (spacing - 1);
    const std::size_t begin = divide_up(first, spacing);
    const std::size_t end = last < reach ? 0 : std::min(x.size(), (last - reach) / spacing + 1);
    return x.part(begin, end - std::min(begin, end));
  }
};

// Where the sines of a level's piece belong in the spectrum.
struct SinePlaces {
  struct Place {
    std::size_t sine, cell;
    double x, gain;  // of the power, by the thinning
  };

  std::array<double, 5> key{};
  std::vector<Place> places;
};

// Tracks of one length, and all whole segments, have the same sines, so the last few lists are kept.
std::span<const SinePlaces::Place> places_of(const Level& level, const Powers& powers) {
  thread_local std::array<SinePlaces, 8> recent;
  thread_local std::size_t made = 0;
  const auto spacing = static_cast<double>(level.spacing);
  const std::array key{powers.first, powers.step, static_cast<double>(powers.sums.size()), spacing,
                       level.lowest};
  if (auto* const known = std::ranges::find(recent, key, &SinePlaces::key); known != recent.end())
    return known->places;
  SinePlaces& fresh = recent.at(made++ % recent.size());
  fresh.places.clear();
  fresh.places.reserve(powers.sums.size());
  fresh.key = key;
  for (std::size_t i = 0; i < powers.sums.size(); ++i) {
    const double own = powers.first + static_cast<double>(i) * powers.step;
    if (own < level.lowest) continue;
    const double x = x_of(own / spacing);
    const double kept = level.spacing == 1 ? 1 : square(square(x_of(own) / (x * square(spacing))));
    fresh.places.push_back({i, Spectrum::cell_of(pi * spacing / own), x, kept * spacing});
  }
  return fresh.places;
}

void add_piece(const Level& level, const Bridged& piece, double trend, double leverage, Spectrum& spectrum) {
  for (const Powers& powers : sine_powers(piece, trend * static_cast<double>(level.spacing), level.highest)) {
    for (const auto& [sine, cell, x, gain] : places_of(level, powers)) {
      // Taking off the trend took that share of the slowest sine.
      const double count = powers.count * (sine == 0 ? 1 - leverage : 1);
      if (count >= 0.5) spectrum.cells.at(cell) += {count, powers.sums[sine] / gain, count * x};
    }
  }
}

}  // namespace

double x_of(double omega) { return square(2 * std::sin(omega / 2)); }

double omega_of(double x) { return 2 * std::asin(std::min(1.0, std::sqrt(x) / 2)); }

Cell& Cell::operator+=(const Cell& other) {
  count += other.count;
  power += other.power;
  x += other.x;
  return *this;
}

double Spectrum::top_of(std::size_t cell) {
  return pi * std::exp2(-static_cast<double>(cell) / cells_an_octave);
}

std::size_t Spectrum::cell_of(double lag) {
  return static_cast<std::size_t>(std::max(0.0, std::log2(lag)) * cells_an_octave);
}

void Spectrum::add(const Stretch& stretch, double trend, double leverage, const Rules& rules) {
  const std::span x = stretch.x;
  std::vector<BridgedGap> found;
  const Gaps all_gaps = stretch.has_gaps ? gaps_of(x, stretch.known_gaps, found) : Gaps();
  Level level{Bridged(x, all_gaps), 1, 0, 2 * pi};
  // A straight line across a gap is mere blur to time scales much longer than the gap.
  const auto is_blur = [&](const BridgedGap& gap) {
    return gap.length() <= std::max(rules.bridged_gap, level.spacing);
  };
  std::vector<BridgedGap> gaps;
  std::ranges::remove_copy_if(all_gaps, std::back_inserter(gaps), is_blur);
  for (std::vector<double> held; level.x.size() > 1;) {
    const bool is_last = gaps.empty() && level.x.size() <= shortest_segmented;
    level.lowest = is_last ? 0 : highest_read / thinning;
    for (std::size_t i = 0; i <= gaps.size(); ++i) {
      const auto piece =
          level.within(i == 0 ? 0 : gaps[i - 1].after, i == gaps.size() ? x.size() - 1 : gaps[i].before);
      add_piece(level, piece, trend, gaps.empty() ? leverage : 0, *this);
    }
    if (is_last) break;
    held = thinned(level.x);
    level = {Bridged(held), level.spacing * thinning, 0, highest_read};
    std::erase_if(gaps, is_blur);
  }
}

Spectrum& Spectrum::operator+=(const Spectrum& other) {
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] += other.cells[i];
  return *this;
}

}  // namespace monorun
