#include "simd/huge_angle.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/numbers.hpp"

namespace monorun {
namespace {

// An angle in which 2^128 is a whole turn, so that overflow drops whole turns.
__extension__ using Phase = unsigned __int128;
constexpr Phase quarter_turn = Phase{1} << 126;

// 1/pi in binary, with the point after the first word.
constexpr std::array<std::uint64_t, 20> inverse_pi{
    0x0000000000000000, 0x517cc1b727220a94, 0xfe13abe8fa9a6ee0, 0x6db14acc9e21c820, 0xff28b1d5ef5de2b0,
    0xdb92371d2126e970, 0x0324977504e8c90e, 0x7f0ef58e5894d39f, 0x74411afa975da242, 0x74ce38135a2fbf20,
    0x9cc8eb1cc1a99cfa, 0x4e422fc5defc941d, 0x8ffc4bffef02cc07, 0xf79788c5ad05368f, 0xb69b3f6793e584db,
    0xa7a31fb34f2ff516, 0xba93dd63f5f2f8bd, 0x9e839cfbc5294975, 0x35fdafd88fc6ae84, 0x2b0198237e3db5d5};

// The 64 bits of 1/pi that start with the one worth 2^-place.
std::uint64_t inverse_pi_from(int place) {
  const int index = place + 63;
  const Phase two_words = Phase{inverse_pi[index / 64]} << 64 | inverse_pi[index / 64 + 1];
  return static_cast<std::uint64_t>(two_words >> (64 - index % 64));
}

// Payne and Hanek's method: earlier bits of 1/pi only add whole turns, and later ones add too little.
Phase phase_of(double angle) {
  const auto bits = std::bit_cast<std::uint64_t>(std::abs(angle));
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
  const Phase mantissa = bits % hidden_bit + hidden_bit;
  const int exponent = static_cast<int>(bits >> 52) - 1075;
  const Phase phase = (mantissa * inverse_pi_from(exponent) << 64) +
                      mantissa * inverse_pi_from(exponent + 64) +
                      (mantissa * inverse_pi_from(exponent + 128) >> 64);
  return angle < 0 ? -phase : phase;
}

// Up to a quarter turn. Three pieces that each fit a double keep the digits of a phase near zero.
double radians_of(Phase phase) {
  const auto piece = [phase](int shift) {
    return static_cast<double>(static_cast<std::uint64_t>(phase >> shift) % (std::uint64_t{1} << 43));
  };
  const double top = piece(86) * 0x1p-41;
  const double middle = piece(43) * 0x1p-84;
  const double high = top + middle;
  const double low = ((top - high) + middle) + piece(0) * 0x1p-127;
  constexpr double pi_low = 1.2246467991473532e-16;
  return std::fma(high, pi, std::fma(high, pi_low, low * pi));
}

}  // namespace

double reduce_huge_angle(double angle, unsigned quarter_turns) {
  const Phase phase = phase_of(angle) + quarter_turns * quarter_turn;
  const Phase in_half_turn = phase % (2 * quarter_turn);
  const double size =
      radians_of(in_half_turn > quarter_turn ? 2 * quarter_turn - in_half_turn : in_half_turn);
  return phase == in_half_turn ? size : -size;
}

}  // namespace monorun
