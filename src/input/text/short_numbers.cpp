#include "input/text/short_numbers.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "input/text/short_numbers.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr hn::Repartition<std::uint8_t, Doubles> bytes;
constexpr hn::Repartition<std::uint16_t, Doubles> twos;
constexpr hn::Repartition<std::uint32_t, Doubles> fours;
constexpr hn::Repartition<std::uint64_t, Doubles> words;
using Words = hn::Vec<decltype(words)>;

constexpr std::size_t longest = 16;
constexpr std::size_t lines_at_once = 128;

// The digits of a line, as bytes from 0 to 9 that end with the second word, and the factor for its sign.
struct Gathered {
  std::array<std::uint64_t, 2 * lines_at_once> digits;
  std::array<double, lines_at_once> signs;

  HWY_INLINE void take(const std::uint8_t* start, const std::uint8_t* end, std::size_t line) {
    static constexpr auto last_bytes = [] {
      std::array<std::uint8_t, 2 * longest> mask{};
      std::fill(mask.begin() + longest, mask.end(), 0xFF);
      return mask;
    }();
    static constexpr std::array<double, 4> factors{missing, missing, 1, -1};
    constexpr hn::Full128<std::uint8_t> one_line;
    const auto minus = static_cast<std::size_t>(*start == '-');
    const auto length = static_cast<std::size_t>(end - start) - minus;
    const auto fits = static_cast<std::size_t>(length <= longest) &
                      static_cast<std::size_t>(static_cast<unsigned>(start[minus] - '0') < 10);
    signs[line] = factors[2 * fits + minus];
    hn::StoreU((hn::LoadU(one_line, end - longest) ^ hn::Set(one_line, '0')) &
                   hn::LoadU(one_line, &last_bytes[std::min(length, longest)]),
               one_line, reinterpret_cast<std::uint8_t*>(&digits[2 * line]));
  }
};

// Of eight digits a word, the first in the lowest byte.
HWY_INLINE Vector value_of(Words digits) {
  const auto pairs = hn::ShiftRight<8>(hn::BitCast(twos, digits) * hn::Set(twos, 10 * 0x100 + 1));
  const auto halves = hn::ShiftRight<16>(hn::BitCast(fours, pairs) * hn::Set(fours, 100 * 0x10000 + 1));
  const Words whole =
      hn::MulEven(halves, hn::Set(fours, 10000)) + hn::ShiftRight<32>(hn::BitCast(words, halves));
  return (hn::BitCast(doubles, whole) | splat(0x1p52)) - splat(0x1p52);
}

// With a mark there are 15 digits at most. They are a whole double, and so is a power of ten, which makes
// their quotient the correctly rounded value (Clinger 1990). 16 digits are rounded once, as they are joined.
HWY_INLINE Vector size_of(Words early, Words late, std::uint8_t mark) {
  const Words zero = hn::Zero(words);
  const Words one = hn::Set(words, 1);
  const auto marks_in = [&](Words word) HWY_ATTR {
    return hn::BitCast(
        words, hn::IfThenElseZero(hn::BitCast(bytes, word) == hn::Set(bytes, mark), hn::Set(bytes, 1)));
  };
  const Words early_mark = marks_in(early);
  const Words late_mark = hn::IfThenElseZero(early_mark == zero, marks_in(late));
  // The bytes up to the first mark move one place on, over it. A second mark stays, and is no digit.
  const auto through = [&](Words marks)
                           HWY_ATTR { return hn::ShiftLeft<7>(marks) ^ (hn::ShiftLeft<7>(marks) - one); };
  const Words early_moves = hn::IfThenZeroElse((early_mark | late_mark) == zero, through(early_mark));
  const Words late_moves = hn::IfThenZeroElse(late_mark == zero, through(late_mark));
  late = ((hn::ShiftLeft<8>(late) | hn::ShiftRight<56>(early)) & late_moves) | hn::AndNot(late_moves, late);
  early = (hn::ShiftLeft<8>(early) & early_moves) | hn::AndNot(early_moves, early);
  const auto excess =
      hn::SaturatedSub(hn::Max(hn::BitCast(bytes, early), hn::BitCast(bytes, late)), hn::Set(bytes, 9));
  // A digit 1 in the mark's place is the power to divide by.
  const Vector word_unit = hn::IfThenElse(hn::RebindMask(doubles, early_mark == zero), splat(1), splat(1e8));
  const Vector power = hn::Max(value_of(early_mark | late_mark) * word_unit, splat(1));
  return hn::IfThenElse(hn::RebindMask(doubles, hn::BitCast(words, excess) == zero),
                        fused(value_of(early), splat(1e8), value_of(late)) / power, splat(missing));
}

}  // namespace

