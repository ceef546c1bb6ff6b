#pragma once

#include <optional>

#include "base/numbers.hpp"
#include "task/task.hpp"

namespace monorun {

// A key that is an axis if it has several values, and else a fixed setting. Where it is not set, a study's
// file says nothing of it, and so stays as it was before the key existed.
class OptionalAxis {
 public:
  // Without a `usual` value it may be left out.
  OptionalAxis(const std::string& key, std::string description, double usual = missing);

  // To other than its usual value.
  [[nodiscard]] bool is_set() const {
    return axis.values.size() > 1 || (axis.values.size() == 1 && axis.values[0] != usual_);
  }
  // Appends it to the axes if it is one.
  void join(std::vector<Axis>& axes);
  // NaN if it is left out.
  [[nodiscard]] double at(Point point) const {
    return column_ ? point[*column_] : is_set() ? axis.values[0] : usual_;
  }
  // The values that it has in the study.
  [[nodiscard]] std::vector<double> values() const { return is_set() ? axis.values : std::vector{usual_}; }
  void add_if_fixed(FixedSettings& settings) const;
  // Of a study file.
  [[nodiscard]] std::string line() const;

  Axis axis;

 private:
  double usual_;
  std::optional<std::size_t> column_;
};

}  // namespace monorun
