#include "sensitivity/polynomials.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace monorun {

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

Polynomials discrete_polynomials(const std::vector<double>& nodes, const std::vector<double>& weights,
                                 std::span<const std::size_t> levels) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> roots;
  for (const double weight : weights) roots.push_back(std::sqrt(weight / total));
  Matrix basis{roots};
  Polynomials rows;
  while (rows.size() < std::min(highest_degree, nodes.size() - 1)) {
    std::vector<double> higher = basis.back();
    std::ranges::transform(higher, nodes, higher.begin(), std::multiplies{});
    extend_basis(basis, std::move(higher));
    std::vector<double>& row = rows.emplace_back();
    for (const std::size_t level : levels) row.push_back(basis.back()[level] / roots[level]);
  }
  return rows;
}

}  // namespace monorun
