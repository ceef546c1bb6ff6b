#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/describe.hpp"

namespace monorun {
namespace {

constexpr std::size_t plot_width = 36;
constexpr std::size_t plot_height = 9;

// The curve as stars, over a dashed line at the level.
std::vector<std::string> panel(std::string_view title, std::span<const double> curve, double level,
                               double ceiling) {
  std::vector<double> shown;
  double low = std::isnan(level) ? infinity : level;
  double high = std::isnan(level) ? -infinity : level;
  for (std::size_t column = 0; column < plot_width; ++column) {
    const double k =
        std::pow(static_cast<double>(curve.size()), static_cast<double>(column) / (plot_width - 1));
    shown.push_back(curve[static_cast<std::size_t>(std::lround(k)) - 1]);
    if (!std::isfinite(shown.back())) continue;
    low = std::min(low, shown.back());
    high = std::max(high, shown.back());
  }
  if (low < ceiling / 2) high = std::min(high, ceiling);
  const auto row_of = [&](double value) {
    return static_cast<std::size_t>(
        std::lround((plot_height - 1) * (high > low ? (high - value) / (high - low) : 0.5)));
  };
  std::vector<std::string> rows(plot_height, std::string(plot_width, ' '));
  std::vector<double> labels(plot_height, missing);
  if (high > low) std::tie(labels.front(), labels.back()) = std::pair(high, low);
  if (!std::isnan(level)) {
    rows[row_of(level)].assign(plot_width, '-');
    labels[row_of(level)] = level;
  }
  for (std::size_t column = 0; column < plot_width; ++column) {
    if (std::isfinite(shown[column]))
      rows[row_of(std::min(shown[column], high))][column] = shown[column] > high ? '^' : '*';
  }
  std::vector lines{fmt::format("{:11}{}", "", title)};
  for (std::size_t row = 0; row < plot_height; ++row)
    lines.push_back(fmt::format(
        "{:>9} |{}", std::isnan(labels[row]) ? "" : fmt::format("{:.3g}", labels[row]), rows[row]));
  lines.push_back(fmt::format("{:10}+{}", "", std::string(plot_width, '-')));
  lines.push_back(
      fmt::format("{:11}1{:^{}}{:>6}", "", "     lag k, in samples (log)", plot_width - 7, curve.size()));
  return lines;
}

}  // namespace

std::string plot_curves(const Estimate& estimate) {
  const auto left = panel("run length L(k); a diffusion has 2", estimate.curves.L, 2, 6);
  const auto right = panel(
      std::isnan(estimate.A_corrected) ? "usual estimate of A" : "usual estimate of A; - is A_corrected",
      estimate.curves.A_hat, estimate.A_corrected, infinity);
  return side_by_side(left, right);
}

std::string side_by_side(const std::vector<std::string>& left, const std::vector<std::string>& right) {
  std::string text;
  for (std::size_t i = 0; i < left.size(); ++i) {
    const std::string line = fmt::format("{:<{}}{}", left[i], plot_width + 13, right[i]);
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace monorun
