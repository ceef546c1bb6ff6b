#include "estimate/state/bins.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

// Counts the blocks into `share`. `position` takes a state to its bin, as a share of all bins, and `state`
// back.
template <class Position, class State>
std::vector<StateBin> count_into(std::size_t count, const Blocks& blocks, Position position, State state) {
  std::vector<StateBin> bins(count);
  const auto size = static_cast<double>(count);
  for (std::size_t i = 0; i < count; ++i) {
    bins[i].x_low = state(static_cast<double>(i) / size);
    bins[i].x_high = state(static_cast<double>(i + 1) / size);
    bins[i].x = (bins[i].x_low + bins[i].x_high) / 2;
  }
  for (const double value : blocks.values) {
    const double at = position(value);
    if (at >= 0 && at <= 1) ++bins[std::min(count - 1, static_cast<std::size_t>(at * size))].share;
  }
  return bins;
}

// Even bins, unless one of them would hold too much, as with states that span decades.
std::vector<StateBin> counted_bins(const Blocks& blocks, const StateAxis& axis, double total) {
  const auto count = static_cast<std::size_t>(std::clamp(std::sqrt(total) / 3, 5.0, 60.0));
  std::vector<StateBin> even = count_into(
      count, blocks,
      [&](double value) { return (axis.state_of(value) - axis.low()) / (axis.high() - axis.low()); },
      [&](double at) { return std::lerp(axis.low(), axis.high(), at); });
  if (std::ranges::max(even, {}, &StateBin::share).share < 10 * total / static_cast<double>(count))
    return even;
  const auto first = static_cast<double>(axis.first());
  const auto cells = static_cast<double>(axis.last() - axis.first());
  return count_into(
      count, blocks, [&](double value) { return (axis.place_of(value) - first) / cells; },
      [&](double at) { return value_at(axis.nodes(), first + std::min(at * cells, cells - 1e-9)); });
}

// The drift was taken off the steps. An error of its slope changes A^2 by as large a share for each step that
// a product spans.
std::vector<double> shares_by_drift(const StateScale& scale, const StateAxis& axis, const Regression& drift) {
  Fit slopes = drift.chosen();
  const Matrix& values = drift.chosen().at_nodes;
  const auto span = static_cast<double>(2 * scale.reach + 1);
  for (std::size_t node = 0; node < values.size(); ++node) {
    const std::size_t from = std::min(node, axis.cells() - 1);
    const double width = axis.nodes()[from + 1] - axis.nodes()[from];
    for (std::size_t i = 0; i < slopes.terms(); ++i)
      slopes.at_nodes[node][i] = span * (values[from + 1][i] - values[from][i]) / width;
  }
  return drift.errors(slopes);
}

// The density at rest is exp(integral of 2 F / A^2) / A^2. Where the fit has no A^2, the integral pauses.
std::vector<double> potential_at_nodes(const StateAxis& axis, std::span<const double> F,
                                       std::span<const double> squares) {
  std::vector<double> potential;
  double integral = 0;
  for (std::size_t node = 0; node < F.size(); ++node) {
    if (node > 0 && squares[node - 1] > 0 && squares[node] > 0) {
      integral += (axis.nodes()[node] - axis.nodes()[node - 1]) * 2 * (F[node - 1] + F[node]) /
                  (squares[node - 1] + squares[node]);
    }
    potential.push_back(std::log(squares[node]) - integral);
  }
  return potential;
}

}  // namespace

std::vector<StateBin> fill_bins(const StateScale& scale, const StateAxis& axis, const Regression& drift,
                                const Regression& diffusion, const StateRules& rules) {
  const Fit& F = drift.chosen(rules.spare_sizes);
  const Fit& squares = diffusion.chosen(rules.spare_sizes);
  const std::vector<double> F_errors = drift.errors(F);
  const std::vector<double> square_errors = diffusion.errors(squares);
  const std::vector<double> by_drift = shares_by_drift(scale, axis, drift);
  const std::vector<double> potential = potential_at_nodes(axis, F.values, squares.values);
  const double total = scale.blocks.windows(1);
  std::vector<StateBin> bins = counted_bins(scale.blocks, axis, total);
  double lowest = infinity;
  for (StateBin& bin : bins) {
    const float place = axis.place_of(bin.x);
    const double A_squared = value_at(squares.values, place);
    const double error = std::hypot(value_at(square_errors, place), scale.doubt * A_squared,
                                    value_at(by_drift, place) * A_squared);
    const bool is_known = bin.share >= rules.fewest_visits && A_squared > 2 * error;
    bin.share /= total;
    if (!is_known) continue;
    bin.A = std::sqrt(A_squared);
    bin.A_se = error / (2 * bin.A);
    bin.F = value_at(F.values, place);
    bin.F_se = value_at(F_errors, place);
    bin.potential = value_at(potential, place);
    lowest = std::min(lowest, bin.potential);
  }
  for (StateBin& bin : bins) bin.potential -= lowest;
  const auto has_numbers = [](const StateBin& bin) { return !std::isnan(bin.A); };
  bins.erase(std::find_if(bins.rbegin(), bins.rend(), has_numbers).base(), bins.end());
  bins.erase(bins.begin(), std::ranges::find_if(bins, has_numbers));
  return bins;
}

}  // namespace monorun
