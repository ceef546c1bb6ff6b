#pragma once

#include <cstddef>
#include <vector>

namespace monorun {

// The cells first ... end - 1.
struct CellRange {
  std::size_t first = 0, end = 0;
};

// Sums by segment and cell. A segment holds only the cells that it visits, which are few for a path that
// wanders.
class SegmentSums {
 public:
  SegmentSums() = default;
  // All are 0.
  SegmentSums(std::vector<CellRange> visited, std::size_t cells);
  [[nodiscard]] SegmentSums zeros() const { return {visited_, cells_}; }

  [[nodiscard]] std::size_t segments() const { return visited_.size(); }
  [[nodiscard]] CellRange visited(std::size_t segment) const { return visited_[segment]; }
  // The cell must be in the segment's range.
  [[nodiscard]] double at(std::size_t segment, std::size_t cell) const {
    return sums_[origins_[segment] + cell];
  }
  [[nodiscard]] double& at(std::size_t segment, std::size_t cell) { return sums_[origins_[segment] + cell]; }
  [[nodiscard]] std::vector<double> by_cell() const;

 private:
  std::vector<CellRange> visited_;
  std::size_t cells_ = 0;
  std::vector<std::size_t> origins_;  // where each segment's cell 0 would be
  std::vector<double> sums_;
};

}  // namespace monorun
