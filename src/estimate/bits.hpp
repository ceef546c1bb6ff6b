#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace monorun {

// A bit for each sample, with zeros past the end so that reads need no bounds.
using Bits = std::vector<std::uint64_t>;

inline Bits make_bits(std::size_t count) { return Bits(count / 64 + 20); }

inline std::uint64_t low_bits(std::size_t count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

// The 64 bits from `first` on.
inline std::uint64_t bits_at(const Bits& bits, std::size_t first) {
  const std::size_t shift = first % 64;
  return (bits[first / 64] >> shift) | ((bits[first / 64 + 1] << 1U) << (63 - shift));
}

}  // namespace monorun
