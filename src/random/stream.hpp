#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "base/numbers.hpp"

namespace monorun {

// An endless sequence of standard normals. Block b holds four of them, made from Philox4x32-10 with this key
// and the counter (low half of b, high half of b, replicate, tag). Blocks before 0 serve the burn-in.
struct Stream {
  std::uint64_t key = 0;
  std::uint32_t replicate = 0;
  std::uint32_t tag = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): on the compiler's own code
  auto operator<=>(const Stream&) const = default;
};

// Replicates differ in the counter, so they never overlap. Points differ in a 96-bit hash of their values:
// among a million points, two collide with probability 1e-17.
inline Stream make_stream(std::uint64_t seed, std::span<const double> parameters, std::uint32_t replicate) {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
  std::uint64_t key = mix_bits(seed + odd);
  std::uint64_t tag = mix_bits(seed + 2 * odd);
  for (const double value : parameters) {
    const auto bits = std::bit_cast<std::uint64_t>(value + 0.0);  // -0 is 0
    key = mix_bits((key ^ bits) + odd);
    tag = mix_bits(tag + mix_bits(bits + odd));
  }
  return {key, replicate, static_cast<std::uint32_t>(tag)};
}

}  // namespace monorun
