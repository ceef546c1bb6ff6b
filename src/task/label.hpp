#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "task/schema.hpp"

namespace monorun {

// A text that each point of a list has. Unlike an axis, it is no part of the point's identity, so it may
// change without a row being made again.
struct Label {
  enum class Role {
    name,
    group,
    mark,  // 0 or 1
    unit,  // of the results, which are never averaged or drawn together where it differs
  };

  Named named;
  Role role;
  std::vector<std::string> values = {};
  std::vector<std::uint32_t> of_point = {};  // places among the values

  [[nodiscard]] const std::string& at(std::size_t point) const { return values[of_point[point]]; }
  // The number in each value, where all are written alike, as 280K and 300K are. NaN for an empty value.
  // Otherwise nothing.
  [[nodiscard]] std::vector<double> numbers() const;
  // Whether a table may print those numbers in place of the values.
  [[nodiscard]] bool is_numeric() const;
};

// With its values sorted: by their numbers, if they have some.
Label label_of(Named named, Label::Role role, std::vector<std::string> text_of_point);

}  // namespace monorun
