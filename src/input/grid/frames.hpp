#pragma once

#include <limits>

#include "input/grid/grouping.hpp"

namespace monorun {

// The place of each of a grouping's rows on one even grid.
struct Frames {
  static constexpr std::int64_t off_grid = std::numeric_limits<std::int64_t>::min();

  std::vector<std::int64_t> of_row;
  double step = 1;    // of the clock, from one frame to the next
  double absent = 0;  // frames inside the tracks that have no row
};

// Each row follows the one before.
Frames frames_in_turn(const Grouping& grouping);

// `counts` says that the clock counts frames or steps exactly. Throws InputError if there is no such grid.
Frames frames_by_clock(const Rows& rows, const Grouping& grouping, bool counts, Findings& findings);

// The mean step of these times from frame to frame. Throws InputError if it is not known to 1%.
double step_of(std::span<const double> times, const Grouping& grouping, const Frames& frames);

}  // namespace monorun
