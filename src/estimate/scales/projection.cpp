#include "estimate/scales/projection.hpp"

#include <algorithm>

#include "base/numbers.hpp"
#include "simd/pair.hpp"

namespace monorun {

double Projection::dot(const Column& a, const Column& b) const {
  Pair first{};
  Pair second{};
  std::size_t n = 0;
  for (; n + 4 <= rows_; n += 4) {
    first += pair_at(&a[n]) * pair_at(&b[n]);
    second += pair_at(&a[n + 2]) * pair_at(&b[n + 2]);
  }
  double sum = first[0];
  for (std::size_t i = 0; i < rows_ % 4; ++i) sum += a[n + i] * b[n + i];
  return (sum + second[0]) + (first[1] + second[1]);
}

void Projection::take_parts(Column& column, Coefficients& along) const {
  for (std::size_t j = 0; j < columns_; ++j) {
    const double part = along[j] = dot(units_[j], column);
    for (std::size_t n = 0; n < rows_; ++n) column[n] -= part * units_[j][n];
  }
}

double Projection::take_out(Column& column, Coefficients& along) const {
  const double before = dot(column, column);
  take_parts(column, along);
  const double after = columns_ == 0 ? before : dot(column, column);
  return after > 1e-16 * before ? std::sqrt(after) : 0;
}

double Projection::take_out(Column& column) const {
  Coefficients unused{};
  return take_out(column, unused);
}

void Projection::add(const Column& column) {
  Column& unit = units_.at(columns_);
  std::copy_n(column.begin(), rows_, unit.begin());
  const double length = triangle_[columns_][columns_] = take_out(unit, triangle_[columns_]);
  const double scale = length > 0 ? 1 / length : 0;
  for (std::size_t n = 0; n < rows_; ++n) unit[n] *= scale;
  ++columns_;
}

Projection::Coefficients Projection::back_substitute(Coefficients along) const {
  for (std::size_t j = columns_; j-- > 0;) {
    along[j] = triangle_[j][j] > 0 ? along[j] / triangle_[j][j] : 0;
    for (std::size_t i = 0; i < j; ++i) along[i] -= triangle_[j][i] * along[j];
  }
  return along;
}

Projection::Coefficients Projection::solve(const Column& values) const {
  Column rest;
  std::copy_n(values.begin(), rows_, rest.begin());
  Coefficients along{};
  take_parts(rest, along);
  return back_substitute(along);
}

Column Projection::first_row() const {
  Column row{};
  for (std::size_t j = 0; j < columns_; ++j) {
    Coefficients unit{};
    unit[j] = 1;
    const double part = back_substitute(unit)[0];
    for (std::size_t n = 0; n < rows_; ++n) row[n] += part * units_[j][n];
  }
  return row;
}

double Projection::variance_of_first() const {
  double variance = 0;
  for (std::size_t j = 0; j < columns_; ++j) {
    Coefficients unit{};
    unit[j] = 1;
    variance += square(back_substitute(unit)[0]);
  }
  return variance;
}

}  // namespace monorun
