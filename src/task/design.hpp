#pragma once

#include <functional>
#include <map>
#include <string>

#include "base/names.hpp"
#include "task/points.hpp"

namespace monorun {

enum class DesignMethod { grid, sobol, lhs, list };
template <>
inline constexpr auto names_of<DesignMethod> =
    std::array<std::string_view, 4>{"grid", "sobol", "lhs", "list"};

// The range over which a design scatters a parameter: evenly, or evenly in its logarithm.
struct Spread {
  double low = 0, high = 1;
  bool is_logarithmic = false;

  // The value so far along it, from 0 to 1, and the reverse.
  [[nodiscard]] double at(double share) const;
  [[nodiscard]] double share_of(double value) const;
};

// What a study varies freely.
struct Factor {
  std::string name;
  std::size_t axis = 0;
  std::optional<Spread> spread = {};
  // Without a spread: its listed values, with NaN for a text or a formula. Each lasts for `stride` points.
  std::vector<double> levels = {};
  std::size_t stride = 1;
  bool shares_noise = false;  // as a setting does: its values may all get the same random numbers

  [[nodiscard]] std::size_t level_at(std::size_t point) const { return point / stride % levels.size(); }
};

// The points of a study: each scattered point in turn, with every combination of the listed values.
struct Design {
  DesignMethod method = DesignMethod::grid;
  std::size_t scattered = 1;
  Points points;
  std::vector<Factor> factors;  // but for the columns of a list
  std::size_t list_columns = 0;
  std::function<std::string(std::size_t row)> place_of_row = {};  // of a list, for messages

  // For a study file: its own sections, and by key the ranges and formulas as they were written. The columns
  // of a list have an empty text.
  std::string sections;
  std::map<std::string, std::string> written;
};

}  // namespace monorun
