#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace monorun {

// The window k ... k + l - 1, over which the indicator stays within r of its target.
struct Tube {
  std::size_t k = 0;
  double r = 0;
  std::size_t l = 0;

  // The objective of step 3.
  [[nodiscard]] double h() const { return 2 * static_cast<double>(l) / (r * static_cast<double>(l) + 1); }
  bool operator==(const Tube&) const = default;
};

// Step 2 of Algorithm 3.1: the tubes that no other beats with small k, small r and large l, ordered by r and
// then k. deviation[k - 1] is |L(k) - 2|. No tube crosses a NaN. It takes O(k_max log k_max).
std::vector<Tube> pareto_front(std::span<const double> deviation);

// Step 3: the largest h, and of equals the smallest k. The front must not be empty.
Tube best_tube(std::span<const Tube> front);

}  // namespace monorun
