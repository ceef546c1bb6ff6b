#include "fiber/digest.hpp"

#include "support/fibers.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(fiber_digest)

namespace {

constexpr double digest_dt = 0.05;
const Parameters digest_point{1, 0.3, 0.1, 1, 0.5, 1};

std::vector<double> flat(const std::array<ThrowingRange, 2>& ranges) {
  std::vector<double> values;
  for (const ThrowingRange& range : ranges)
    values.insert(values.end(), {range.mean, range.std, range.drift, range.se});
  return values;
}

std::vector<double> flat(const FiberDigest& digest, std::vector<double> angles) {
  std::ranges::copy(flat(throwing_ranges(digest, 1, 0.01)), std::back_inserter(angles));
  return angles;
}

}  // namespace

BOOST_AUTO_TEST_CASE(it_gives_the_angles_and_ranges_of_the_whole_fiber) {
  for (const std::size_t samples : {1023, 1024, 1025, 5000}) {
    const OwnedPath path =
        simulate_point({.dt = digest_dt, .samples = samples, .substeps = {}}, digest_point, 1)[0];
    std::vector<double> whole(samples);
    reconstruct_angles(path.xi1, path.xi2, digest_point.v * digest_dt, whole);
    std::vector<double> angles(samples);
    const auto ranges = alike_on_each_target([&] {
      const FiberDigest digest = Digester(digest_dt, digest_point.v, angles).digest(path.xi1, path.xi2);
      BOOST_TEST(same_bits(angles, whole));
      BOOST_TEST(digest.of_angles.value_or(Extremes()).range() == extremes_of(whole).range());
      return flat(throwing_ranges(digest, 1, 0.01));
    });
    const Fiber fiber{path.xi1, path.xi2, digest_dt, digest_point.v};
    BOOST_TEST(std::isfinite(ranges[2] + ranges[6]));
    BOOST_TEST(same_bits(ranges, flat(throwing_ranges(fiber, 1, 0.01, Origin::at_zero))));
    // The spread has the bits of one sum about the middle point, as in stored studies.
    const auto [first, second] = centred_sums(path.xi1, path.xi1[path.xi1.size() / 2]);
    const auto points = static_cast<double>(samples + 1);
    BOOST_TEST(ranges[1] == std::sqrt(second / points - square(first / points)));
    // A pool is summed a whole fiber at a time. Two copies halve the variance.
    auto pooled = throwing_ranges(std::array{fiber, fiber}, 1, 0.01 / std::sqrt(2), Origin::at_zero);
    for (ThrowingRange& range : pooled) range.se *= std::sqrt(2);
    // The order of the sums differs: a rounding a term, of values near 1.
    BOOST_TEST(largest_difference(ranges, flat(pooled)) < 5000 * 2.3e-16);
  }
}

// The lanes' burn-ins shift the simulation's rows against the blocks.
BOOST_AUTO_TEST_CASE(a_fiber_that_is_being_simulated_gives_the_same_bits) {
  for (const std::size_t samples : {1, 63, 1024, 1025, 1088, 2047, 2048, 2049, 4096, 7300}) {
    for (const std::optional<double> burn_in :
         {std::optional(0.0), std::optional(0.35), std::optional<double>()}) {
      const Sampling sampling{.dt = digest_dt, .samples = samples, .substeps = 20, .burn_in = burn_in};
      constexpr std::uint32_t lanes = 6;
      std::vector<std::vector<double>> angles(lanes, std::vector<double>(samples));
      std::vector<Digester> digesters;
      digesters.reserve(lanes);
      std::vector<PathOrder> orders;
      for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        Parameters point = digest_point;
        point.sigma1 += 0.01 * lane;
        orders.push_back(
            {point, stream_of(1, point, 0), {}, &digesters.emplace_back(digest_dt, point.v, angles[lane])});
      }
      simulate(sampling, orders, [] { return true; });
      for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        const FiberDigest live = digesters[lane].finish();
        const OwnedPath path = simulate_point(sampling, orders[lane].parameters, 1)[0];
        std::vector<double> stored_angles(samples);
        const FiberDigest stored =
            Digester(digest_dt, digest_point.v, stored_angles).digest(path.xi1, path.xi2);
        BOOST_TEST(same_bits(flat(live, angles[lane]), flat(stored, stored_angles)));
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
