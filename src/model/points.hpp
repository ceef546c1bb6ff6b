#pragma once

#include <span>
#include <vector>

namespace monorun {

inline constexpr double most_points = 1e6;

// The values of a model's parameters, in the order of its schema.
using Point = std::span<const double>;

// A model may have no parameters, and then has one point.
class Points {
 public:
  Points() = default;
  Points(std::size_t count, std::size_t parameters)
      : count_(count), parameters_(parameters), values_(count * parameters) {}

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] std::size_t parameters() const { return parameters_; }
  Point operator[](std::size_t i) const { return Point(values_).subspan(i * parameters_, parameters_); }
  std::span<double> operator[](std::size_t i) {
    return std::span(values_).subspan(i * parameters_, parameters_);
  }
  [[nodiscard]] std::span<const double> values() const { return values_; }

 private:
  std::size_t count_ = 0, parameters_ = 0;
  std::vector<double> values_;
};

// The values of each parameter. An empty axis has the one value NaN.
using Axes = std::vector<std::vector<double>>;

// A double, so that an absurd grid can be refused before it overflows.
double count_points(const Axes& axes);
// Every combination, with the last axis varying fastest.
Points combinations_of(const Axes& axes);

}  // namespace monorun
