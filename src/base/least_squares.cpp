#include "base/least_squares.hpp"

#include <cmath>
#include <numeric>

namespace monorun {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::optional<Cholesky> Cholesky::of(Matrix matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const double rest = matrix[i][j] - dot(std::span(matrix[i]).first(j), matrix[j]);
      if (i == j && !(rest > 1e-14 * matrix[i][i] && std::isfinite(rest))) return std::nullopt;
      matrix[i][j] = i == j ? std::sqrt(rest) : rest / matrix[j][j];
    }
  }
  Cholesky factor;
  factor.lower_ = std::move(matrix);
  return factor;
}

std::vector<double> Cholesky::whiten(std::vector<double> x) const {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = (x[i] - dot(std::span(x).first(i), lower_[i])) / lower_[i][i];
  return x;
}

std::vector<double> Cholesky::whiten_weights(std::vector<double> x) const {
  for (std::size_t i = x.size(); i-- > 0;) {
    x[i] /= lower_[i][i];
    for (std::size_t j = 0; j < i; ++j) x[j] -= lower_[i][j] * x[i];
  }
  return x;
}

double extend_basis(Matrix& basis, std::vector<double> column) {
  // Gram-Schmidt twice: once is not enough for columns as alike as powers.
  for (int pass = 0; pass < 2; ++pass) {
    for (const auto& unit : basis) {
      const double along = dot(unit, column);
      for (std::size_t i = 0; i < column.size(); ++i) column[i] -= along * unit[i];
    }
  }
  const double length = std::sqrt(dot(column, column));
  for (double& value : column) value /= length;
  basis.push_back(std::move(column));
  return length;
}

}  // namespace monorun
