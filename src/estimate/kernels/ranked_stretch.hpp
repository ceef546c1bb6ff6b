#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/kernels/extremes.hpp"
#include "estimate/kernels/order.hpp"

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
    has_levels_ = rank_by_levels(part, extremes);
    if (!has_levels_) rank_by_sorting(part, extremes);
    is_whole_ = !extremes.has_gaps && part.size() == length + 2 * k_max;
  }

  [[nodiscard]] const Rank* ranks() const { return ranks_.data(); }
  // Whether it has no gap, and no row that passes the end.
  [[nodiscard]] bool is_whole() const { return is_whole_; }

  // The ranks of a whole stretch, closed up to bytes. Null if it has too many different values.
  const std::int8_t* byte_ranks() {
    if (!is_whole_ || !has_levels_) return nullptr;
    std::array<std::int8_t, most_levels> byte_of;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    int next = -128;
    for (std::size_t level = 0; level < levels_.size(); ++level) {
      byte_of[level] = static_cast<std::int8_t>(next);
      next += std::isnan(levels_[level]) ? 0 : 1;
    }
    if (next > 128) return nullptr;
    bytes_.resize(ranks_.size() + 64);
    std::ranges::transform(ranks_, bytes_.begin(),
                           [&](Rank rank) { return byte_of[std::max<Rank>(rank, 0)]; });
    return bytes_.data();
  }

 private:
  static constexpr std::size_t most_levels = 4096;
  static constexpr std::size_t widest_vector = 64 / sizeof(Rank);

  // Rounded values need no sort. Their range is cut into even levels, and these serve as ranks unless two
  // values share one.
  bool rank_by_levels(std::span<const double> part, const Extremes& extremes) {
    const auto top = static_cast<std::uint32_t>(std::min(part.size(), most_levels - 1));
    const double scale = static_cast<double>(top) / extremes.range();
    if (!std::isnormal(scale)) return false;
    levels_.assign(top + 1, missing);
    // In blocks, as values that are not rounded soon share a level.
    std::array<std::uint32_t, 256> keys;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t first = 0; first < part.size(); first += keys.size()) {
      const std::span block = part.subspan(first, std::min(keys.size(), part.size() - first));
      scale_to_keys(block, extremes.low, scale, top + 1, keys.data());
      for (std::size_t n = 0; n < block.size(); ++n) {
        if (keys[n] > top) continue;
        ranks_[first + n] = static_cast<Rank>(keys[n]);
        double& held = levels_[keys[n]];
        if (std::islessgreater(held, block[n])) return false;
        held = block[n];
      }
    }
    return true;
  }

  void rank_by_sorting(std::span<const double> part, const Extremes& extremes) {
    sorter_.sort(part, extremes, order_);
    for (std::size_t i = 0; i < order_.places.size(); ++i) ranks_[order_.places[i]] = static_cast<Rank>(i);
    for (const auto [begin, end] : order_.ties) {
      for (std::size_t i = begin + 1; i < end; ++i) ranks_[order_.places[i]] = static_cast<Rank>(begin);
    }
  }

  std::vector<double> levels_;  // the value at each, or NaN
  Sorter sorter_;
  SortOrder order_;
  std::vector<Rank> ranks_;
  std::vector<std::int8_t> bytes_;
  bool is_whole_ = false, has_levels_ = false;
};

}  // namespace monorun
