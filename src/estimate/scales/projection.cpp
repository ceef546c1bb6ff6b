#include "estimate/scales/projection.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/scales/projection.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The sum of a(n) b[n], where a(tag, n) gives as many values as the tag has lanes. Columns are short, so it
// runs in four lanes on every target.
template <class Factors>
HWY_INLINE double sum_of_products(std::size_t rows, Factors a, const double* b) {
  constexpr std::size_t lanes = std::min<std::size_t>(width, 4);
  constexpr hn::CappedTag<double, lanes> some;
  constexpr hn::CappedTag<double, 1> one;
  std::array<hn::Vec<decltype(some)>, 4 / lanes> sums{};
  std::size_t n = 0;
  for (; n + 4 <= rows; n += 4) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const auto factors = a(some, n + i * lanes);
      sums[i] = sums[i] + factors * hn::LoadU(some, b + n + i * lanes);
    }
  }
  std::array<double, 4> sum{};
  for (std::size_t i = 0; i < sums.size(); ++i) hn::StoreU(sums[i], some, &sum[i * lanes]);
  double first = sum[0];
  for (; n < rows; ++n) {
    const double factor = hn::GetLane(a(one, n));
    first += factor * b[n];
  }
  return (first + sum[2]) + (sum[1] + sum[3]);
}

}  // namespace

double dot_columns(const Column& a, const Column& b, std::size_t rows) {
  return sum_of_products(
      rows, [&](auto tag, std::size_t n) HWY_ATTR { return hn::LoadU(tag, &a[n]); }, b.data());
}

// Each subtraction shares its pass with the next sum, which has to wait for its own additions anyway.
double take_units(std::span<const Column> units, std::size_t rows, Column& column,
                  Projection::Coefficients& along) {
  double sum = dot_columns(units.empty() ? column : units[0], column, rows);
  for (std::size_t j = 0; j < units.size(); ++j) {
    const double part = along[j] = sum;
    const double* const unit = units[j].data();
    double* const rest = column.data();
    const auto subtract = [=](auto tag, std::size_t n) HWY_ATTR {
      const auto left = hn::LoadU(tag, rest + n) - hn::Set(tag, part) * hn::LoadU(tag, unit + n);
      hn::StoreU(left, tag, rest + n);
      return left;
    };
    sum = sum_of_products(rows, subtract, j + 1 < units.size() ? units[j + 1].data() : rest);
  }
  return sum;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

double Projection::dot(const Column& a, const Column& b) const {
  return MONORUN_KERNEL(dot_columns)(a, b, rows_);
}

double Projection::take_parts(Column& column, Coefficients& along) const {
  return MONORUN_KERNEL(take_units)(std::span(units_).first(columns_), rows_, column, along);
}

double Projection::take_out(Column& column, Coefficients& along) const {
  const double before = dot(column, column);
  const double after = columns_ == 0 ? before : take_parts(column, along);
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
#endif
