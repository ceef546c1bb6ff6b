#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace monorun {

// A small dense matrix, as a list of rows.
using Matrix = std::vector<std::vector<double>>;

double dot(std::span<const double> a, std::span<const double> b);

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
