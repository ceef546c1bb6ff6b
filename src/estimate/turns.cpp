#include "estimate/turns.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/turns.cpp"
#include <hwy/foreach_target.h>

#include "estimate/sign_rows.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The number of n < pairs for which the bits n and n + k differ.
HWY_INLINE std::size_t count_changes(const Bits& bits, std::size_t pairs, std::size_t k) {
  constexpr hn::RebindToUnsigned<Doubles> words;
  const auto right = hn::Set(words, k % 64);
  const auto left = hn::Set(words, 63 - k % 64);
  auto counts = hn::Zero(words);
  std::size_t i = 0;
  for (; i + width <= pairs / 64; i += width) {
    const std::uint64_t* later = &bits[i + k / 64];
    const auto next = hn::LoadU(words, later + 1);
    counts = counts + hn::PopulationCount(hn::Xor3(hn::LoadU(words, &bits[i]),
                                                   hn::LoadU(words, later) >> right, (next + next) << left));
  }
  std::size_t total = i == 0 ? 0 : hn::GetLane(hn::SumOfLanes(words, counts));
  for (std::size_t n = 64 * i; n < pairs; n += 64)
    total += hwy::PopCount((bits[n / 64] ^ bits_at(bits, n + k)) & low_bits(pairs - n));
  return total;
}

// Counts the turns of one lag, a stretch of the series after another.
class Counter {
 public:
  Counter(std::size_t k, Ties ties) : k_(k), ties_(ties), last_(divide_up(k, 64)) {}

  void add(const SignStretch& stretch) {
    const std::size_t begin = stretch.begin(k_);
    const std::size_t end = stretch.end(k_);
    if (begin >= end) return;
    const Signs& signs = stretch.finder.find(k_, end);
    const Bits* present = stretch.present;
    if (present != nullptr || signs.any_level || end < begin + 2 * k_)
      return walk(signs, present, begin, end);
    // With no tie and no gap, only the first row needs what came before.
    if (all_have_signs_) {
      for (std::size_t column = 0; column < k_; column += 64) {
        total_.turns += hwy::PopCount((bits_at(signs.falls, begin + column) ^ last_[column / 64].fell) &
                                      low_bits(k_ - column));
      }
    } else {
      walk(signs, nullptr, begin, begin + k_);
    }
    const std::size_t plain = end - begin - (all_have_signs_ ? 0 : k_);
    total_.measured += plain;
    total_.counted += plain;
    total_.pairs += plain;
    total_.turns += count_changes(signs.falls, end - k_, k_) - count_changes(signs.falls, begin, k_);
    for (std::size_t column = 0; column < k_; column += 64) {
      const std::uint64_t fell = bits_at(signs.falls, end - k_ + column);
      last_[column / 64] = {~fell, fell, ~std::uint64_t{0}};
    }
    all_have_signs_ = true;
  }

  [[nodiscard]] Turns total() const { return total_; }

 private:
  // Walks 64 subseries at a time.
  void walk(const Signs& signs, const Bits* present, std::size_t begin, std::size_t end) {
    Turns total = total_;
    for (std::size_t column = 0; column < k_; column += 64) {
      LastSigns last = last_[column / 64];
      for (std::size_t n = begin + column; n < end; n += k_) {
        const SignWord word(signs, present, n, std::min(k_ - column, end - n), k_, ties_);
        total.measured += hwy::PopCount(word.measured);
        total.counted += hwy::PopCount(word.counted);
        total.pairs += hwy::PopCount(word.counted & last.exists);
        total.turns += hwy::PopCount(last.turns(word));
        last.follow(word);
      }
      last_[column / 64] = last;
    }
    total_ = total;
    all_have_signs_ = false;
  }

  std::size_t k_;
  Ties ties_;
  std::vector<LastSigns> last_;
  bool all_have_signs_ = false;
  Turns total_;
};

}  // namespace

std::vector<Turns> count_all(std::span<const double> x, std::size_t k_max, Ties ties) {
  return count_over_lags<Counter>(x, k_max, ties);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(count_all);

std::vector<Turns> count_turns(std::span<const double> x, std::size_t k_max, Ties ties) {
  return HWY_DYNAMIC_DISPATCH(count_all)(x, k_max, ties);
}

}  // namespace monorun
#endif
