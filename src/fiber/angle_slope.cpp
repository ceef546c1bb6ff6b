#include "fiber/angle_slope.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/moments.hpp"

namespace monorun {
namespace {

constexpr std::size_t jackknife_blocks = 32;
// From this multiple of c on, an exponential memory leaves 0.8% of A, a Gaussian window 0.2% and a box none.
constexpr double windows_to_skip = 3;
constexpr double left_by_window = 0.007;
constexpr double largest_slope_error = 0.15;
// Over so large a mean squared change, the window cuts loops off, and the shortening is a guess.
constexpr double widest_window_turn = 0.6;

using AngleSpans = std::vector<std::span<const double>>;

AngleSpans without_gaps(const AngleSeries& angles) {
  AngleSpans stretches;
  for (const std::vector<double>& own : angles) {
    for (auto first = own.begin(); first != own.end();) {
      const auto end = std::find_if(first, own.end(), [](double angle) { return std::isnan(angle); });
      if (end - first > 1) stretches.emplace_back(first, end);
      first = end == own.end() ? end : end + 1;
    }
  }
  return stretches;
}

// The mean squared change over a lag, of all angles and of all but each block.
class SquaredChange {
 public:
  SquaredChange(const AngleSpans& stretches, std::size_t lag) {
    std::size_t total = 0;
    for (const std::span<const double> angles : stretches) total += angles.size();
    const std::size_t block_size = total / jackknife_blocks + 1;
    std::size_t passed = lag / 2;
    for (const std::span<const double> angles : stretches) {
      for (std::size_t n = 0; n + lag < angles.size();) {
        const std::size_t block = (passed + n) / block_size;
        const std::size_t end = std::min(angles.size() - lag, (block + 1) * block_size - passed);
        counts_.at(block) += static_cast<double>(end - n);
        for (; n < end; ++n) sums_[block] += square(angles[n + lag] - angles[n]);
      }
      passed += angles.size();
    }
    for (std::size_t block = 0; block < jackknife_blocks; ++block) {
      sum_ += sums_[block];
      count += counts_[block];
    }
  }

  [[nodiscard]] double mean() const { return sum_ / count; }
  [[nodiscard]] double without(std::size_t block) const {
    return (sum_ - sums_[block]) / (count - counts_[block]);
  }

  double count = 0;

 private:
  std::array<double, jackknife_blocks> sums_{}, counts_{};
  double sum_ = 0;
};

// For each step.
struct SlopeBetween {
  SlopeBetween(const SquaredChange& near, const SquaredChange& far, double steps)
      : value((far.mean() - near.mean()) / steps), pairs((near.count + far.count) / 2) {
    Moments spread;
    for (std::size_t block = 0; block < jackknife_blocks; ++block)
      spread.add((far.without(block) - near.without(block)) / steps);
    scatter = spread.standard_error() * (spread.count() - 1);
  }

  double value, pairs, scatter = missing;
};

// A pull adds to the slope until the fiber has turned, by a share that grows as 1 - exp(-A^2 s / 2).
void look_for_drift(const AngleSpans& stretches, std::size_t lag, const SlopeBetween& slope,
                    AngleSlope& found) {
  const auto k = static_cast<double>(lag);
  // A window is cut short at a fiber's ends, and these lags may reach from end to end.
  AngleSpans inner;
  for (const std::span<const double> angles : stretches) {
    if (angles.size() > 2 * lag) inner.push_back(angles.subspan(lag / 2, angles.size() - lag));
  }
  if (inner.empty()) return;
  const SlopeBetween later({inner, 2 * lag}, {inner, 6 * lag}, 4 * k);
  if (std::isnan(later.value)) return;
  const double growth = std::expm1(-2 * k * slope.value) / std::expm1(-0.75 * k * slope.value) - 1;
  found.from_drift = (later.value / slope.value - 1) / growth / 2;
  found.from_drift_se = std::sqrt(20 * k / 3 / later.pairs) / growth / 2;
}

double correlation_of_bends(const AngleSpans& stretches, std::size_t lag, double& count) {
  std::array<double, 2> sums{};
  count = 0;
  for (const std::span<const double> a : stretches) {
    for (std::size_t n = 1; n + lag < a.size(); ++n, ++count) {
      sums[0] += square(a[n] - a[n - 1]) + square(a[n + lag] - a[n + lag - 1]);
      sums[1] += (a[n] - a[n - 1]) * (a[n + lag] - a[n + lag - 1]);
    }
  }
  return 2 * sums[1] / sums[0];
}

}  // namespace

std::optional<AngleSlope> fit_angle_slope(const AngleSeries& angles, double dt) {
  const AngleSpans stretches = without_gaps(angles);
  if (stretches.empty()) return std::nullopt;
  const double squared_bend = SquaredChange(stretches, 1).mean();
  for (std::size_t lag = 2;; lag += divide_up(lag, 6)) {
    const auto k = static_cast<double>(lag);
    const SquaredChange near(stretches, lag);
    const SlopeBetween slope(near, {stretches, 2 * lag}, k);
    if (!(slope.value > 0)) return std::nullopt;
    // Normal bends give the first. Kinks, and fibers that differ, show in the second.
    const double error = std::max(std::sqrt(16 * k / 3 / slope.pairs), slope.scatter / slope.value) / 2;
    if (!(error < largest_slope_error)) return std::nullopt;
    const double window = k - near.mean() / slope.value;
    // The second bound is the wider for a window that rings, as a spline's does.
    if (k < windows_to_skip * std::abs(window) || k < slope.value / squared_bend) continue;
    if (slope.value * window > widest_window_turn) return std::nullopt;
    const double A = std::sqrt(slope.value / dt);
    AngleSlope found{{A, A * std::hypot(error, left_by_window), k, 2 * k},
                     std::max(0.0, window * dt),
                     std::max(0.0, slope.value * window / 4)};
    look_for_drift(stretches, lag, slope, found);
    return found;
  }
}

double bend_correlation(const AngleSeries& angles) {
  double count = 0;
  return correlation_of_bends(without_gaps(angles), 1, count);
}

// At twice the lag where the correlation has halved, an exponential memory leaves a quarter, or with short
// chords a sixth. A Gaussian window leaves a sixteenth, and a box nothing.
bool is_smoothed_by_window(const AngleSeries& angles) {
  const AngleSpans stretches = without_gaps(angles);
  double count = 0;
  double last_lag = 0;
  double last = 1;
  for (std::size_t lag = 1;; lag += divide_up(lag, 3)) {
    const double own = correlation_of_bends(stretches, lag, count);
    if (own > 0.5) {
      last_lag = static_cast<double>(lag);
      last = own;
      continue;
    }
    const double twice = 2 * std::lerp(last_lag, static_cast<double>(lag), (last - 0.5) / (last - own));
    if (!(twice > 2.8)) return false;
    const auto below = static_cast<std::size_t>(twice);
    const double left =
        std::lerp(correlation_of_bends(stretches, below, count),
                  correlation_of_bends(stretches, below + 1, count), twice - std::floor(twice));
    return left < 0.11 && left < 0.22 - 3 * std::sqrt(twice / count);
  }
}

}  // namespace monorun
