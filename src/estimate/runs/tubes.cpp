#include "estimate/runs/tubes.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// A tube that could grow at either end within its radius is beaten by the grown one. That leaves one
// candidate for each k: the longest window in which its deviation is the largest.
std::vector<Tube> widest_tubes(std::span<const double> deviation) {
  const auto height = [&](std::size_t i) {
    return i < deviation.size() && !std::isnan(deviation[i]) ? deviation[i] : infinity;
  };
  std::vector<Tube> tubes;
  std::vector<std::size_t> open;  // positions of falling height
  for (std::size_t i = 0; i <= deviation.size(); ++i) {
    while (!open.empty() && height(open.back()) <= height(i)) {
      const double r = height(open.back());
      open.pop_back();
      const std::size_t first = open.empty() ? 0 : open.back() + 1;
      if (r < height(i)) tubes.push_back({first + 1, r, i - first});
    }
    open.push_back(i);
  }
  return tubes;
}

}  // namespace

std::vector<Tube> pareto_front(std::span<const double> deviation) {
  std::vector<Tube> tubes = widest_tubes(deviation);
  std::ranges::sort(tubes, {}, [](const Tube& tube) { return std::tuple(tube.r, tube.k); });
  // A Fenwick tree over k holds the longest of the narrower tubes that start no later.
  std::vector<std::size_t> longest(deviation.size() + 1);
  std::vector<Tube> front;
  for (const Tube& tube : tubes) {
    std::size_t rival = 0;
    for (std::size_t k = tube.k; k > 0; k &= k - 1) rival = std::max(rival, longest[k]);
    if (rival >= tube.l) continue;
    front.push_back(tube);
    for (std::size_t k = tube.k; k < longest.size(); k += k & -k) longest[k] = std::max(longest[k], tube.l);
  }
  return front;
}

Tube best_tube(std::span<const Tube> front) {
  return *std::ranges::min_element(front, {}, [](const Tube& tube) { return std::tuple(-tube.h(), tube.k); });
}

}  // namespace monorun
