#pragma once

#include <cstdint>
#include <limits>
#include <numbers>

namespace monorun {

inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double pi = std::numbers::pi;

constexpr double square(double x) { return x * x; }

constexpr std::uint64_t divide_up(std::uint64_t count, std::uint64_t size) {
  return (count + size - 1) / size;
}

// SplitMix64's finaliser: a bijection in which each input bit reaches each output bit.
constexpr std::uint64_t mix_bits(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

// D = A^2 / 2. NaN where that lies outside the range of a double, as for an A of 1e200 or 1e-200.
inline double diffusion_coefficient(double A) {
  const double D = A * A / 2;
  return A == 0 || (D >= std::numeric_limits<double>::min() && D < infinity) ? D : missing;
}

}  // namespace monorun
