#include "ensemble/tally.hpp"
#include "equations/dynamics.hpp"
#include "support/equations.hpp"

namespace monorun::testing {
namespace {

using ensemble::Members;
using ensemble::Tally;

// Paths of so many steps of the length h, each of which is a sample if a measure asks for those.
struct Ensemble {
  Ensemble(std::string_view model, std::string_view measures, double step, std::uint64_t steps,
           equations::Scheme scheme = equations::Scheme::euler)
      : system(system_of(model, "", measures)), programs(system, scheme), h(step), course{0, steps, 0} {
    if (std::ranges::any_of(system.measures, &equations::Measure::reads_samples)) course.a_sample = 1;
  }

  [[nodiscard]] Members members(std::uint64_t count, std::uint32_t replicate = 0) const {
    return {{}, h, stream_of(system, 1, {}, replicate), 0, count};
  }

  [[nodiscard]] std::vector<Tally> tallies(const std::vector<Members>& groups) const {
    std::vector<Tally> found;
    ensemble::TallyWatcher watcher(programs, course.end, groups, [&](std::size_t /*group*/, Tally&& tally) {
      found.push_back(std::move(tally));
      return true;
    });
    BOOST_REQUIRE(run_paths(programs, course, groups, watcher, to_the_end));
    return found;
  }

  [[nodiscard]] std::vector<Moments> means(std::uint64_t count) const {
    return tallies({members(count)})[0].numbers;
  }

  equations::System system;
  ensemble::PathPrograms programs;
  double h;
  ensemble::Course course;
};

void check_mean(const Moments& found, double exact) {
  BOOST_TEST(std::abs(found.mean() - exact) < z_limit * found.standard_error(), found.mean()
                                                                                    << " is not " << exact);
}

BOOST_AUTO_TEST_SUITE(ensemble_lanes)

BOOST_AUTO_TEST_CASE(a_tally_depends_on_no_target_and_no_neighbour) {
  const Ensemble paths(
      "dx = -x * dt + dW1 + 0.3 * dN\ndy = x * dW2\nrate.N = 1 + x^2\nwall.y = -1, 0.5\n"
      "start.x = normal(0, 0.3)\nstop = x > 1 or y < -0.9 and t > 1",
      "a = last(t)\nb = mean(y)\nc = over_time(x)\nd = histogram(y, -1, 1, 7)", 0.02, 500);
  const std::string alone = paths.tallies({paths.members(45)})[0].pack();
  on_each_target([&] {
    const auto together = paths.tallies({paths.members(3, 1), paths.members(45), paths.members(2, 2)});
    BOOST_TEST((together[1].pack() == alone));
    BOOST_TEST((together[2].pack() == paths.tallies({paths.members(2, 2)})[0].pack()));
  });
}

// The bridge is exact for a constant drift and noise, so a step of half the mean time will do.
BOOST_AUTO_TEST_CASE(a_drifting_walk_has_its_passage_times_at_any_step) {
  const auto found =
      Ensemble("dx = 2 * dt + dW\nstop = x > 1",
               "a = last(t)\nb = last((t - 0.5)^2)\nc = last(t < 0.2)\nd = last(x > 1 and x < 1.000001)",
               0.25, 400)
          .means(200000);
  const auto normal = [](double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; };
  check_mean(found[0], 0.5);
  check_mean(found[1], 0.125);
  check_mean(found[2], normal(-0.6 / std::sqrt(0.2)) + std::exp(4) * normal(-1.4 / std::sqrt(0.2)));
  BOOST_TEST(found[3].mean() == 1);
}

BOOST_AUTO_TEST_CASE(the_error_of_an_escape_time_falls_as_the_step) {
  const auto error_at = [](double h) {
    const Moments times =
        Ensemble("dx = (x - x^3) * dt + sqrt(0.5) * dW\nstart.x = -1\nstop = x > 0", "a = last(t)", h, 10000)
            .means(1000000)[0];
    return std::pair(5.7434 - times.mean(), times.standard_error());
  };
  const auto [coarse, coarse_error] = error_at(0.2);
  const auto [fine, fine_error] = error_at(0.05);
  // The root of the step would halve it.
  BOOST_TEST(std::abs(fine) + z_limit * std::hypot(fine_error, coarse_error / 2) < std::abs(coarse) / 2);
}

BOOST_AUTO_TEST_CASE(two_boundaries_share_the_paths) {
  const auto found =
      Ensemble("dx = dW\nstop = x > 1 or x < -2", "a = last(t)\nb = last(x > 0)", 0.1, 10000).means(100000);
  check_mean(found[0], 2);
  check_mean(found[1], 2.0 / 3);
}

BOOST_AUTO_TEST_CASE(a_wall_is_exact_for_a_constant_drift) {
  const auto found =
      Ensemble("dx = -2 * dt + dW\nwall.x = 0, inf", "a = last(x)\nb = last(x^2)", 0.5, 20).means(200000);
  check_mean(found[0], 0.25);
  check_mean(found[1], 0.125);
}

BOOST_AUTO_TEST_CASE(a_crossing_without_noise_is_interpolated) {
  const auto found = Ensemble("dx = 3 * dt\nstop = x >= 1", "a = last(t)\nb = mean(x)", 0.1, 100).means(1);
  // The end lies 1e-9 of a step beyond the boundary.
  BOOST_TEST(std::abs(found[0].mean() - 1.0 / 3) < 1e-9);
  BOOST_TEST(std::abs(found[1].mean() - 0.5) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_population_never_falls_below_zero) {
  const auto found = Ensemble("dn = -dN\nrate.N = 50 * n\nstart.n = 5", "a = last(n)", 0.1, 40).means(1000);
  BOOST_TEST((found[0].mean() == 0 && found[0].sd() == 0));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace monorun::testing
