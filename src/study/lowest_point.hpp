#pragma once

#include <string>
#include <vector>

#include "study/summary.hpp"

namespace monorun {

// Finds the point with the least mean of the result that the schema names, if it names one.
class LowestPoint {
 public:
  explicit LowestPoint(const Schema& schema) : schema_(schema) {}

  void add(const PointSummary& summary);
  // Empty unless there are points to choose from.
  [[nodiscard]] std::string describe() const;

 private:
  const Schema& schema_;
  std::vector<double> first_, lowest_point_;
  std::vector<bool> varies_;
  Moments lowest_, next_;
};

}  // namespace monorun
