#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace monorun {

// A small dense matrix, as a list of rows.
using Matrix = std::vector<std::vector<double>>;

double dot(std::span<const double> a, std::span<const double> b);
// Of each row with the vector, and with each row of the other.
std::vector<double> dots(const Matrix& rows, const std::vector<double>& vector);
Matrix dots(const Matrix& rows, const Matrix& others);

// Each needs a row.
Matrix transposed(const Matrix& matrix);
std::vector<double> column_sums(const Matrix& matrix);

// Empty if the square matrix is singular.
std::optional<Matrix> inverse(Matrix matrix);

// The factor C of a symmetric matrix C C^T, of which only the lower triangle is read.
class Cholesky {
 public:
  // Empty unless the matrix is positive definite.
  static std::optional<Cholesky> of(Matrix matrix);

  [[nodiscard]] std::vector<double> whiten(std::vector<double> x) const;          // C^-1 x
  [[nodiscard]] std::vector<double> whiten_weights(std::vector<double> x) const;  // C^-T x
  [[nodiscard]] std::vector<double> solve(std::vector<double> x) const {
    return whiten_weights(whiten(std::move(x)));
  }

 private:
  Matrix lower_;
};

// Extends an orthonormal set by the part of `column` that lies outside its span, and returns that part's
// length.
double extend_basis(Matrix& basis, std::vector<double> column);

}  // namespace monorun
