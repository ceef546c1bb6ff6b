#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "fiber/analysis.hpp"

namespace monorun {

// The dimension that a result runs along, if any.
enum class Axis { none, k, tube, run_length, scale, local };

// Room for so many scales, and for the local A by half octaves, of a series of 10^9 samples.
inline constexpr std::size_t most_scales = 12;
inline constexpr std::size_t most_local_points = 56;

// One named result. HDF5, CSV and JSON all come from this one list, so a name means the same in each.
struct Field {
  std::string_view name;
  std::string_view description;
  void (*take)(const FiberEstimate& from, std::span<double> to);  // `to` starts as NaN
  Axis axis = Axis::none;
  std::span<const std::string_view> words = {};  // if any, the value is the index of one of these

  [[nodiscard]] bool needs_fiber() const { return name.starts_with("sigma"); }
  // Whether it has as many values as the series gave, and NaN after them.
  [[nodiscard]] bool is_ragged() const {
    return axis == Axis::tube || axis == Axis::scale || axis == Axis::local;
  }
  [[nodiscard]] std::size_t extent(std::size_t k_max) const;
  // Empty for NaN.
  [[nodiscard]] std::string_view word(double value) const;
};

std::span<const Field> result_fields();
// How many of them, from the first on, a row of this estimator version has. Format version 1 has no others.
std::size_t fields_of_version(double version);
std::size_t field_index(std::string_view name);

// The results of some paths, field by field. All start as NaN.
class Results {
 public:
  Results(std::size_t rows, std::size_t k_max);

  void set(std::size_t row, const FiberEstimate& estimate);
  // NaN for an unfinished row.
  [[nodiscard]] double estimator_version(std::size_t row) const;
  [[nodiscard]] std::span<double> at(std::size_t field, std::size_t row);
  [[nodiscard]] std::span<const double> at(std::size_t field, std::size_t row) const;

 private:
  std::size_t k_max_;
  std::vector<std::vector<double>> columns_;
};

// How many numbers a path's results have.
std::size_t values_per_row(std::size_t k_max);

}  // namespace monorun
