#include "input/tracks/outline.hpp"

#include "estimate/pool/estimate_pool.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_outline)

// Single gaps anywhere, and longer ones that end at, start at and cover the edges of the outline's blocks.
std::vector<double> walk_with_gaps(std::size_t longest) {
  std::vector<double> x = random_walk(40000, longest);
  for (std::size_t n = 1; n + 1 < x.size(); ++n) x[n] = mix_bits(n) % 40 == 0 ? missing : x[n];
  for (const std::size_t first : {std::size_t{2048}, std::size_t{8193}, 16384 - longest, 24577 - longest})
    std::fill_n(&x[first], longest, missing);
  return x;
}

BOOST_AUTO_TEST_CASE(it_has_what_a_plain_pass_finds) {
  for (const std::size_t longest : {1, 5, 5000}) {
    const std::vector<double> x = walk_with_gaps(longest);
    std::vector<std::size_t> edges;
    std::size_t samples = 1;
    double largest_step = 0;
    for (std::size_t n = 1; n < x.size(); ++n) {
      if (std::isnan(x[n]) != std::isnan(x[n - 1])) edges.push_back(std::isnan(x[n]) ? n - 1 : n);
      samples += std::isnan(x[n]) ? 0 : 1;
      largest_step = std::fmax(largest_step, std::abs(x[n] - x[n - 1]));
    }
    const Outline outline = outline_of(x);
    std::vector<std::size_t> found;
    for (const auto [before, after] : outline.gaps) found.insert(found.end(), {before, after});
    BOOST_TEST(found == edges);
    BOOST_TEST(outline.counted.samples == samples);
    BOOST_TEST(outline.counted.gaps == edges.size() / 2);
    BOOST_TEST(outline.step_bound >= largest_step);
    BOOST_TEST(outline.extremes.range() == extremes_of(x).range());
  }
}

// A glitch makes a new gap, and a long gap or an omission makes new stretches, so that the list is outdated.
BOOST_AUTO_TEST_CASE(known_gaps_change_no_result) {
  for (const std::size_t longest : {5, 5000}) {
    for (const double glitch : {0, 50}) {
      std::vector<double> x = walk_with_gaps(longest);
      x[next_gap(x, 30000) - 1] += glitch;
      const Outline outline = outline_of(x);
      const std::array omission{Omission{outline.gaps[9].after, 20}};
      for (const std::size_t omissions : {0, 1}) {
        const auto results = [&](Gaps known) {
          const Pool pool =
              pool_of_series(SeriesValues::viewing(x), {omission.begin(), omission.begin() + omissions}, {},
                             {known.begin(), known.end()});
          const Estimate e = estimate_pool(pool, 1, {.k_max = 100}).pooled;
          BOOST_TEST(e.outliers == (glitch > 0 ? 1 : 0));
          std::vector<double> all = e.curves.A_hat;
          all.insert(all.end(), {e.A_corrected, e.A_se});
          return all;
        };
        BOOST_TEST(same_bits(results(outline.gaps), results({})));
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
