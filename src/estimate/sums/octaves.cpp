#include "estimate/sums/octaves.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/sums/octaves.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

namespace {

// The sums of one tile of increments.
class Products {
 public:
  explicit Products(double shift) : shift_(shift) {}

  // A vector of increments, of which the first `count` belong to the tile. Two more follow them.
  template <bool is_whole>
  HWY_INLINE void add(std::size_t part, const double* d, std::size_t count) {
    const Vector zero = hn::Zero(doubles);
    const Vector shift = hn::Set(doubles, shift_);
    Vector raw = hn::LoadU(doubles, d);
    if constexpr (!is_whole) raw = hn::IfThenElse(hn::FirstN(doubles, count), raw, hn::Set(doubles, missing));
    const Vector raw_next = hn::LoadU(doubles, d + 1);
    Vector own = raw - shift;
    Vector next = raw_next - shift;
    const Vector later = hn::LoadU(doubles, d + 2) - shift;
    const auto pair = hn::And(hn::Abs(raw) > zero, hn::Abs(raw_next) > zero);
    pairs_ = pairs_ - minus_one_if(pair);
    turns_ = turns_ - minus_one_if(hn::And(pair, own * next < zero));
    Vector product = own * later;
    counted_ += width;
    triples_ += width;
    if constexpr (!is_whole) {
      const auto broken = hn::IsNaN(own + next + later);
      counted_ -= hn::CountTrue(doubles, hn::IsNaN(own));
      triples_ -= hn::CountTrue(doubles, broken);
      own = hn::IfThenZeroElse(hn::IsNaN(own), own);
      next = hn::IfThenZeroElse(broken, next);
      product = hn::IfThenZeroElse(broken, product);
    }
    squares_.add(part, own, own);
    next_products_.add(part, own, next);
    later_products_.parts[part] = later_products_.parts[part] + product;
    later_squared_products_.add(part, product, product);
  }

  HWY_INLINE void add_to(IncrementSums& at_lag, std::size_t block) const {
    at_lag.counts[block] += static_cast<double>(counted_);
    at_lag.squares[block] += squares_.total();
    at_lag.triples += static_cast<double>(triples_);
    at_lag.next_products += next_products_.total();
    at_lag.later_products += later_products_.total();
    at_lag.later_squared_products += later_squared_products_.total();
    at_lag.pairs += total_of(pairs_);
    at_lag.turns += total_of(turns_);
  }

 private:
  Sum squares_, next_products_, later_products_, later_squared_products_;
  Counts pairs_{}, turns_{};
  double shift_;
  std::size_t counted_ = 0, triples_ = 0;
};

// Adds the first `count` of the increments d. Up to `whole`, none of them or of the two after it is NaN.
HWY_NOINLINE void add_tile(const double* d, std::size_t count, std::size_t whole, double shift,
                           std::size_t block, std::span<const double> coming, IncrementSums& at_lag) {
  Products products(shift);
  std::size_t first = 0;
  for (; first + sum_lanes <= whole; first += sum_lanes) {
    prefetch(coming, first);
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part)
      products.add<true>(part, d + first + part * width, width);
  }
  for (; first < count; first += sum_lanes) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part) {
      const std::size_t n = first + part * width;
      products.add<false>(part, d + n, count - std::min(count, n));
    }
  }
  products.add_to(at_lag, block);
}

// The same for a tile of one increment, as at most lags of a short track. Two more follow it, or NaN.
HWY_INLINE void add_increment(std::array<double, 3> d, double shift, std::size_t block,
                              IncrementSums& at_lag) {
  const double own = d[0] - shift;
  const double next = d[1] - shift;
  const double later = d[2] - shift;
  if (std::isnan(own)) return;
  ++at_lag.counts[block];
  at_lag.squares[block] += own * own;
  const double pair = std::abs(d[0]) > 0 && std::abs(d[1]) > 0 ? 1 : 0;
  at_lag.pairs += pair;
  at_lag.turns += pair * static_cast<double>(own * next < 0);
  if (std::isnan(own + next + later)) return;
  ++at_lag.triples;
  at_lag.next_products += own * next;
  at_lag.later_products += own * later;
  at_lag.later_squared_products += square(own * later);
}

