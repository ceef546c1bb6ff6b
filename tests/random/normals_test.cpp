#include "random/normals.hpp"
#include <Random123/philox.h>
#include <set>
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(random_normals)

std::vector<double> normals_of(const Stream& stream, std::int64_t first_block, std::size_t count) {
  std::vector<float> normals(count);
  draw_along(stream, first_block, normals);
  return {normals.begin(), normals.end()};
}

Stream stream_for(double A, std::uint32_t replicate, std::uint64_t seed = 1) {
  return make_stream(seed, std::array{A}, replicate);
}

// Random123's Philox, and Box-Muller through the C library.
std::vector<double> scalar_normals(const Stream& stream, std::int64_t first_block, std::size_t count) {
  const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
  std::vector<double> normals;
  for (auto block = static_cast<std::uint64_t>(first_block); normals.size() < count; ++block) {
    const auto words = r123::Philox4x32()({{low(block), low(block >> 32U), stream.replicate, stream.tag}},
                                          {{low(stream.key), low(stream.key >> 32U)}});
    for (const unsigned i : {0U, 2U}) {
      const float uniform = static_cast<float>(words[i] >> 1U) * 0x1p-31F + 0x1p-32F;
      const double radius = std::sqrt(-2 * std::log(double{uniform})) * (words[i] % 2 == 0 ? 1 : -1);
      const double angle = pi * static_cast<std::int32_t>(words[i + 1]) * 0x1p-32;
      normals.insert(normals.end(), {radius * std::cos(angle), radius * std::sin(angle)});
    }
  }
  return normals;
}

BOOST_AUTO_TEST_CASE(equal_random123_on_every_target) {
  for (const std::int64_t first_block : {0L, -1000L, (1L << 32) - 5}) {
    const Stream stream = stream_for(0.5, 7);
    const auto normals = alike_on_each_target([&] { return normals_of(stream, first_block, 32000); });
    // About ten single-precision roundings of 6e-8, times a radius of up to 5.
    BOOST_TEST(largest_difference(normals, scalar_normals(stream, first_block, 32000)) < 3e-6);
  }
}

BOOST_AUTO_TEST_CASE(lanes_hold_the_same_normals_as_a_lone_stream) {
  on_each_target([] {
    std::vector<Stream> streams;
    for (std::uint32_t lane = 0; lane < max_lanes; ++lane) {
      streams.push_back(stream_for(lane % 3, lane));
      std::vector<float> rows(max_lanes * 100);
      draw_across(streams, -3, rows);
      std::vector<double> newest;
      for (std::size_t i = 0; i < 96; ++i) newest.push_back(rows[i * max_lanes + lane]);
      BOOST_TEST(same_bits(newest, normals_of(streams.back(), -3, 96)));
    }
  });
}

BOOST_AUTO_TEST_CASE(have_the_moments_of_a_normal_law) {
  const auto normals = normals_of(stream_for(1, 0), 0, 1U << 22U);
  std::vector<double> powers(normals.size(), 1);
  for (const double moment : {0, 1, 0, 3, 0, 15}) {
    std::ranges::transform(powers, normals, powers.begin(), std::multiplies{});
    BOOST_TEST(z_score(powers, moment) < z_limit, "moment " << moment);
  }
}

BOOST_AUTO_TEST_CASE(have_the_tails_of_a_normal_law) {
  constexpr std::int64_t pieces = 1024;
  std::vector<float> normals(1U << 18U);
  std::vector<float> tail;
  for (std::int64_t piece = 0; piece < pieces; ++piece) {
    draw_along(stream_for(2, 0), piece << 16U, normals);
    std::ranges::copy_if(normals, std::back_inserter(tail), [](float z) { return std::abs(z) > 3; });
  }
  for (const double edge : {3.0, -3.0, 4.0, -4.0, 5.0, -5.0}) {
    // A Poisson count, of at least 77 at the far edge.
    const double expected =
        std::erfc(std::abs(edge) / std::sqrt(2)) / 2 * pieces * static_cast<double>(normals.size());
    const auto count =
        static_cast<double>(std::ranges::count_if(tail, [&](float z) { return z / edge > 1; }));
    BOOST_TEST(std::abs(count - expected) < z_limit * std::sqrt(expected), "edge " << edge);
  }
  BOOST_TEST(std::ranges::max(tail) <= largest_normal);
}

// The squares show dependence that leaves the values uncorrelated, as a shared Box-Muller radius could.
void check_uncorrelated(std::span<const double> a, std::span<const double> b) {
  std::vector<double> products(b.size());
  std::ranges::transform(b, a, products.begin(), std::multiplies{});
  BOOST_TEST(z_score(products, 0) < z_limit);
  std::ranges::transform(b, a, products.begin(),
                         [](double x, double y) { return (x * x - 1) * (y * y - 1); });
  BOOST_TEST(z_score(products, 0) < z_limit);
}

BOOST_AUTO_TEST_CASE(are_uncorrelated_along_and_between_streams) {
  constexpr std::size_t count = 1U << 20U;
  const auto normals = normals_of(stream_for(1, 0), 0, count);
  for (const std::size_t lag : {1, 2, 3, 4, 5, 8, 16, 32, 250, 4096})
    check_uncorrelated(normals, std::span(normals).subspan(lag));
  for (const Stream& other :
       {stream_for(1, 1), stream_for(std::nextafter(1.0, 2.0), 0), stream_for(1, 0, 2)}) {
    check_uncorrelated(normals, normals_of(other, 0, count));
  }
}

BOOST_AUTO_TEST_CASE(no_two_paths_share_a_stream) {
  std::set<Stream> streams;
  for (std::uint32_t i = 0; i < 20 * 20 * 20 * 20; ++i) {
    // Equal and swapped values are where a careless hash collides.
    const std::array<std::uint32_t, 2> values{i % 20, i / 20 % 20};
    streams.insert(make_stream(i / 400 % 20, std::array{1.0 * values[0], 1.0 * values[1]}, i / 8000));
  }
  BOOST_TEST(streams.size() == 160000U);
  BOOST_TEST((stream_for(0.0, 0) == stream_for(-0.0, 0)));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
