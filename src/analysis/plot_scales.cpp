#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/describe.hpp"

namespace monorun {
namespace {

constexpr std::size_t columns = 72;
constexpr std::size_t rows = 13;

// Logarithms of A and of its band of two standard errors.
struct LogBand {
  double low, A, high;
};

LogBand point_at(std::span<const LocalA> curve, double k) {
  const auto after = std::lower_bound(curve.begin() + 1, curve.end() - 1, k,
                                      [](const LocalA& local, double lag) { return local.k < lag; });
  const LocalA& before = *(after - 1);
  const double share = std::clamp(std::log(k / before.k) / std::log(after->k / before.k), 0.0, 1.0);
  const double A = std::lerp(std::log(before.A), std::log(after->A), share);
  const double band = 2 * std::lerp(before.A_se / before.A, after->A_se / after->A, share);
  return {A - band, A, A + band};
}

}  // namespace

std::string plot_scales(const Estimate& estimate, const TimeText& time) {
  const std::vector<LocalA>& curve = estimate.local;
  if (curve.size() < 2 || !std::ranges::all_of(curve, [](const LocalA& local) { return local.A > 0; }))
    return "";
  const double first = std::min(1.0, curve.front().k);
  const auto lag_of = [&](std::size_t column) {
    return first * std::pow(curve.back().k / first, static_cast<double>(column) / (columns - 1));
  };
  std::vector<LogBand> points;
  for (std::size_t column = 0; column < columns; ++column) points.push_back(point_at(curve, lag_of(column)));
  double top = std::ranges::max(points, {}, &LogBand::high).high;
  double bottom = std::ranges::min(points, {}, &LogBand::low).low;
  double lowest_scale = infinity;
  for (const Scale& scale : estimate.scales) {
    top = std::max(top, std::log(scale.A));
    lowest_scale = std::min(lowest_scale, std::log(scale.A));
  }
  // A trap falls by decades, which would flatten the scales into one row.
  if (!estimate.scales.empty()) bottom = std::clamp(bottom, lowest_scale - std::log(10.0), lowest_scale);
  const auto row_of = [&](double value) {
    return static_cast<std::size_t>(
        std::lround((rows - 1) * (top - std::max(value, bottom)) / (top - bottom)));
  };

  std::vector<std::string> grid(rows, std::string(columns, ' '));
  std::vector<double> labels(rows, missing);
  labels.front() = std::exp(top);
  labels.back() = std::exp(bottom);
  for (std::size_t column = 0; column < columns; ++column) {
    const auto [low, A, high] = points[column];
    for (std::size_t row = row_of(high); high >= bottom && row <= row_of(low); ++row) grid[row][column] = ':';
    for (const Scale& scale : estimate.scales) {
      if (lag_of(column) >= scale.k_low && lag_of(column) <= scale.k_high)
        grid[row_of(std::log(scale.A))][column] = '=';
    }
    char& mark = grid[row_of(A)][column];
    mark = A < bottom ? 'v' : mark == '=' ? '#' : '*';
  }
  for (const Scale& scale : estimate.scales) labels[row_of(std::log(scale.A))] = scale.A;

  std::string text =
      fmt::format("{:11}* local A (log)   : two standard errors   = diffusive scale   # both * and =\n", "");
  for (std::size_t row = 0; row < rows; ++row) {
    text += fmt::format("{:>9} |{}\n", std::isnan(labels[row]) ? "" : fmt::format("{:.3g}", labels[row]),
                        grid[row].substr(0, grid[row].find_last_not_of(' ') + 1));
  }
  return text + fmt::format("{:10}+{}\n{:11}{:<12}{:^{}}{:>12}\n\n", "", std::string(columns, '-'), "",
                            time.of_lag(first), "time scale k dt (log)", columns - 24,
                            time.of_lag(curve.back().k));
}

}  // namespace monorun
