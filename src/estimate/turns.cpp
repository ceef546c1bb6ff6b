#include "estimate/turns.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/turns.cpp"
#include <hwy/foreach_target.h>

#include "estimate/signs.hpp"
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

// Counts the turns of one lag, a stretch of the series after another. A row is one increment of each
// subseries.
class Counter {
 public:
  Counter(std::size_t k, Ties ties) : k_(k), ties_(ties), last_(divide_up(k, 64)) {}

  // Takes the whole rows that start in the stretch's first `length` places. `present` is null if it has no
  // gaps.
  void add(SignFinder& finder, const Bits* present, std::size_t offset, std::size_t length,
           std::size_t values) {
    const std::size_t begin = divide_up(offset, k_) * k_ - offset;
    const std::size_t end =
        std::min(divide_up(offset + length, k_) * k_ - offset, values - std::min(values, offset + k_));
    if (begin >= end) return;
    const Signs& signs = finder.find(k_, end);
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

  [[nodiscard]] const Turns& total() const { return total_; }

 private:
  // The latest counted increment of 64 subseries.
  struct Last {
    std::uint64_t rose = 0, fell = 0, exists = 0;
  };

  // Walks 64 subseries at a time, each remembering its last sign across ties.
  void walk(const Signs& signs, const Bits* present, std::size_t begin, std::size_t end) {
    Turns total = total_;
    for (std::size_t column = 0; column < k_; column += 64) {
      Last last = last_[column / 64];
      for (std::size_t n = begin + column; n < end; n += k_) {
        std::uint64_t measured = low_bits(std::min(k_ - column, end - n));
        if (present != nullptr) measured &= bits_at(*present, n) & bits_at(*present, n + k_);
        const std::uint64_t fell = bits_at(signs.falls, n) & measured;
        const std::uint64_t rose = ~(fell | bits_at(signs.level, n)) & measured;
        const std::uint64_t counted = ties_ == Ties::skip ? rose | fell : measured;
        const std::uint64_t skipped = measured & ~counted;
        total.measured += hwy::PopCount(measured);
        total.counted += hwy::PopCount(counted);
        total.pairs += hwy::PopCount(counted & last.exists);
        total.turns += hwy::PopCount((rose & last.fell) | (fell & last.rose));
        last = {rose | (last.rose & skipped), fell | (last.fell & skipped),
                counted | (last.exists & skipped)};
      }
      last_[column / 64] = last;
    }
    total_ = total;
    all_have_signs_ = false;
  }

  std::size_t k_;
  Ties ties_;
  std::vector<Last> last_;
  bool all_have_signs_ = false;
  Turns total_;
};

void mark_present(std::span<const double> x, Bits& present) {
  present = make_bits(x.size());
  for (std::size_t n = 0; n < x.size(); ++n)
    present[n / 64] |= std::uint64_t{std::isnan(x[n]) ? 0U : 1U} << (n % 64);
}

}  // namespace

// A stretch stays in the cache for many lags. Taking the lags in groups bounds the counters' memory.
std::vector<Turns> count_all(std::span<const double> x, std::size_t k_max, Ties ties) {
  constexpr std::size_t lags_at_once = 512;
  std::vector<Turns> totals;
  Bits present;
  while (totals.size() < k_max) {
    const std::size_t largest = std::min(k_max, totals.size() + lags_at_once);
    const std::size_t length = std::max<std::size_t>(16384, 16 * largest);
    std::vector<Counter> counters;
    for (std::size_t k = totals.size() + 1; k <= largest; ++k) counters.emplace_back(k, ties);
    SignFinder finder(std::min(x.size(), length + 2 * largest), largest);
    for (std::size_t offset = 0; offset < x.size(); offset += length) {
      const std::span stretch = x.subspan(offset, std::min(length + 2 * largest, x.size() - offset));
      const bool has_gaps = finder.load(stretch);
      if (has_gaps) mark_present(stretch, present);
      for (Counter& counter : counters)
        counter.add(finder, has_gaps ? &present : nullptr, offset, length, x.size());
    }
    for (const Counter& counter : counters) totals.push_back(counter.total());
  }
  return totals;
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
