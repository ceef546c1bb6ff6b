#include "base/selection.hpp"

#include <algorithm>
#include <utility>

namespace monorun {
namespace {

// Without a branch: on random values, std::nth_element mispredicts every other one.
template <class Belongs>
std::size_t move_to_front(std::span<double> values, Belongs belongs) {
  std::size_t count = 0;
  for (double& value : values) {
    const double own = value;
    value = std::exchange(values[count], own);
    count += belongs(own) ? 1 : 0;
  }
  return count;
}

}  // namespace

double nth_smallest(std::span<double> values, std::size_t place) {
  constexpr int most_rounds = 24;  // bounds the time on an order that spoils every pivot
  for (int round = 0; round < most_rounds && values.size() > 2; ++round) {
    const auto [low, high] = std::minmax(values.front(), values.back());
    const double pivot = std::clamp(values[values.size() / 2], low, high);
    std::size_t cut = move_to_front(values, [=](double value) { return value < pivot; });
    if (place < cut) {
      values = values.first(cut);
      continue;
    }
    if (cut == 0) cut = move_to_front(values, [=](double value) { return value == pivot; });
    if (place < cut) return pivot;
    values = values.subspan(cut);
    place -= cut;
  }
  std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(place));
  return values[place];
}

}  // namespace monorun
