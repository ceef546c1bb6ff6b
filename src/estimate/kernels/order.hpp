#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace monorun {

// The order of the values in a part of a series, in linear time.
struct Order {
  static constexpr std::size_t most_values = std::size_t{1} << 21U;

  // The entries begin ... end - 1 of `places`.
  struct Range {
    std::uint32_t begin, end;
  };

  std::vector<std::uint32_t> places;  // by rising value, and then by place. NaN is left out
  std::vector<Range> ties;            // of equal values, in order
};

// Keeps its working memory from one part to the next.
class Sorter {
 public:
  void sort(std::span<const double> x, Order& order) { sort(x, order, 0); }

 private:
  void sort(std::span<const double> x, Order& order, int depth);
  // Returns the entries that may share their key with the next one.
  std::span<const std::uint32_t> sort_by_keys(std::vector<std::uint32_t>& places);
  static void settle(std::span<const double> x, Order::Range alike, Order& order, int depth);

  std::vector<std::uint32_t> keys_, halfway_, starts_;
};

}  // namespace monorun
