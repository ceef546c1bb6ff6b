#include "estimate/scales/bands.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/selection.hpp"

namespace monorun {
namespace {

// The longest lag that is judged, N / 16, is the half period of the sixteenth sine.
constexpr double slowest_sines = 16;
constexpr std::size_t neighbours = 5;  // on each side of a cell, that a peak is judged by

std::size_t octave_at(const Octaves& octaves, double omega) {
  const double j = std::max(0.0, std::floor(std::log2(pi / omega)));
  return std::min(octaves.by_lag.size() - 1, static_cast<std::size_t>(j));
}

// By how much bursts of large and of small steps inflate the variance of one band against its neighbours.
// Normal increments give 1, with the standard error sqrt(8 / n), of which two are taken off.
class Dispersion {
 public:
  explicit Dispersion(const Octaves& octaves) : octaves_(octaves) {
    for (const IncrementSums& at_lag : octaves.by_lag) {
      const double variance = at_lag.variance();
      const double scale = at_lag.triples * variance;
      const double ratio =
          at_lag.later_squared_products / (scale * variance) - 2 * square(at_lag.later_products / scale);
      const double sure = ratio - 2 * std::sqrt(8 / at_lag.triples);
      by_lag_.push_back(sure > 1 ? sure : 1);
    }
  }

  // From the lag whose e[n] and e[n + 2] are a quarter period apart.
  [[nodiscard]] double at(double omega) const {
    return by_lag_[octave_at(octaves_, 4 * omega)] * increments_at(octaves_, omega).redundancy;
  }

 private:
  const Octaves& octaves_;
  std::vector<double> by_lag_;
};

struct Group {
  Cell sum;
  std::size_t first = 0, last = 0;  // cells, from the highest frequency down
  bool is_tone = false;

