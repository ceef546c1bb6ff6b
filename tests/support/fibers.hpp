#pragma once

#include <vector>

#include "fiber/simulate.hpp"
#include "random/normals.hpp"

namespace monorun::testing {

struct OwnedPath {
  std::vector<double> xi1, xi2, alpha;

  explicit OwnedPath(std::size_t values) : xi1(values), xi2(values), alpha(values) {}

  [[nodiscard]] std::vector<double> joined() const {
    std::vector<double> all = xi1;
    all.insert(all.end(), xi2.begin(), xi2.end());
    all.insert(all.end(), alpha.begin(), alpha.end());
    return all;
  }
};

// Replicates first ... first + count - 1 of one point, with seed 1.
inline std::vector<OwnedPath> simulate_point(const Sampling& sampling, const Parameters& point,
                                             std::uint32_t count, std::uint32_t first = 0) {
  std::vector<OwnedPath> paths(count, OwnedPath(sampling.samples + 1));
  std::vector<PathOrder> orders;
  for (std::uint32_t i = 0; i < count; ++i) {
    orders.push_back({point, stream_of(1, point, first + i), {paths[i].xi1, paths[i].xi2, paths[i].alpha}});
    if (orders.size() < max_lanes && i + 1 < count) continue;
    simulate(sampling, orders, [] { return true; });
    orders.clear();
  }
  return paths;
}

}  // namespace monorun::testing