// x[(i + 1) k] - x[i k] for each i.
HWY_INLINE void take_increments(const double* x, std::size_t k, std::span<double> d) {
  std::size_t i = 0;
  for (; k == 1 && i + width <= d.size(); i += width)
    hn::StoreU(hn::LoadU(doubles, x + i + 1) - hn::LoadU(doubles, x + i), doubles, &d[i]);
  double last = x[i * k];
#pragma GCC unroll 4
  for (; i < d.size(); ++i) {
    const double value = x[(i + 1) * k];
    d[i] = value - std::exchange(last, value);
  }
}

}  // namespace

// Adds whole tiles from the increment `first` on, until they pass the place `end`. Returns the next
// increment.
std::size_t add_lag(const Stretch& stretch, std::size_t k, std::size_t first, std::size_t end, double trend,
                    Placement placement, IncrementSums& at_lag) {
  constexpr std::size_t tile = 1024;
  constexpr std::size_t overhang = 2 + sum_lanes;
  alignas(64) std::array<double, tile + overhang> d;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const std::size_t increments = (stretch.x.size() - 1) / k;
  const std::size_t block_length = divide_up(placement.total, IncrementSums::blocks);
  for (std::size_t count = 0; first < increments && first * k < end; first += count) {
    const std::size_t place = placement.offset + first * k;
    count =
        std::min<std::size_t>({tile, increments - first, divide_up(block_length - place % block_length, k)});
    const std::size_t known = std::min(count + 2, increments - first);
    if (count == 1) {
      const auto step = [&](std::size_t i) {
        return i < known ? stretch.x[(first + i + 1) * k] - stretch.x[(first + i) * k] : missing;
      };
      add_increment({step(0), step(1), step(2)}, trend * static_cast<double>(k), place / block_length,
                    at_lag);
      continue;
    }
    take_increments(&stretch.x[first * k], k, std::span(d).first(known));
    std::fill(d.begin() + known, d.begin() + count + overhang, missing);
    add_tile(d.data(), count, stretch.has_gaps || known < 2 ? 0 : known - 2, trend * static_cast<double>(k),
             place / block_length, stretch.x.subspan(k == 1 ? first + count : stretch.x.size()), at_lag);
  }
  return first;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

double IncrementSums::count() const { return std::accumulate(counts.begin(), counts.end(), 0.0); }

double IncrementSums::variance() const {
  return std::accumulate(squares.begin(), squares.end(), 0.0) / count();
}

IncrementSums& IncrementSums::operator+=(const IncrementSums& other) {
  std::ranges::transform(counts, other.counts, counts.begin(), std::plus{});
  std::ranges::transform(squares, other.squares, squares.begin(), std::plus{});
  for (const auto sum :
       {&IncrementSums::triples, &IncrementSums::next_products, &IncrementSums::later_products,
        &IncrementSums::later_squared_products, &IncrementSums::pairs, &IncrementSums::turns})
    this->*sum += other.*sum;
  return *this;
}

void Octaves::add(const Stretch& stretch, double trend, Placement placement) {
  constexpr std::size_t part = 16384;  // stays in the cache for the short lags
  if (stretch.x.empty()) return;
  const std::size_t lags = std::bit_width(stretch.x.size() - 1);
  by_lag.resize(std::max(by_lag.size(), lags));
  std::array<std::size_t, 64> next{};
  for (std::size_t done = 0; done < stretch.x.size(); done += part) {
    for (std::size_t j = 0; j < lags; ++j) {
      next[j] = MONORUN_KERNEL(add_lag)(stretch, std::size_t{1} << j, next[j], done + part, trend, placement,
                                        by_lag[j]);
    }
  }
}

Octaves& Octaves::operator+=(const Octaves& other) {
  by_lag.resize(std::max(by_lag.size(), other.by_lag.size()));
  for (std::size_t j = 0; j < other.by_lag.size(); ++j) by_lag[j] += other.by_lag[j];
  return *this;
}

}  // namespace monorun
#endif
