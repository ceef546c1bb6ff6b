// The row of bits that the sweep marks. Included once for each target.
#if defined(MONORUN_ESTIMATE_MARKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_ESTIMATE_MARKS_INL
#undef MONORUN_ESTIMATE_MARKS_INL
#else
#define MONORUN_ESTIMATE_MARKS_INL
#endif

#include <cmath>
#include <cstring>

#include "estimate/kernels/tally-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// A bit for each place of a window: rising in one half, and mirrored in the other. The bits on from a place's
// own are then its later neighbours in one half, and its earlier ones in the other.
class Marks {
 public:
  // What a place needs to find its bits, which are `place % 8` into a byte.
  struct Place {
    HWY_INLINE explicit Place(std::size_t place)
        : byte(place / 8),
          phase(&phases[place % 8]),
          down(hn::Set(bit_words, phase[0])),
          up(hn::Set(bit_words, phase[8])) {}

    // By phase: the two shifts, the bit, and the mirrored bit.
    static constexpr std::array<std::uint64_t, 32> phases{0,  1,   2,   3,   4,  5,  6,  7, 8, 7,  6,
                                                          5,  4,   3,   2,   1,  1,  2,  4, 8, 16, 32,
                                                          64, 128, 256, 128, 64, 32, 16, 8, 4, 2};
    std::size_t byte;
    const std::uint64_t* phase;
    BitVector down, up;
  };

  Marks() = default;
  // The first place's bytes are so far into `bytes`.
  Marks(std::uint8_t* bytes, std::size_t later, std::size_t earlier)
      : bytes_(bytes), later_(later), earlier_(earlier) {}

  HWY_INLINE void set(const Place& at) const {
    std::uint8_t* mirrored = bytes_ + earlier_ - at.byte;
    std::uint16_t pair = 0;
    std::memcpy(&pair, mirrored, sizeof(pair));
    pair |= static_cast<std::uint16_t>(at.phase[24]);
    std::memcpy(mirrored, &pair, sizeof(pair));
    bytes_[at.byte + later_] |= static_cast<std::uint8_t>(at.phase[16]);
  }

  // Marks the values that are not NaN. The first has the place `begin`.
  void set_all(std::size_t begin, std::span<const double> values) const {
    for (std::size_t n = 0; n < values.size(); ++n) {
      for (; (begin + n) % 8 == 0 && n + 8 < values.size(); n += 8) set_eight((begin + n) / 8, &values[n]);
      if (!std::isnan(values[n])) set(Place(begin + n));
    }
  }

  // The byte of a place that sees no marks, as it lies between the halves.
  [[nodiscard]] HWY_INLINE std::size_t blank_byte() const { return (earlier_ - later_) / 2; }

  // Bit k is the mark k places away, counted through the cells.
  [[nodiscard]] HWY_INLINE BitVector later(const Place& at, std::size_t cell) const {
    return bits(bytes_ + at.byte + later_ + cell * sizeof(BitCell), at.down, at.up);
  }
  [[nodiscard]] HWY_INLINE BitVector earlier(const Place& at, std::size_t cell) const {
    return bits(bytes_ + earlier_ - at.byte + cell * sizeof(BitCell), at.up, at.down);
  }

 private:
  HWY_INLINE void set_eight(std::size_t byte, const double* values) const {
    unsigned rising = 0;
    unsigned mirrored = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 8; i += width) {
      const Vector some = hn::LoadU(doubles, values + i);
      rising |= bits_of(hn::Not(hn::IsNaN(some))) << i;
      mirrored |= bits_of(hn::Not(hn::IsNaN(hn::Reverse(doubles, some)))) << (9 - width - i);
    }
    bytes_[later_ + byte] = static_cast<std::uint8_t>(rising);
    bytes_[earlier_ - byte] |= static_cast<std::uint8_t>(mirrored);
    bytes_[earlier_ - byte + 1] |= static_cast<std::uint8_t>(mirrored >> 8U);
  }

  static HWY_INLINE BitVector bits(const std::uint8_t* from, BitVector down, BitVector up) {
    constexpr hn::Repartition<std::uint8_t, Doubles> bytes;
    return (hn::BitCast(bit_words, hn::LoadU(bytes, from)) >> down) |
           (hn::BitCast(bit_words, hn::LoadU(bytes, from + 1)) << up);
  }

  std::uint8_t* bytes_ = nullptr;
  std::size_t later_ = 0, earlier_ = 0;
};

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
