#include "sensitivity/polynomials.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace monorun {
namespace {

// Turns a function's values at the nodes into a vector whose squared length is its mean square.
class Quadrature {
 public:
  Quadrature(const std::vector<double>& nodes, std::size_t neighbours)
      : nodes_(nodes), order_(nodes.size()), neighbours_(neighbours) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](std::size_t i) { return nodes[i]; });
  }

  [[nodiscard]] std::vector<double> weighted(std::vector<double> values) const {
    if (neighbours_ == 1) {
      for (double& value : values) value /= std::sqrt(static_cast<double>(nodes_.size()));
      return values;
    }
    // Gauss's rule of four points is exact for the square of a cubic.
    constexpr std::array<std::array<double, 2>, 4> rule{{{0.0694318442029737, 0.1739274225687269},
                                                         {0.3300094782075719, 0.3260725774312731},
                                                         {0.6699905217924281, 0.3260725774312731},
                                                         {0.9305681557970263, 0.1739274225687269}}};
    std::vector<double> samples;
    for (std::size_t i = 1; i < order_.size(); ++i) {
      const std::size_t first = std::min(i - std::min(i, neighbours_ / 2), order_.size() - neighbours_);
      const double low = nodes_[order_[i - 1]];
      const double width = nodes_[order_[i]] - low;
      for (const auto& [place, weight] : rule)
        samples.push_back(
            std::sqrt(weight * width) *
            interpolated(values, std::span(order_).subspan(first, neighbours_), low + place * width));
    }
    return samples;
  }

 private:
  // Lagrange's formula.
  [[nodiscard]] double interpolated(const std::vector<double>& values, std::span<const std::size_t> near,
                                    double x) const {
    double sum = 0;
    for (const std::size_t i : near) {
      double term = values[i];
      for (const std::size_t j : near) term *= i == j ? 1 : (x - nodes_[j]) / (nodes_[i] - nodes_[j]);
      sum += term;
    }
    return sum;
  }

  const std::vector<double>& nodes_;
  std::vector<std::size_t> order_;
  std::size_t neighbours_;
};

}  // namespace

Polynomials uniform_polynomials(std::span<const double> shares) {
  Polynomials rows(highest_degree, std::vector<double>(shares.size()));
  for (std::size_t point = 0; point < shares.size(); ++point) {
    const double x = 2 * shares[point] - 1;
    double lower = 1;
    double value = x;
    for (double degree = 1; std::vector<double> & row : rows) {
      row[point] = value * std::sqrt(2 * degree + 1);
      value = ((2 * degree + 1) * x * value - degree * lower) / (degree + 1);
      lower = row[point] / std::sqrt(2 * degree + 1);
      ++degree;
    }
  }
  return rows;
}

Polynomials listed_polynomials(const std::vector<double>& nodes, std::size_t neighbours,
                               std::span<const std::size_t> levels) {
  const Quadrature quadrature(nodes, neighbours);
  Matrix basis{std::vector<double>(nodes.size(), 1)};
  Matrix weighted{quadrature.weighted(basis[0])};
  Polynomials rows;
  while (rows.size() < std::min(highest_degree, nodes.size() - 1)) {
    std::vector<double> higher = basis.back();
    std::ranges::transform(higher, nodes, higher.begin(), std::multiplies{});
    // Twice, against rounding.
    for (std::size_t i = 0; i < 2 * basis.size(); ++i) {
      const double part = dot(quadrature.weighted(higher), weighted[i % basis.size()]);
      std::ranges::transform(higher, basis[i % basis.size()], higher.begin(),
                             [&](double own, double lower) { return own - part * lower; });
    }
    const double length = std::sqrt(dot(quadrature.weighted(higher), quadrature.weighted(higher)));
    for (double& value : higher) value /= length;
    std::vector<double>& row = rows.emplace_back();
    for (const std::size_t level : levels) row.push_back(higher[level]);
    weighted.push_back(quadrature.weighted(higher));
    basis.push_back(std::move(higher));
  }
  return rows;
}

}  // namespace monorun
