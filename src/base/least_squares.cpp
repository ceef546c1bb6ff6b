#include "base/least_squares.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace monorun {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<double> dots(const Matrix& rows, const std::vector<double>& vector) {
  std::vector<double> products(rows.size());
  // Four sums in turn hide the latency of the addition.
  std::size_t first = 0;
  for (std::array<double, 4> sums{}; first + sums.size() <= rows.size(); first += sums.size(), sums = {}) {
    for (std::size_t n = 0; n < rows[first].size(); ++n) {
      for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += rows[first + i][n] * vector[n];
    }
    std::ranges::copy(sums, &products[first]);
  }
  for (; first < rows.size(); ++first) products[first] = dot(rows[first], vector);
  return products;
}

Matrix dots(const Matrix& rows, const Matrix& others) {
  Matrix products;
  products.reserve(rows.size());
  for (const std::vector<double>& row : rows) products.push_back(dots(others, row));
  return products;
}

Matrix transposed(const Matrix& matrix) {
  Matrix turned(matrix[0].size(), std::vector<double>(matrix.size()));
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < turned.size(); ++j) turned[j][i] = matrix[i][j];
  }
  return turned;
}

std::vector<double> column_sums(const Matrix& matrix) {
  std::vector<double> sums(matrix[0].size());
  for (const std::vector<double>& row : matrix) std::ranges::transform(sums, row, sums.begin(), std::plus());
  return sums;
}

// Gauss-Jordan elimination, with the largest pivot of each column.
std::optional<Matrix> inverse(Matrix matrix) {
  const std::size_t size = matrix.size();
  for (std::size_t i = 0; i < size; ++i) {
    matrix[i].resize(2 * size);
    matrix[i][size + i] = 1;
  }
  for (std::size_t i = 0; i < size; ++i) {
    const std::span rest = std::span(matrix).subspan(i);
    std::swap(matrix[i],
              *std::ranges::max_element(rest, {}, [&](const auto& row) { return std::abs(row[i]); }));
    const double pivot = matrix[i][i];
    if (!std::isnormal(pivot)) return std::nullopt;
    for (double& value : matrix[i]) value /= pivot;
    for (std::size_t other = 0; other < size; ++other) {
      const double factor = other == i ? 0 : matrix[other][i];
      for (std::size_t j = i; j < 2 * size; ++j) matrix[other][j] -= factor * matrix[i][j];
    }
  }
  for (std::vector<double>& row : matrix) row.erase(row.begin(), row.begin() + std::ssize(matrix));
  return matrix;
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
