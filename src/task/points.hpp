#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace monorun {

inline constexpr double most_points = 1e6;

// A value for each axis of a task, in the order of its schema.
using Point = std::span<const double>;

// A table with a row for each point. A task may have no axes, and then has one point.
class Points {
 public:
  Points() = default;
  Points(std::size_t count, std::size_t columns)
      : count_(count), columns_(columns), values_(count * columns) {}

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  Point operator[](std::size_t i) const { return Point(values_).subspan(i * columns_, columns_); }
  std::span<double> operator[](std::size_t i) { return std::span(values_).subspan(i * columns_, columns_); }
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] std::span<double> values() { return values_; }
  [[nodiscard]] std::vector<double> column(std::size_t number) const {
    std::vector<double> values(count_);
    for (std::size_t i = 0; i < count_; ++i) values[i] = (*this)[i][number];
    return values;
  }

 private:
  std::size_t count_ = 0, columns_ = 0;
  std::vector<double> values_;
};

// These compare bits, so NaN equals NaN.
bool same_values(Point a, Point b);
// For each of `points`, its first place among `others`.
std::vector<std::optional<std::uint32_t>> places_among(const Points& points, const Points& others);

}  // namespace monorun