// Lists the places after the line feeds, and writes up to 8 entries past them.
std::size_t find_line_starts(std::span<const std::uint8_t> text, std::uint32_t* HWY_RESTRICT starts) {
  constexpr std::size_t bytes_a_vector = 8 * width;
  std::size_t count = 0;
  std::uint32_t at = 0;
  for (; at + 64 <= text.size(); at += 64) {
    std::uint64_t feeds = 0;
#pragma GCC unroll 4
    for (std::size_t part = 0; part < 64; part += bytes_a_vector) {
      std::uint64_t own = 0;
      hn::StoreMaskBits(bytes, hn::LoadU(bytes, &text[at + part]) == hn::Set(bytes, '\n'),
                        reinterpret_cast<std::uint8_t*>(&own));
      feeds |= own << part;
    }
    std::uint32_t* to = starts + count;
    count += hwy::PopCount(feeds);
    // Spare entries cost less than wrongly guessed branches.
    for (; feeds != 0; to += 8) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < 8; ++i, feeds &= feeds - 1) to[i] = at + 1 + std::countr_zero(feeds);
    }
  }
  for (; at < text.size(); ++at) {
    if (text[at] == '\n') starts[count++] = at + 1;
  }
  return count;
}

// Writes whole vectors. `starts` has one entry more than there are lines.
void read_short_numbers(const std::uint8_t* text, std::span<const std::uint32_t> starts, std::uint8_t mark,
                        double* numbers) {
  Gathered gathered;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (std::size_t first = 0; first + 1 < starts.size(); first += lines_at_once) {
    const std::size_t count = std::min(lines_at_once, starts.size() - 1 - first);
    for (std::size_t i = 0; i < count; ++i)
      gathered.take(text + starts[first + i], text + starts[first + i + 1] - 1, i);
    for (std::size_t i = count; i % width != 0; ++i)
      gathered.take(text + starts[first], text + starts[first + 1] - 1, i);
    for (std::size_t i = 0; i < count; i += width) {
      Words early;
      Words late;
      hn::LoadInterleaved2(words, &gathered.digits[2 * i], early, late);
      hn::StoreU(size_of(early, late, mark ^ '0') * hn::LoadU(doubles, &gathered.signs[i]), doubles,
                 numbers + first + i);
    }
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only the entries that are written are read
ShortNumbers::ShortNumbers(std::string_view text, std::size_t before, char decimal_mark) {
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  starts_[0] = 0;
  count_ =
      MONORUN_KERNEL(find_line_starts)(std::span(bytes, std::min(text.size(), bytes_at_once)), &starts_[1]);
  // A line is loaded with the 16 bytes before its end.
  std::size_t first = 0;
  for (; first < count_ && before + starts_[first + 1] <= 16; ++first) numbers_[first] = missing;
  // A digit is no mark, and a line feed is in no line.
  const auto mark = static_cast<std::uint8_t>(decimal_mark == '0' ? '\n' : decimal_mark);
  MONORUN_KERNEL(read_short_numbers)
  (bytes, std::span(starts_).subspan(first, count_ + 1 - first), mark, &numbers_[first]);
}

}  // namespace monorun
#endif
