#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/by_state.hpp"
#include "analysis/describe.hpp"

namespace monorun {
namespace {

constexpr std::size_t panel_columns = 36;
constexpr std::size_t panel_rows = 9;

struct Mark {
  double value, error = 0;
};

// Stars with their bands of two errors, or with `is_filled` bars, over a dashed line at 0.
template <class MarkOf>
std::vector<std::string> panel(std::string_view title, std::span<const StateBin> bins, bool is_filled,
                               MarkOf mark_of) {
  std::vector<Mark> marks;
  double low = is_filled ? 0 : infinity;
  double high = -infinity;
  for (std::size_t column = 0; column < panel_columns; ++column) {
    const double x = std::lerp(bins.front().x_low, bins.back().x_high,
                               (static_cast<double>(column) + 0.5) / panel_columns);
    const Mark mark = marks.emplace_back(mark_of(*std::ranges::lower_bound(bins, x, {}, &StateBin::x_high)));
    low = std::min(low, mark.value - 2 * mark.error);
    high = std::max(high, mark.value + 2 * mark.error);
  }
  const auto row_of = [&](double value) {
    return static_cast<std::size_t>(
        std::lround((panel_rows - 1) * (high > low ? (high - value) / (high - low) : 0.5)));
  };
  std::vector<std::string> grid(panel_rows, std::string(panel_columns, ' '));
  std::vector<std::string> labels(panel_rows);
  if (low < 0 && high > 0) {
    grid[row_of(0)].assign(panel_columns, '-');
    labels[row_of(0)] = "0";
  }
  labels.front() = fmt::format("{:.3g}", high);
  labels.back() = fmt::format("{:.3g}", low);
  for (std::size_t column = 0; column < panel_columns; ++column) {
    const auto [value, error] = marks[column];
    if (!std::isfinite(value)) continue;
    for (std::size_t row = row_of(value + 2 * error); row <= row_of(is_filled ? 0 : value - 2 * error); ++row)
      grid[row][column] = is_filled ? '#' : ':';
    if (!is_filled) grid[row_of(value)][column] = '*';
  }
  std::vector lines{fmt::format("{:11}{}", "", title)};
  for (std::size_t row = 0; row < panel_rows; ++row)
    lines.push_back(fmt::format("{:>9} |{}", labels[row], grid[row]));
  lines.push_back(fmt::format("{:10}+{}", "", std::string(panel_columns, '-')));
  lines.push_back(fmt::format("{:11}{:<12.4g}{:^{}}{:>12.4g}", "", bins.front().x_low, "x",
                              panel_columns - 24, bins.back().x_high));
  return lines;
}

}  // namespace

std::string plot_by_state(std::span<const StateBin> bins) {
  const auto A = [](const StateBin& bin) { return Mark{bin.A, bin.A_se}; };
  const auto F = [](const StateBin& bin) { return Mark{bin.F, bin.F_se}; };
  const auto potential = [](const StateBin& bin) { return Mark{bin.potential}; };
  const auto density = [](const StateBin& bin) { return Mark{bin.share / (bin.x_high - bin.x_low)}; };
  return side_by_side(panel("* A(x)   : two standard errors", bins, false, A),
                      panel("F(x)", bins, false, F)) +
         "\n" +
         side_by_side(panel("potential implied by A and F", bins, false, potential),
                      panel("probability density of x", bins, true, density));
}

}  // namespace monorun
