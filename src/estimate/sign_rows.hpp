#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "base/numbers.hpp"
#include "estimate/settings.hpp"
#include "estimate/signs.hpp"

// The walk over the signs of all lags. A row is one increment of each of a lag's k subseries.
namespace monorun {

// A part of the series that stays in the cache for many lags.
struct SignStretch {
  SignFinder& finder;
  const Bits* present;  // null if it has no gaps
  std::size_t offset, length;
  std::size_t values;  // of the series

  // The places in it of the whole rows that start in its first `length` places.
  [[nodiscard]] std::size_t begin(std::size_t k) const { return divide_up(offset, k) * k - offset; }
  [[nodiscard]] std::size_t end(std::size_t k) const {
    return std::min(divide_up(offset + length, k) * k - offset, values - std::min(values, offset + k));
  }
};

// Up to 64 increments of a row, a bit each.
struct SignWord {
  [[gnu::always_inline]] SignWord(const Signs& signs, const Bits* present, std::size_t n, std::size_t count,
                                  std::size_t k, Ties ties)
      : measured(low_bits(count) &
                 (present == nullptr ? ~std::uint64_t{0} : bits_at(*present, n) & bits_at(*present, n + k))),
        fell(bits_at(signs.falls, n) & measured),
        rose(~(fell | (signs.any_level ? bits_at(signs.level, n) : 0)) & measured),
        counted(ties == Ties::skip ? rose | fell : measured) {}

  std::uint64_t measured, fell, rose, counted;
};

// The latest counted increment of 64 subseries. Each remembers its sign across ties, and forgets it at a gap.
struct LastSigns {
  [[nodiscard]] std::uint64_t turns(const SignWord& word) const {
    return (word.rose & fell) | (word.fell & rose);
  }

  void follow(const SignWord& word) {
    const std::uint64_t skipped = word.measured & ~word.counted;
    *this = {word.rose | (rose & skipped), word.fell | (fell & skipped), word.counted | (exists & skipped)};
  }

  std::uint64_t rose = 0, fell = 0, exists = 0;
};

// The totals of a Counter(k, ties) for each lag, which is given the stretches in order. Taking the lags in
// groups bounds the counters' memory.
template <class Counter>
auto count_over_lags(std::span<const double> x, std::size_t k_max, Ties ties) {
  constexpr std::size_t lags_at_once = 512;
  std::vector<decltype(Counter(1, ties).total())> totals;
  Bits present;
  while (totals.size() < k_max) {
    const std::size_t largest = std::min(k_max, totals.size() + lags_at_once);
    const std::size_t length = std::max<std::size_t>(16384, 16 * largest);
    std::vector<Counter> counters;
    for (std::size_t k = totals.size() + 1; k <= largest; ++k) counters.emplace_back(k, ties);
    SignFinder finder(std::min(x.size(), length + 2 * largest), largest);
    for (std::size_t offset = 0; offset < x.size(); offset += length) {
      const std::span part = x.subspan(offset, std::min(length + 2 * largest, x.size() - offset));
      const bool has_gaps = finder.load(part);
      if (has_gaps) present = make_bits(part.size());
      for (std::size_t n = 0; has_gaps && n < part.size(); ++n)
        present[n / 64] |= std::uint64_t{std::isnan(part[n]) ? 0U : 1U} << (n % 64);
      const SignStretch stretch{finder, has_gaps ? &present : nullptr, offset, length, x.size()};
      for (Counter& counter : counters) counter.add(stretch);
    }
    for (const Counter& counter : counters) totals.push_back(counter.total());
  }
  return totals;
}

}  // namespace monorun
