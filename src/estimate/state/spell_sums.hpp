#pragma once

#include <cstddef>
#include <vector>

namespace monorun {

// The cells first ... end - 1.
struct CellRange {
  std::size_t first = 0, end = 0;
};

// Sums by spell and cell. A spell holds only the cells that it visits, which are few for a path that wanders.
class SpellSums {
 public:
  SpellSums() = default;
  // All are 0.
  SpellSums(std::vector<CellRange> visited, std::size_t cells);
  [[nodiscard]] SpellSums zeros() const { return {visited_, cells_}; }

  [[nodiscard]] std::size_t spells() const { return visited_.size(); }
  [[nodiscard]] CellRange visited(std::size_t spell) const { return visited_[spell]; }
  // The cell must be in the spell's range.
  [[nodiscard]] double at(std::size_t spell, std::size_t cell) const { return sums_[origins_[spell] + cell]; }
  [[nodiscard]] double& at(std::size_t spell, std::size_t cell) { return sums_[origins_[spell] + cell]; }
  [[nodiscard]] std::vector<double> by_cell() const;

 private:
  std::vector<CellRange> visited_;
  std::size_t cells_ = 0;
  std::vector<std::size_t> origins_;  // where each spell's cell 0 would be
  std::vector<double> sums_;
};

}  // namespace monorun
