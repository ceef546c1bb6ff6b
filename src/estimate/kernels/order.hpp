#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "estimate/kernels/extremes.hpp"

namespace monorun {

// The order of the values in a part of a series, in linear time.
struct SortOrder {
  static constexpr std::size_t most_values = std::size_t{1} << 21U;

  // The entries begin ... end - 1 of `places`.
  struct Range {
    std::uint32_t begin, end;
  };

  std::vector<std::uint32_t> places;  // by rising value, and then by place. NaN is left out
  std::vector<Range> ties;            // of equal values, in order
};

// The whole part of (x[n] - low) scale, but at most `top`, which is also the key of NaN. Unequal keys are
// ordered as their values are.
void scale_to_keys(std::span<const double> x, double low, double scale, std::uint32_t top,
                   std::uint32_t* keys);

// Keeps its working memory from one part to the next.
class Sorter {
 public:
  void sort(std::span<const double> x, SortOrder& order) { sort(x, extremes_of(x), order, 0); }
  // For a caller who has the extremes of x.
  void sort(std::span<const double> x, const Extremes& extremes, SortOrder& order) {
    sort(x, extremes, order, 0);
  }

 private:
  void sort(std::span<const double> x, const Extremes& extremes, SortOrder& order, int depth);
  // Returns the entries that may share their key with the next one.
  std::span<const std::uint32_t> sort_by_keys(std::vector<std::uint32_t>& places);
  static void settle(std::span<const double> x, SortOrder::Range alike, SortOrder& order, int depth);

  std::vector<std::uint32_t> keys_, halfway_, starts_;
};

}  // namespace monorun
