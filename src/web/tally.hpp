#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "web/strands.hpp"

namespace monorun {

// All that is kept of a web's fibers, in memory of the caller's. Counts of steps are whole numbers, so no
// mass is lost to rounding.
struct Tally {
  static constexpr double sine_unit = 0x1p-14;  // in which the longest web's sum still fits

  static double size_for(const Web& web) {
    return direction_bins + 2 + (web.cells_along() + 2) * (std::floor(web.cells_across()) + 1);
  }

  Tally(const Web& web, std::span<std::uint64_t> memory)
      : rows(static_cast<std::size_t>(web.cells_along())),
        columns(static_cast<std::size_t>(web.cells_across())),
        all(memory.first(static_cast<std::size_t>(size_for(web)))),
        squared_sines(memory[0]),
        directions(memory.subspan(1, direction_bins + 1)),
        cells(memory.subspan(direction_bins + 2, (rows + 2) * (columns + 1))) {}

  void clear() const { std::ranges::fill(all, 0); }

  // The steps in each cell along the sample. The column `columns` is the strip that whole cells leave over.
  [[nodiscard]] std::span<const std::uint64_t> column(std::size_t i) const {
    return cells.subspan(i * (rows + 2) + 1, rows);
  }

  std::size_t rows, columns;
  std::span<std::uint64_t> all;                // of the following
  std::uint64_t& squared_sines;                // in `sine_unit`s
  std::span<std::uint64_t> directions, cells;  // as Strands numbers them
};

}  // namespace monorun