  [[nodiscard]] double power() const { return sum.power / sum.count; }
  [[nodiscard]] double x() const { return sum.x / sum.count; }
  void absorb(const Group& higher) {
    sum += higher.sum;
    first = higher.first;
  }
};

// From the lowest frequency up, joins neighbours until `is_full`.
template <class IsFull>
std::vector<Group> joined(const std::vector<Group>& parts, IsFull is_full) {
  std::vector<Group> groups;
  for (const Group& part : parts) {
    if (part.is_tone) continue;
    if (groups.empty() || is_full(groups.back(), part)) {
      groups.push_back(part);
    } else {
      groups.back().absorb(part);
    }
  }
  return groups;
}

// The median of a cell and its neighbours is the cell itself wherever the spectrum only rises or only falls,
// so that only peaks stand out from it.
Cell background(const std::vector<Group>& cells, std::span<const double> median_shares, std::size_t middle) {
  std::array<double, 2 * neighbours + 1> powers{};
  std::size_t used = 0;
  double count = 0;
  for (std::size_t i = middle - std::min(middle, neighbours); i <= middle + neighbours; ++i) {
    // The spectrum is its own mirror image past the highest frequency.
    const std::size_t place = i < cells.size() ? i : 2 * cells.size() - 1 - i;
    const Group& cell = cells[place];
    // That image makes a peak of the top, which counts only as far as it is steeper than white noise.
    const double rise = middle + neighbours < cells.size() ? 1 : std::max(1.0, cells[middle].x() / cell.x());
    powers[used++] = rise * cell.power() / median_shares[place];
    count += cell.sum.count * 2 / pi;  // a median is that much less precise than a mean
  }
  return {count, count * nth_smallest(std::span(powers).first(used), used / 2)};
}

// Times with a pattern pile their modes up in some cells. The few in the cells around give no background.
bool outweighs_neighbours(const std::vector<Group>& cells, std::size_t middle) {
  const auto is_light = [&](const Group& cell) { return 4 * cell.sum.count < cells[middle].sum.count; };
  const std::span around = std::span(cells).first(std::min(cells.size(), middle + neighbours + 1));
  return std::ranges::any_of(around.subspan(middle - neighbours), is_light);
}

// The ratio of two mean powers as a normal variable (Paulson 1942).
double excess_z(const Cell& cell, const Cell& around, double inflation, const Rules& rules) {
  const double root = std::cbrt(cell.power / cell.count / (around.power / around.count));
  const double own = (2 * inflation / cell.count + square(rules.form_error)) / 9;
  const double other = 2 * inflation / around.count / 9;
  return ((1 - other) * root - (1 - own)) / std::sqrt(own + other * square(root));
}

// Marks the narrow peaks, and the cells that they leak into from the ends of the stretches.
std::vector<double> mark_tones(std::vector<Group>& cells, const Octaves& octaves,
                               const Dispersion& dispersion, bool is_uneven, const Rules& rules) {
  if (cells.size() <= neighbours) return {};
  std::vector<double> median_shares(cells.size());  // the median of a cell's power over its mean
  std::ranges::transform(cells, median_shares.begin(),
                         [](const Group& cell) { return std::pow(1 - 2 / (9 * cell.sum.count), 3); });
  std::vector<double> z(cells.size());
  std::vector<double> usual(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Cell around = background(cells, median_shares, i);
    usual[i] = around.power / around.count;
    if (i >= neighbours && !(is_uneven && outweighs_neighbours(cells, i)))
      z[i] = excess_z(cells[i].sum, around, dispersion.at(Spectrum::top_of(cells[i].first)), rules);
  }
  const double samples = octaves.by_lag[0].count();
  const double stretches = std::max(1.0, (samples - octaves.by_lag[0].triples) / 2);
  std::vector<double> tones;
  for (std::size_t i = neighbours; i < cells.size(); ++i) {
    if (!(z[i] > rules.tone_z)) continue;
    for (std::size_t j = i - 1; j < std::min(i + 2, cells.size()); ++j) cells[j].is_tone = true;
    if (z[i] > z[i - 1] && (i + 1 == z.size() || z[i] >= z[i + 1])) tones.push_back(omega_of(cells[i].x()));
    const double energy = cells[i].sum.power - cells[i].sum.count * usual[i];
    for (std::size_t j = 0; j < cells.size(); ++j) {
      const double x = cells[j].x();
      const double leak = energy * stretches * x * (4 - x) / square(samples * (x - cells[i].x()));
      cells[j].is_tone = cells[j].is_tone || leak > rules.leak_share * usual[j];
    }
  }
  return tones;
}

}  // namespace

std::size_t Bands::place_of(double omega) const {
  const auto found = std::ranges::upper_bound(all, omega, {}, &Band::high);
  return std::min(all.size() - 1, static_cast<std::size_t>(found - all.begin()));
}

double normal_equivalent(double z, double skewness) {
  if (std::abs(skewness) < 1e-6) return z;
  return 6 / skewness * (std::cbrt(1 + skewness * z / 2) - 1) + skewness / 6;
}

const IncrementSums& increments_at(const Octaves& octaves, double omega) {
  return octaves.by_lag[octave_at(octaves, omega)];
}

double excess_variance(const IncrementSums& at_lag) {
  const double count = at_lag.count();
  const double variance = at_lag.variance();
  double scatter = 0;
  double blocks = 0;
  for (std::size_t i = 0; i < IncrementSums::blocks; ++i) {
    scatter += square((at_lag.squares[i] / variance - at_lag.counts[i]) / count);
    blocks += at_lag.counts[i] > 0 ? 1 : 0;
  }
  const double scale = at_lag.triples * variance;
  const double normal =
      2 * (1 + 2 * square(at_lag.next_products / scale) + 2 * square(at_lag.later_products / scale)) / count *
      at_lag.redundancy;
  // The scatter of normal increments is uncertain itself; one of its standard errors is taken off.
  const double excess = scatter * blocks / (blocks - 1) - normal * (1 + std::sqrt(2 / blocks + 12 / count));
  return excess > 0 ? excess : 0;
}

double folded_power(double omega, double power) {
  // The nearest image on each side, and the rest by the midpoint rule with its first correction.
  double sum = 0;
  for (const double shift : {-omega, omega}) {
    const double from = 3 * pi + shift;
    sum += std::pow(2 * pi + shift, power - 2) +
           std::pow(from, power - 1) * (1 / (2 * pi * (1 - power)) - pi * (2 - power) / (12 * square(from)));
  }
  return x_of(omega) * sum;
}

Bands make_bands(const LagSums& sums, const Rules& rules, bool is_uneven) {
  std::vector<Group> cells;
  for (std::size_t i = sums.spectrum.cells.size(); i-- > 0;) {
    if (sums.spectrum.cells[i].count > 0) cells.push_back({sums.spectrum.cells[i], i, i});
  }
  // The Gamma law of a single coefficient is too skewed for the tests.
  cells = joined(cells, [](const Group& group, const Group&) { return group.sum.count > 1.5; });
  Bands bands;
  bands.is_mostly_ties = sums.octaves.by_lag[0].pairs < 0.15 * sums.octaves.by_lag[0].triples;
  const Dispersion dispersion(sums.octaves);
  bands.tones = mark_tones(cells, sums.octaves, dispersion, is_uneven, rules);
  constexpr std::size_t width = Spectrum::cells_an_octave / bands_an_octave;
  const auto is_full = [](const Group& group, const Group& next) {
    return group.last / width != next.last / width;
  };
  auto part = cells.begin();
  for (const Group& group : joined(cells, is_full)) {
    for (; part != cells.end() && part->first >= group.first; ++part) {
      for (std::size_t i = part->first; !part->is_tone && i <= part->last; ++i)
        bands.members.emplace_back(i, bands.all.size());
    }
    const double high = Spectrum::top_of(group.first);
    const double count = group.sum.count / dispersion.at(high);
    const double omega = omega_of(group.x());
    bands.all.push_back({group.x(), group.power(), 1 / (1 / count + square(rules.form_error) / 2),
                         Spectrum::top_of(group.last + 1), high, omega,
                         group.x() / (omega * std::sqrt(omega)) + folded_power(omega, 0.5),
                         folded_power(omega, -0.5)});
  }
  for (const Band& band : bands.all) {
    if (bands.slow_count >= slowest_sines - 3) break;
    bands.slow_count += band.count;
    bands.slow_power += band.count * band.power;
    bands.slowest = band.high;
  }
  bands.slow_power /= bands.slow_count;
  return bands;
}

}  // namespace monorun
