#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "task/points.hpp"

namespace monorun {

// What an array of results runs along.
struct Dimension {
  std::string name, description;
  std::size_t size;
  std::int32_t first = 0;                              // the coordinate counts from here,
  std::function<double(std::size_t)> coordinate = {};  // unless this gives it
  // Some points need less of it, and NaN fills the rest, so its size can change as a study grows. Such a
  // dimension is a field's first.
  bool is_padded = false;
  std::optional<std::size_t> size_axis = {};  // the axis that says how much each point needs, if one does
};

// The first version of a task's code that gave a result, and the first format version whose files hold it.
struct Since {
  int version = 1;
  std::int64_t format = 1;
};

// One named result. HDF5, CSV and JSON all come from one list of these, so a name means the same in each.
// Stored checksums depend on the order of that list.
struct Field {
  std::string name, description;
  std::vector<Dimension> dimensions = {};        // none for a single value, which is a column of the tables
  std::span<const std::string_view> words = {};  // if any, the value is the index of one of these
  std::vector<std::pair<std::string, std::string>> attributes = {};  // further texts for its dataset
  // One field may hold the version of the code that made a row, and then this is today's. A row of an earlier
  // version lacks the fields that came `since`, which stand last.
  int current_version = 0;
  Since since = {};
  bool has_error = false;  // whether it is a mean of many values, with its standard error in the next field
  bool is_text = false;    // of UTF-8, along one dimension that counts its bytes and is a multiple of 8

  [[nodiscard]] bool is_array() const { return !dimensions.empty(); }
  [[nodiscard]] bool is_padded() const { return is_array() && dimensions[0].is_padded; }
  // The numbers that hold it. A text takes one for each eight bytes.
  [[nodiscard]] std::size_t extent() const;
  // Empty for NaN.
  [[nodiscard]] std::string_view word(double value) const;
};

using Fields = std::span<const Field>;

std::size_t field_index(Fields fields, std::string_view name);
std::optional<std::size_t> version_field(Fields fields);
// How many fields, from the first on, a row of this version has. All for NaN.
std::size_t fields_of_version(Fields fields, double version);
// How many numbers a row has.
std::size_t values_per_row(Fields fields);

// The results of some rows, field by field. All start as NaN, or as an empty text. It refers to the fields.
class Results {
 public:
  enum class Part { all, without_arrays, texts_and_numbers };
  static bool holds(Part part, const Field& field) {
    return part == Part::all || !field.is_array() || (part == Part::texts_and_numbers && field.is_text);
  }

  Results(Fields fields, std::size_t rows, Part part = Part::all);

  [[nodiscard]] Fields fields() const { return fields_; }
  // Those that the row's version has.
  [[nodiscard]] Fields fields_in(std::size_t row) const;
  [[nodiscard]] std::span<double> at(std::size_t field, std::size_t row);
  [[nodiscard]] std::span<const double> at(std::size_t field, std::size_t row) const;
  [[nodiscard]] std::span<const double> without_padding(std::size_t field, std::size_t row,
                                                        Point point) const;
  [[nodiscard]] std::string_view text(std::size_t field, std::size_t row) const;
  // The given rows, in that order.
  [[nodiscard]] Results rows(std::span<const std::size_t> chosen) const;
  // Gives all that is not finite the same bits, so that files compare equal.
  void mark_missing(std::size_t row);

 private:
  Fields fields_;
  std::optional<std::size_t> version_field_;
  std::vector<std::size_t> extents_;
  std::vector<std::vector<double>> columns_;
};

// Where a task puts the results of one row.
class ResultRow {
 public:
  ResultRow(Results& results, std::size_t row) : results_(results), row_(row) {}

  [[nodiscard]] Fields fields() const { return results_.fields(); }
  [[nodiscard]] std::span<double> at(std::size_t field) const { return results_.at(field, row_); }
  [[nodiscard]] std::span<double> at(std::string_view name) const { return at(field_index(fields(), name)); }
  void set(std::string_view name, double value) const { at(name)[0] = value; }
  // One that is too long ends in three dots.
  void set(std::string_view name, std::string_view text) const;

 private:
  Results& results_;
  std::size_t row_;
};

}  // namespace monorun
