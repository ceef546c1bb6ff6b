#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/extremes.hpp"
#include "estimate/order.hpp"

namespace monorun {

// The ranks of a part of the series, which stays in the cache for many lags.
template <class Rank>
class RankedStretch {
 public:
  static constexpr Rank gap = -1;

  // For the rows that start in `length` places from `offset` on. A row is one increment of each subseries.
  void load(std::span<const double> x, std::size_t offset, std::size_t length, std::size_t k_max) {
    const std::span part = x.subspan(offset, std::min(length + 2 * k_max, x.size() - offset));
    ranks_.assign(part.size() + k_max + widest_vector, gap);
    const Extremes extremes = extremes_of(part);
    if (!rank_by_levels(part, extremes)) rank_by_sorting(part);
    is_whole_ = !extremes.has_gaps && part.size() == length + 2 * k_max;
  }

  [[nodiscard]] const Rank* ranks() const { return ranks_.data(); }
  // Whether it has no gap, and no row that passes the end.
  [[nodiscard]] bool is_whole() const { return is_whole_; }

 private:
  static constexpr std::size_t widest_vector = 64 / sizeof(Rank);

  // Rounded values need no sort. Their range is cut into even levels, and these serve as ranks unless two
  // values share one.
  bool rank_by_levels(std::span<const double> part, const Extremes& extremes) {
    const std::size_t top = std::min<std::size_t>(part.size(), 4095);
    const double scale = static_cast<double>(top) / extremes.range();
    if (!std::isnormal(scale)) return false;
    levels_.assign(top + 1, missing);
    const double low = extremes.low;
    for (std::size_t n = 0; n < part.size(); ++n) {
      const double value = part[n];
      if (std::isnan(value)) continue;
      ranks_[n] = static_cast<Rank>((value - low) * scale);
      double& held = levels_[ranks_[n]];
      if (held < value || held > value) return false;
      held = value;
    }
    return true;
  }

  void rank_by_sorting(std::span<const double> part) {
    sorter_.sort(part, order_);
    for (std::size_t i = 0; i < order_.places.size(); ++i) ranks_[order_.places[i]] = static_cast<Rank>(i);
    for (const auto [begin, end] : order_.ties) {
      for (std::size_t i = begin + 1; i < end; ++i) ranks_[order_.places[i]] = static_cast<Rank>(begin);
    }
  }

  std::vector<double> levels_;  // the value at each, or NaN
  Sorter sorter_;
  Order order_;
  std::vector<Rank> ranks_;
  bool is_whole_ = false;
};

}  // namespace monorun
