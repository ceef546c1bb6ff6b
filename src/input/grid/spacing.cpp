#include "input/grid/spacing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "estimate/kernels/squares.hpp"

namespace monorun {
namespace {

using Times = std::span<const double>;

// Up to 10,000 of the steps, picked at random so that a pattern in them does not mislead.
std::vector<double> sorted_steps(Times t) {
  std::vector<double> steps;
  const std::size_t count = t.size() - 1;
  for (std::size_t i = 0; i < std::min<std::size_t>(count, 10000); ++i) {
    const std::size_t n = count <= 10000 ? i : mix_bits(i) % count;
    steps.push_back(t[n + 1] - t[n]);
  }
  std::ranges::sort(steps);
  return steps;
}

// Follows the grid from stamp to stamp. With the gain 1 each step counts alone, which suits a clock that
// wanders. With a small gain the grid holds still under stamps that jitter about it.
std::optional<Spacing> follow(Times t, double guess, double gain, double most_jitter) {
  Spacing spacing{guess, {}, 0};
  for (int pass = 0; pass < 4; ++pass) {
    const double per_step = 1 / spacing.dt;
    double late = 0;
    double squares = 0;
    double earliest = 0;
    double unbroken_time = t.back() - t.front();
    spacing.gaps.clear();
    for (std::size_t n = 1; n < t.size(); ++n) {
      double error = late + (t[n] - t[n - 1]) * per_step - 1;
      if (error > 0.5) [[unlikely]] {
        const double lost = std::round(error);
        spacing.gaps.push_back({n, lost});
        unbroken_time -= t[n] - t[n - 1];
        error = lost > 20 ? 0 : error - lost;  // after a break, recording starts afresh
      }
      squares += error * error;
      earliest = std::min(earliest, error);
      late = (1 - gain) * error;
    }
    const auto unbroken = static_cast<double>(t.size() - 1 - spacing.gaps.size());
    const double dt = unbroken_time / unbroken;
    const bool is_settled = std::abs(dt / spacing.dt - 1) < 1e-4;
    spacing.dt = dt;
    spacing.jitter = std::sqrt(squares / static_cast<double>(t.size() - 1));
    if (!(dt > 0 && dt < infinity)) break;
    if (!is_settled && pass < 3) continue;
    if (spacing.jitter > most_jitter || earliest < -0.6) break;
    spacing.dt = rounded(dt, 3 * spacing.jitter * dt *
                                 std::sqrt(2.0 + 2 * static_cast<double>(spacing.gaps.size())) / unbroken);
    return spacing;
  }
  return std::nullopt;
}

// The step to which the stamps are printed, where they repeat. It is coarsest at one end.
double resolution(Times t) {
  const auto near = [&](bool from_start) {
    std::vector<double> steps;
    for (std::size_t i = 1; i < t.size() && steps.size() < 9; ++i) {
      const std::size_t n = from_start ? i : t.size() - i;
      if (t[n] > t[n - 1]) steps.push_back(t[n] - t[n - 1]);
    }
    std::ranges::sort(steps);
    return steps[steps.size() / 2];
  };
  return std::max(near(true), near(false));
}

// Fits one slope to the stretches between long breaks, for stamps too coarse or too shaky to follow.
std::optional<Spacing> fit_line(Times t, double longest_step, double tolerance, double tolerance_in_steps) {
  Spacing spacing;
  std::vector<Times> stretches;
  double products = 0;
  double squares = 0;
  for (std::size_t first = 0, n = 1; n <= t.size(); ++n) {
    if (n < t.size() && t[n] - t[n - 1] <= longest_step) continue;
    stretches.push_back(t.subspan(first, n - first));
    if (n < t.size()) spacing.gaps.push_back({n, infinity});
    const auto count = static_cast<double>(n - first);
    for (std::size_t i = first; i < n; ++i)
      products += (static_cast<double>(i - first) - (count - 1) / 2) * (t[i] - t[first]);
    squares += count * (count * count - 1) / 12;
    first = n;
  }
  const double dt = products / squares;
  if (!(dt > 0 && dt < infinity) || 20 * spacing.gaps.size() > t.size()) return std::nullopt;
  double scatter = 0;
  for (const Times stretch : stretches) {
    const auto residual = [&](std::size_t i) {
      return stretch[i] - stretch[0] - dt * static_cast<double>(i);
    };
    double mean = 0;
    for (std::size_t i = 0; i < stretch.size(); ++i)
      mean += residual(i) / static_cast<double>(stretch.size());
    for (std::size_t i = 0; i < stretch.size(); ++i) {
      if (std::abs(residual(i) - mean) > tolerance + tolerance_in_steps * dt) return std::nullopt;
      scatter += square(residual(i) - mean);
    }
  }
  const auto count = static_cast<double>(t.size());
  spacing.jitter = std::sqrt(scatter / count) / dt;
  // Rounding errors follow a pattern, so they average out no better than over a few stamps.
  spacing.dt =
      rounded(dt, 3 * spacing.jitter * dt * std::sqrt(count / squares) / std::min(3.0, std::sqrt(count)));
  return spacing;
}

// Over a missing sample a diffusion moves twice as far, in the square; over a rounded stamp it does not.
// Returns the mean move over the gaps, beside that elsewhere.
double move_over_gaps(Times values, const std::vector<Gap>& gaps) {
  const auto move = [&](std::size_t n) {
    return std::isnan(values[n] - values[n - 1]) ? 0 : std::abs(values[n] - values[n - 1]);
  };
  double across = 0;
  double all = 0;
  for (const Gap& gap : gaps) across += move(gap.row);
  for (std::size_t n = 1; n < values.size(); ++n) all += move(n);
  const auto count = static_cast<double>(gaps.size());
  return across / count / ((all - across) / (static_cast<double>(values.size() - 1) - count));
}

}  // namespace

double rounded(double dt, double error) {
  for (const int digits : {1, 2, 3, 4, 12}) {
    const double candidate = to_number(fmt::format("{:.{}e}", dt, digits - 1)).value_or(dt);
    if (std::abs(candidate - dt) <= error + 1e-11 * dt) return candidate;
  }
  return dt;
}

std::optional<double> even_spacing(std::span<const double> times) {
  if (times.size() < 3) return std::nullopt;
  const auto steps = static_cast<double>(times.size() - 1);
  const double dt = (times.back() - times.front()) / steps;
  const Squares errors = squared_increments(times, 1, dt, false);
  // All errors together are far less than a step, so no sample is missing.
  if (!(dt > 0 && errors.sum < square(0.01 * dt))) return std::nullopt;
  return rounded(dt, 3 * std::sqrt(2 * errors.sum / steps) / steps);
}

std::optional<Spacing> find_spacing(std::span<const double> times, std::span<const double> values) {
  const std::vector<double> steps = sorted_steps(times);
  const double usual = steps[(steps.size() - 1) / 2];
  if (auto spacing = follow(times, usual, 1, 0.1)) {
    // Steps of 0.0125 printed with two decimals look like steps of 0.01 with every fifth sample missing.
    // Any other step than a printed digit must be shown to be rounded, by three errors of that mean.
    const auto gaps = static_cast<double>(spacing->gaps.size());
    const bool is_digit = std::abs(std::remainder(std::log10(usual), 1)) < 1e-3;
    const double most = is_digit ? 1.2 : std::min(1.2, std::sqrt(2.0) * (1 - 3 * 0.76 / std::sqrt(gaps)));
    const bool may_be_rounding = gaps >= 20 && !(move_over_gaps(values, spacing->gaps) > most);
    const auto unbroken = may_be_rounding ? fit_line(times, 2.5 * usual, 0.55 * usual, 0) : std::nullopt;
    return unbroken && unbroken->gaps.empty() ? *unbroken : *spacing;
  }
  // Rounding or jitter alone leaves each stamp within half a step, or half a printed digit, of a line.
  const double coarsest = resolution(times);
  const bool repeats = std::ranges::adjacent_find(times) != times.end();
  if (auto spacing = repeats ? fit_line(times, 2.5 * coarsest, 0.55 * coarsest, 0.1)
                             : fit_line(times, 3 * usual, 0, 0.4))
    return *spacing;
  if (auto spacing = follow(times, usual, 1.0 / 16, 0.25)) return *spacing;
  if (auto spacing = follow(times, usual, 1, 0.15)) return *spacing;
  if (auto spacing = fit_line(times, 3 * usual, 0, 1.2); spacing && spacing->jitter < 0.27) return *spacing;
  return std::nullopt;
}

std::vector<Gap> measured_gaps(const Spacing& spacing, std::span<const double> times) {
  std::vector<Gap> gaps = spacing.gaps;
  for (auto& [row, samples] : gaps)
    samples = std::max(1.0, std::round((times[row] - times[row - 1]) / spacing.dt) - 1);
  return gaps;
}

double check_spacing_of(const Spacing& spacing, std::span<const double> times, Findings& findings) {
  if (spacing.jitter > 0.01) {
    warn(findings, "jittered_times",
         "The time stamps are rounded or jitter, by {:.2g} steps. The samples are taken as evenly spaced.",
         spacing.jitter);
  }
  double absent = 0;
  for (const Gap& gap : measured_gaps(spacing, times)) absent += gap.samples;
  return absent;
}

}  // namespace monorun
