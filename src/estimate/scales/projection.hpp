#pragma once

#include <array>
#include <cmath>
#include <span>

#include "estimate/scales/bands.hpp"

namespace monorun {

// A value for each band of a window.
using Column = std::array<double, most_bands>;

// Least squares over a few columns, by Gram-Schmidt. A series takes hundreds of these, so it never allocates.
class Projection {
 public:
  static constexpr std::size_t most_columns = 7;
  using Coefficients = std::array<double, most_columns>;

  explicit Projection(std::size_t rows) : rows_(rows) {}  // NOLINT(cppcoreguidelines-pro-type-member-init)

  // A column that the earlier ones explain gets the coefficient 0.
  void add(const Column& column);
  [[nodiscard]] Coefficients solve(const Column& values) const;
  // The variance of the first coefficient, for values of unit variance.
  [[nodiscard]] double variance_of_first() const;
  // The first coefficient is the sum of these times the values.
  [[nodiscard]] Column first_row() const;
  // Leaves the part that no column explains, and returns its length, or 0 if that is rounding.
  double take_out(Column& column) const;

  [[nodiscard]] double dot(const Column& a, const Column& b) const;

 private:
  // Returns the squared length of what is left.
  double take_parts(Column& column, Coefficients& along) const;
  double take_out(Column& column, Coefficients& along) const;
  [[nodiscard]] Coefficients back_substitute(Coefficients along) const;

  std::size_t rows_;
  std::size_t columns_ = 0;
  std::array<Column, most_columns> units_;
  std::array<Coefficients, most_columns> triangle_{};  // column j is the sum of triangle_[j][i] units_[i]
};

}  // namespace monorun
