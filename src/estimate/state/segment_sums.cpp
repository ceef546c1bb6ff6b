#include "estimate/state/segment_sums.hpp"

#include <utility>

namespace monorun {

SegmentSums::SegmentSums(std::vector<CellRange> visited, std::size_t cells)
    : visited_(std::move(visited)), cells_(cells) {
  std::size_t size = cells;  // keeps the origins from going below 0
  origins_.reserve(segments());
  for (const CellRange& range : visited_) {
    origins_.push_back(size - range.first);
    size += range.end - range.first;
  }
  sums_.resize(size);
}

std::vector<double> SegmentSums::by_cell() const {
  std::vector<double> totals(cells_);
  for (std::size_t segment = 0; segment < segments(); ++segment) {
    for (std::size_t c = visited_[segment].first; c < visited_[segment].end; ++c) totals[c] += at(segment, c);
  }
  return totals;
}

}  // namespace monorun
