#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "estimate/estimate.hpp"

namespace monorun {

// The dimension that a result runs along, if any. With `own`, the field lists those of its model.
enum class Axis { none, k, tube, run_length, scale, local, own };

struct Dimension {
  std::string_view name, description;
  std::size_t size;
  std::function<double(std::size_t)> coordinate;
  // Some points need less of it, and NaN fills the rest, so its size can change as a study grows. Such a
  // dimension is a field's first.
  bool is_padded = false;
};

// Room for so many scales, and for the local A by half octaves, of a series of 10^9 samples.
inline constexpr std::size_t most_scales = 12;
inline constexpr std::size_t most_local_points = 56;

// One named result. HDF5, CSV and JSON all come from this one list, so a name means the same in each.
struct Field {
  std::string_view name;
  std::string_view description;
  // `to` starts as NaN. Null for a result of the model's own.
  void (*take)(const Estimate& from, std::span<double> to) = nullptr;
  Axis axis = Axis::none;
  std::span<const std::string_view> words = {};  // if any, the value is the index of one of these
  std::span<const Dimension> dimensions = {};

  [[nodiscard]] bool is_padded() const { return !dimensions.empty() && dimensions[0].is_padded; }
  // Whether it has as many values as the series gave, and NaN after them.
  [[nodiscard]] bool is_ragged() const {
    return axis == Axis::tube || axis == Axis::scale || axis == Axis::local;
  }
  [[nodiscard]] std::vector<std::size_t> shape(std::size_t k_max) const;
  [[nodiscard]] std::size_t extent(std::size_t k_max) const;
  // Empty for NaN.
  [[nodiscard]] std::string_view word(double value) const;
};

using Fields = std::span<const Field>;

// The results of any series.
Fields series_fields();
// How many of them, from the first on, a row of this estimator version has. Format version 1 has no others.
std::size_t fields_of_version(Fields fields, double version);
std::optional<std::size_t> find_field(Fields fields, std::string_view name);
std::size_t field_index(Fields fields, std::string_view name);

struct PathResult {
  Estimate estimate;
  std::vector<double> own = {};  // the values of the model's own fields, in their order
};

// The results of some paths, field by field. All start as NaN.
class Results {
 public:
  enum class Part { all, without_curves };
  Results(Fields fields, std::size_t rows, std::size_t k_max, Part part = Part::all);

  void set(std::size_t row, const PathResult& result);
  // How many fields, from the first on, the row's estimator version has.
  [[nodiscard]] std::size_t fields_in(std::size_t row) const;
  // NaN for an unfinished row, and where the model estimates no A.
  [[nodiscard]] double estimator_version(std::size_t row) const;
  [[nodiscard]] std::span<double> at(std::size_t field, std::size_t row);
  [[nodiscard]] std::span<const double> at(std::size_t field, std::size_t row) const;
  [[nodiscard]] std::span<const double> without_padding(std::size_t field, std::size_t row) const;

 private:
  Fields fields_;
  std::optional<std::size_t> version_field_;
  std::vector<std::size_t> extents_;
  std::vector<std::vector<double>> columns_;
};

// How many numbers a path's results have.
std::size_t values_per_row(Fields fields, std::size_t k_max);

}  // namespace monorun
