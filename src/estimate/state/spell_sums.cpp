#include "estimate/state/spell_sums.hpp"

#include <utility>

namespace monorun {

SpellSums::SpellSums(std::vector<CellRange> visited, std::size_t cells)
    : visited_(std::move(visited)), cells_(cells) {
  std::size_t size = cells;  // keeps the origins from going below 0
  origins_.reserve(spells());
  for (const CellRange& range : visited_) {
    origins_.push_back(size - range.first);
    size += range.end - range.first;
  }
  sums_.resize(size);
}

std::vector<double> SpellSums::by_cell() const {
  std::vector<double> totals(cells_);
  for (std::size_t spell = 0; spell < spells(); ++spell) {
    for (std::size_t c = visited_[spell].first; c < visited_[spell].end; ++c) totals[c] += at(spell, c);
  }
  return totals;
}

}  // namespace monorun
