#include "design/scatter.hpp"

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <numeric>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// Each bit is flipped by a coin that depends on the bits above it.
std::uint32_t scrambled(std::uint32_t bits, std::uint64_t seed) {
  const std::uint64_t marked = std::uint64_t{1} << 32U | bits;
  for (unsigned place = 0; place < 32; ++place)
    bits ^= static_cast<std::uint32_t>(mix_bits(seed + (marked >> (place + 1))) & 1U) << place;
  return bits;
}

// Never 0 or 1.
double as_share(std::uint32_t bits) { return (bits + 0.5) * 0x1p-32; }

}  // namespace

UnitColumns sobol_points(std::span<const std::uint64_t> seeds, std::size_t count) {
  UnitColumns columns(seeds.size(), std::vector<double>(count));
  boost::random::sobol_engine<std::uint32_t, 32> sequence(seeds.size());
  for (std::size_t point = 0; point < count; ++point) {
    // Boost leaves out the origin, without which no power of two of the points is balanced.
    for (std::size_t i = 0; i < seeds.size(); ++i)
      columns[i][point] = as_share(scrambled(point == 0 ? 0 : sequence(), seeds[i]));
  }
  return columns;
}

UnitColumns latin_hypercube(std::span<const std::uint64_t> seeds, std::size_t count) {
  UnitColumns columns;
  for (std::uint64_t state : seeds) {
    std::vector<double>& column = columns.emplace_back(count);
    std::iota(column.begin(), column.end(), 0);
    // The standard library's shuffle differs from one to the next.
    for (std::size_t left = count; left > 1; --left)
      std::swap(column[left - 1], column[mix_bits(++state) % left]);
    for (double& value : column)
      value = (value + as_share(static_cast<std::uint32_t>(mix_bits(++state)))) / static_cast<double>(count);
  }
  return columns;
}

}  // namespace monorun
