// Counts the set bits in each column of many rows. Included once for each target.
#if defined(MONORUN_ESTIMATE_TALLY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_ESTIMATE_TALLY_INL
#undef MONORUN_ESTIMATE_TALLY_INL
#else
#define MONORUN_ESTIMATE_TALLY_INL
#endif

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

inline constexpr hn::RebindToUnsigned<Doubles> bit_words;
using BitVector = hn::Vec<decltype(bit_words)>;
inline constexpr std::size_t vector_bits = 64 * width;

struct alignas(8 * width) BitCell {
  std::array<std::uint64_t, width> words{};

  [[nodiscard]] HWY_INLINE BitVector get() const { return hn::Load(bit_words, words.data()); }
  HWY_INLINE void set(BitVector bits) { hn::Store(bits, bit_words, words.data()); }
};

// A full adder in each column. Returns the carry.
HWY_INLINE BitVector add_bits(BitVector a, BitVector b, BitVector& digit) {
  const BitVector carry = hn::OrAnd(a & b, a ^ b, digit);
  digit = (a ^ b) ^ digit;
  return carry;
}

// The counts are binary numbers with a vector for each digit, so that a row takes one full adder (Harley and
// Seal's method).
class Tally {
 public:
  static constexpr std::size_t spare_rows = 9;

  // The caller adds to the lowest `own_digits` itself, and its rows are the carries out of those.
  Tally(std::size_t cells, std::size_t most_rows, std::size_t own_digits = 0)
      : cells_(cells),
        own_digits_(own_digits),
        digits_(digits_for(most_rows)),
        rows_((batch + spare_rows) * cells),
        sums_(digits_ * cells),
        next_(rows_.data()) {}

  [[nodiscard]] BitCell& own_digit(std::size_t cell, std::size_t digit) {
    return sums_[cell * digits_ + digit];
  }

  // Rows are written from here on, and handed over with `take`.
  [[nodiscard]] BitCell* next() const { return next_; }
  [[nodiscard]] const BitCell* full() const { return &rows_[batch * cells_]; }

  // Takes the rows before `end`, which is less than `spare_rows` past full().
  void take(BitCell* end) {
    next_ = end;
    if (end < full()) return;
    add_batch(rows_.data());
    next_ = std::copy<const BitCell*>(full(), end, rows_.data());
  }

  // Forgets all counts, and makes those of rows that are at hand. It needs no `finish`.
  void count_anew(std::span<const BitCell> rows) {
    digits_ = digits_for(rows.size() / cells_);
    sums_.assign(digits_ * cells_, BitCell{});
    for (; rows.size() > batch * cells_; rows = rows.subspan(batch * cells_)) add_batch(rows.data());
    next_ = std::ranges::copy(rows, rows_.data()).out;
    finish();
  }

  // Call this before `count`.
  void finish() {
    BitCell* end = &rows_[batch * cells_];
    std::fill(next_, end, BitCell{});
    take(end);
  }

  [[nodiscard]] std::size_t count(std::size_t column) const {
    std::size_t total = 0;
    for (std::size_t digit = 0; digit < digits_; ++digit) {
      const std::uint64_t word = sums_[column / vector_bits * digits_ + digit].words[column / 64 % width];
      total |= (word >> column % 64 & 1U) << digit;
    }
    return total;
  }

  // The counts of the first cell's columns that `mask << shift` has in each word. They stand at the bits of
  // `mask`, which must lie far enough apart for them.
  [[nodiscard]] HWY_INLINE BitVector counts_at(std::uint64_t mask, int shift) const {
    BitVector counts = hn::Zero(bit_words);
    for (std::size_t digit = digits_; digit-- > 0;)
      counts = counts + counts + (hn::ShiftRightSame(sums_[digit].get(), shift) & hn::Set(bit_words, mask));
    return counts;
  }

 private:
  static constexpr std::size_t batch_digits = 6;
  static constexpr std::size_t batch = 1U << batch_digits;

  [[nodiscard]] std::size_t digits_for(std::size_t rows) const {
    return std::max<std::size_t>(std::bit_width(rows), own_digits_ + batch_digits);
  }

  void add_batch(const BitCell* rows) {
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      BitCell* sum = &sums_[cell * digits_ + own_digits_];
      std::array<BitVector, batch_digits> low;
#pragma GCC unroll 6
      for (std::size_t digit = 0; digit < batch_digits; ++digit) low[digit] = sum[digit].get();
      const BitCell* row = rows + cell;
      BitVector carry = add<batch_digits>(row, cells_, low);
#pragma GCC unroll 6
      for (std::size_t digit = 0; digit < batch_digits; ++digit) sum[digit].set(low[digit]);
      for (std::size_t digit = batch_digits; digit < digits_ - own_digits_; ++digit) {
        const BitVector old = sum[digit].get();
        sum[digit].set(old ^ carry);
        carry = carry & old;
      }
    }
  }

  // Adds 2^level rows to the digits below `level`, and returns the carry.
  template <std::size_t level>
  static HWY_INLINE BitVector add(const BitCell*& row, std::size_t stride,
                                  std::array<BitVector, batch_digits>& low) {
    if constexpr (level == 0) {
      return std::exchange(row, row + stride)->get();
    } else {
      const BitVector a = add<level - 1>(row, stride, low);
      const BitVector b = add<level - 1>(row, stride, low);
      return add_bits(a, b, low[level - 1]);
    }
  }

  std::size_t cells_, own_digits_, digits_;
  std::vector<BitCell> rows_, sums_;
  BitCell* next_;
};

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
