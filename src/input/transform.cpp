#include "input/transform.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "estimate/extremes.hpp"
#include "estimate/squares.hpp"

namespace monorun {

void take_logarithms(std::span<double> values, const std::string& file) {
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (values[n] <= 0)
      throw InputError(
          fmt::format("{}, data row {}: --log needs positive values, and this is {}. Write NaN if it is "
                      "missing, or drop --log.",
                      file, n + 1, values[n]));
    values[n] = std::log(values[n]);
  }
}

std::size_t unwrap(std::span<double> values, double period) {
  std::size_t wraps = 0;
  double turns = 0;
  double previous = missing;
  for (double& value : values) {
    if (std::isnan(value)) continue;
    if (std::abs(value - previous) > period / 2) {
      turns -= std::round((value - previous) / period);
      ++wraps;
    }
    previous = value;
    value += turns * period;
  }
  return wraps;
}

std::optional<std::string> warning_about_jumps(std::span<const double> values) {
  // No step exceeds the range of its block, which clears most series in one quick pass.
  constexpr std::size_t block_size = 2048;
  Extremes all;
  double widest = 0;
  double all_squares = 0;
  for (std::size_t first = 0; first + 1 < values.size(); first += block_size) {
    const std::span block = values.subspan(first, std::min(block_size + 1, values.size() - first));
    const Extremes extremes = extremes_of(block);
    all = all.joined(extremes);
    widest = std::max(widest, extremes.range());
    all_squares += squared_increments(block, 1, 0, extremes.has_gaps).sum;
  }
  if (widest < 0.8 * all.range() && square(widest) < 0.2 * all_squares) return std::nullopt;
  const double per_range = 1 / all.range();
  std::size_t across = 0;
  std::size_t halfway = 0;
  std::size_t small = 0;
  std::size_t largest_at = 0;
  double largest = 0;
  double squares = 0;
  for (std::size_t n = 1; n < values.size(); ++n) {
    const double step = std::abs(values[n] - values[n - 1]) * per_range;
    across += step > 0.8 ? 1 : 0;
    halfway += step > 0.4 && step < 0.6 ? 1 : 0;
    small += step > 0 && step < 0.2 ? 1 : 0;
    squares += step > 0 ? step * step : 0;
    if (step > largest) std::tie(largest, largest_at) = std::pair(step, n);
  }
  // A wrapped series fills its range, which one with a stray value does not.
  const auto in_middle = [&](double value) { return std::abs((value - all.low) * per_range - 0.5) < 0.3; };
  if (across > 2 * halfway && small > across && (across > 2 || std::ranges::any_of(values, in_middle))) {
    return fmt::format(
        "The series looks wrapped: it jumps {} time(s) across its range of {:.4g}. If it is an angle or lies "
        "in a periodic box, "
        "give --period. If the jumps are codes for missing values, write NaN. Otherwise A is wrong.",
        across, all.range());
  }
  if (values.size() < 1000 || largest * largest <= 0.2 * squares) return std::nullopt;
  return fmt::format(
      "One jump, from {:.6g} to {:.6g}, makes {:.0f}% of all squared steps. If it is a wrap, give --period; "
      "if it is a fault or a code "
      "for a missing value, write NaN there.",
      values[largest_at - 1], values[largest_at], 100 * largest * largest / squares);
}

}  // namespace monorun
