#include <numeric>

#include "support/testing.hpp"
#include "web/measures.hpp"
#include "web/share.hpp"

namespace monorun::testing {
namespace {

struct Laid {
  Laid(const Web& web, StepRange steps, std::uint32_t replicate = 0)
      : memory(static_cast<std::size_t>(Tally::size_for(web))), tally(web, memory) {
    lay_fibers(web, 1, replicate, {0, web.all_nozzles()}, steps, tally, nullptr, [] { return true; });
  }

  [[nodiscard]] double steps_in_row(std::size_t row) const {
    std::uint64_t steps = 0;
    for (std::size_t i = 0; i <= tally.columns; ++i) steps += tally.column(i)[row];
    return static_cast<double>(steps);
  }

  std::vector<std::uint64_t> memory;
  Tally tally;
};

// Weak and strong noise, slow and fast belts, unequal ranges, and a curvature that outlasts all else.
std::vector<Web> awkward_webs() {
  std::vector<Web> webs;
  for (const Parameters& p : {Parameters{1, 0.2, missing, 1, 1},
                              {0.4, 0.1, missing, 1, 4},
                              {0.4, 0.7, missing, 1, 0.5},
                              {2, 0.7, missing, 1, 1},
                              {1, 0.85, missing, 1, 2},
                              {1.5, 0.5, 4, 1, 1, 1}})
    webs.push_back({{32, 2, 1}, std::isnan(p.epsilon) ? LayDown::basic : LayDown::smooth, p, 0.5});
  // Turned ranges, and beams that are slow, faster than the fiber, and circling.
  webs.push_back({{32, 2, 1}, LayDown::basic, {1.5, 0.4, missing, 0.5, 2, missing, 70}, 0.5});
  for (const Beam& beam : {Beam{1, 0, 6, 0, 80}, {1, 0, 4, 0, 9}, {1, 0, 3, 3, 15}, {1, 0, 0, 8, 3}})
    webs.push_back({{32, 2, 1}, LayDown::basic, {1.2, 0.3, missing, 2, 0.8}, 0.5, beam});
  return webs;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(web_laying)

BOOST_AUTO_TEST_CASE(all_mass_that_is_laid_on_the_sample_is_weighed) {
  for (const auto& [spacing, beam] :
       {std::pair(0.5, Beam()), {0.37, Beam()}, {0.37, Beam{2, 0.9, 30, 2, 700}}}) {
    const Web web{{45, 200, 1, 2.5}, LayDown::basic, {1, 0.3, missing, 1, 1, missing}, spacing, beam};
    const StepRange steps{1280, 7680};  // from 19 to 115 along the sample
    const std::vector<Field> fields = web_fields(web, {});
    Results results(fields, 1);
    const ResultRow row(results, 0);
    measure_web(web, {{4, 40}, {}}, Laid(web, steps).tally, row);
    const double laid = static_cast<double>(web.all_nozzles()) * 2.5 * web.step() *
                        static_cast<double>(steps.end - steps.first);
    BOOST_TEST(std::abs(row.at("basis_weight")[0] * 200 * web.width() / laid - 1) < 1e-15);  // six roundings
  }
}

BOOST_AUTO_TEST_CASE(a_longer_run_out_adds_nothing) {
  for (const Web& web : awkward_webs()) {
    const StepRange steps = steps_of(web);
    // The noise goes by the step's number, so both have the same fibers.
    BOOST_TEST(Laid(web, {steps.first, 2 * steps.end}).steps_in_row(0) == Laid(web, steps).steps_in_row(0));
  }
}

BOOST_AUTO_TEST_CASE(the_row_that_is_laid_first_has_its_full_weight) {
  for (const Web& web : awkward_webs()) {
    std::vector<double> shares;
    for (std::uint32_t replicate = 0; replicate < 24; ++replicate)
      shares.push_back(Laid(web, steps_of(web), replicate).steps_in_row(1) * web.step() * web.fiber.v / 32);
    // Student's t with 23 degrees of freedom passes 5.8 as seldom as a normal variable passes z_limit.
    BOOST_TEST(z_score(shares, 1) < 5.8);
  }
}

BOOST_AUTO_TEST_CASE(a_patch_keeps_to_its_room_and_lies_on_the_map) {
  const Web web{{40, 20, 1}, LayDown::basic, {1, 0.2, missing, 1, 1, missing}, 0.5};
  for (const std::size_t room : {100, 3000, 100000}) {
    std::vector<std::uint64_t> memory(static_cast<std::size_t>(Tally::size_for(web)));
    Patch patch(web, room);
    lay_fibers(web, 1, 0, {0, 40}, steps_of(web), Tally(web, memory), &patch, [] { return true; });
    std::vector<std::vector<double>> points(Patch::channels, std::vector<double>(room));
    patch.write(std::vector<std::span<double>>(points.begin(), points.end()));
    const auto count =
        static_cast<std::size_t>(std::ranges::count_if(points[0], [](double x) { return x > 0 && x < 20; }));
    BOOST_TEST((count == room || std::isnan(points[0][count])));
    // All of this web is 20,000 points, 0.2 apart.
    BOOST_TEST(count > std::min<std::size_t>(room, 20000) / 3);
    for (std::size_t n = 1; n < count; ++n) {
      if (points[Patch::piece][n] != points[Patch::piece][n - 1]) continue;
      const auto rise = [&](Patch::Channel channel) { return points[channel][n] - points[channel][n - 1]; };
      BOOST_REQUIRE(std::hypot(rise(Patch::along), rise(Patch::across)) < 1.01 * rise(Patch::time));
    }
  }
}

BOOST_AUTO_TEST_CASE(shares_add_up_to_the_whole_web_and_its_patch) {
  const Web web{{50, 20, 1}, LayDown::basic, {1, 0.2, missing, 1, 1, missing}, 0.5, {3, 0.25}};
  const auto points_of = [](Patch& patch) {
    std::vector<std::vector<double>> points(Patch::channels, std::vector<double>(2000));
    patch.write(std::vector<std::span<double>>(points.begin(), points.end()));
    for (std::vector<double>& channel : points)
      std::erase_if(channel, [](double x) { return std::isnan(x); });
    return points;
  };
  const auto laid = [&](NozzleRange nozzles, Patch& patch) {
    std::vector<std::uint64_t> memory(static_cast<std::size_t>(Tally::size_for(web)));
    lay_fibers(web, 1, 0, nozzles, steps_of(web), Tally(web, memory), &patch, [] { return true; });
    return memory;
  };
  Patch whole(web, 2000);
  const std::vector<std::uint64_t> expected = laid({0, 150}, whole);
  std::vector<std::uint64_t> sum(expected.size());
  Patch joined(web, 2000);
  for (const NozzleRange nozzles : {NozzleRange{128, 150}, {0, 32}, {32, 128}}) {
    Patch own(web, 2000);
    std::vector<std::uint64_t> counts = laid(nozzles, own);
    add_share(pack_share(Tally(web, counts), &own), Tally(web, sum), &joined);
  }
  BOOST_TEST((sum == expected));
  BOOST_TEST(points_of(whole)[0].size() > 1000);
  BOOST_TEST((points_of(joined) == points_of(whole)));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
