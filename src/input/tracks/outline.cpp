#include "input/tracks/outline.hpp"

#include <algorithm>

#include "estimate/kernels/squares.hpp"

namespace monorun {

Outline outline_of(std::span<const double> values) {
  constexpr std::size_t block_size = 2048;  // stays in the cache
  Outline outline;
  for (std::size_t first = 0; first < values.size(); first += block_size) {
    const std::span block = values.subspan(first, std::min(block_size + 1, values.size() - first));
    const Extremes extremes = extremes_of(block);
    outline.extremes = outline.extremes.joined(extremes);
    outline.step_bound = std::max(outline.step_bound, extremes.range());
    outline.squared_steps += squared_increments(block, 1, 0, extremes.has_gaps).sum;
    if (extremes.has_gaps) append_gaps(values, first, first + block.size(), outline.gaps);
  }
  outline.counted = {values.size() - places_in(outline.gaps), outline.gaps.size()};
  return outline;
}

}  // namespace monorun
