#include <complex>
#include <numeric>

#include "support/testing.hpp"
#include "web/spectrum.hpp"

namespace monorun::testing {
namespace {

// The bands, and then the part between the wavelengths 3 and 8, by the sums of a textbook.
std::vector<double> plain_split(const std::vector<double>& map, std::size_t along) {
  const std::size_t across = map.size() / along;
  const auto cycles = [](std::size_t k, std::size_t size) {
    return std::remainder(static_cast<double>(k) / static_cast<double>(size), 1);
  };
  std::vector<double> parts(count_bands(std::max(along, across)) + 1);
  for (std::size_t wave = 1; wave < map.size(); ++wave) {
    const std::array frequency{cycles(wave / along, across), cycles(wave % along, along)};
    std::complex<double> sum;
    for (std::size_t i = 0; i < across; ++i) {
      for (std::size_t j = 0; j < along; ++j)
        sum += std::polar(
            map[i * along + j],
            2 * pi * (frequency[0] * static_cast<double>(i) + frequency[1] * static_cast<double>(j)));
    }
    const double part = std::norm(sum / std::accumulate(map.begin(), map.end(), 0.0));
    const double wavelength = 1 / std::hypot(frequency[0], frequency[1]);
    parts.at(static_cast<std::size_t>(std::lround(8 * std::log2(wavelength / wavelength_of_band(0))))) +=
        part;
    parts.back() += wavelength > 2.999999 && wavelength < 8.000001 ? part : 0;
  }
  return parts;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(web_spectrum)

BOOST_AUTO_TEST_CASE(the_bands_are_those_of_the_plain_transform) {
  for (const auto& sides :
       {std::array<std::size_t, 2>{24, 16}, {17, 35}, {1, 9}, {40, 1}, {2, 2}, {33, 18}}) {
    std::mt19937_64 engine(sides[0]);
    std::vector<double> map(sides[0] * sides[1]);
    std::ranges::generate(map, [&] { return std::exponential_distribution<double>()(engine); });
    const std::vector<double> expected = plain_split(map, sides[0]);
    alike_on_each_target([&] {
      std::vector<double> found(expected.size());
      found.back() = split_variance(map, sides[0], {3, 8}, found);
      // The parts add up to about 1, and each sum of 600 terms rounds by 1e-16 a term.
      for (std::size_t i = 0; i < found.size(); ++i) BOOST_TEST(std::abs(found[i] - expected[i]) < 1e-13);
      return found;
    });
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
