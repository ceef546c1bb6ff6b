#include "estimate/runs/tubes.hpp"
#include <tuple>
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_tubes)

// Every window against every other, as Algorithm 3.1 states it.
std::vector<Tube> front_by_definition(std::span<const double> deviation) {
  std::vector<Tube> tubes;
  for (std::size_t k = 1; k <= deviation.size(); ++k) {
    for (std::size_t l = 1; k + l - 1 <= deviation.size() && !std::isnan(deviation[k + l - 2]); ++l) {
      tubes.push_back({k, std::ranges::max(deviation.subspan(k - 1, l)), l});
    }
  }
  std::vector<Tube> front;
  std::ranges::copy_if(tubes, std::back_inserter(front), [&](const Tube& tube) {
    return std::ranges::none_of(tubes, [&](const Tube& other) {
      return other != tube && other.k <= tube.k && other.r <= tube.r && other.l >= tube.l;
    });
  });
  std::ranges::sort(front, {}, [](const Tube& tube) { return std::tuple(tube.r, tube.k); });
  return front;
}

BOOST_AUTO_TEST_CASE(the_front_equals_its_definition) {
  std::mt19937_64 engine(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<double> deviation(1 + engine() % 30);
    const std::uint64_t levels = trial % 2 == 0 ? 4 : 1000;  // few levels give equal radii
    for (double& value : deviation)
      value = engine() % 40 == 0 ? missing : static_cast<double>(engine() % levels) / 64;
    BOOST_TEST((pareto_front(deviation) == front_by_definition(deviation)), "trial " << trial);
  }
}

BOOST_AUTO_TEST_CASE(the_best_tube_has_the_largest_h_and_then_the_smallest_k) {
  // h = 2 l / (r l + 1) is 4, 4 and 2.
  const std::vector<Tube> front{{9, 0, 2}, {3, 0.25, 4}, {1, 0.875, 8}};
  BOOST_TEST(best_tube(front).k == 3U);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
