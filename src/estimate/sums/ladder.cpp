#include "estimate/sums/ladder.hpp"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/sums/ladder.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// Adds the first `count` of the increments d, which go on for two more, and then with NaN for a whole sum.
void add_increments(const double* d, std::size_t count, double shift, std::size_t block, Rung& rung) {
  Sum squares;
  Sum next_products;
  Sum later_products;
  Sum later_squared_products;
  const Vector one = hn::Set(doubles, 1);
  const Vector zero = hn::Zero(doubles);
  Vector counted = zero;  // whole numbers add up alike in any order
  Vector triples = zero;
  Vector pairs = zero;
  Vector turns = zero;
  for (std::size_t first = 0; first < count; first += sum_lanes) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part) {
      const std::size_t n = first + part * width;
      const auto inside = hn::FirstN(doubles, count - std::min(count, n));
      const Vector raw = hn::IfThenElse(inside, hn::LoadU(doubles, d + n), hn::Set(doubles, missing));
      const Vector raw_next = hn::LoadU(doubles, d + n + 1);
      const Vector e = raw - hn::Set(doubles, shift);
      const Vector next = raw_next - hn::Set(doubles, shift);
      const Vector later = hn::LoadU(doubles, d + n + 2) - hn::Set(doubles, shift);
      const Vector own = hn::IfThenZeroElse(hn::IsNaN(e), e);
      squares.add(part, own, own);
      counted = counted + hn::IfThenZeroElse(hn::IsNaN(e), one);
      const auto broken = hn::IsNaN(e + next + later);
      const Vector product = hn::IfThenZeroElse(broken, e * later);
      triples = triples + hn::IfThenZeroElse(broken, one);
      next_products.add(part, own, hn::IfThenZeroElse(broken, next));
      later_products.add(part, product, one);
      later_squared_products.add(part, product, product);
      const Vector pair = hn::IfThenElseZero(hn::And(hn::Abs(raw) > zero, hn::Abs(raw_next) > zero), one);
      pairs = pairs + pair;
      turns = turns + hn::IfThenElseZero(e * next < zero, pair);
    }
  }
  const auto total = [](Vector v) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(doubles, v)); };
  rung.counts[block] += total(counted);
  rung.squares[block] += squares.total();
  rung.triples += total(triples);
  rung.next_products += next_products.total();
  rung.later_products += later_products.total();
  rung.later_squared_products += later_squared_products.total();
  rung.pairs += total(pairs);
  rung.turns += total(turns);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(add_increments);

namespace {

void add_lag(std::span<const double> x, std::size_t k, double trend, Placement placement, Rung& rung) {
  constexpr std::size_t tile = 1024;
  constexpr std::size_t overhang = 10;
  std::array<double, tile + overhang> d;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const std::size_t increments = (x.size() - 1) / k;
  const std::size_t block_length = divide_up(placement.total, Rung::blocks);
  for (std::size_t first = 0, count = 0; first < increments; first += count) {
    const std::size_t place = placement.offset + first * k;
    count =
        std::min<std::size_t>({tile, increments - first, divide_up(block_length - place % block_length, k)});
    const std::size_t known = std::min(count + 2, increments - first);
    for (std::size_t i = 0; i < known; ++i) d[i] = x[(first + i + 1) * k] - x[(first + i) * k];
    std::fill(d.begin() + known, d.begin() + count + overhang, missing);
    HWY_DYNAMIC_DISPATCH(add_increments)
    (d.data(), count, trend * static_cast<double>(k), place / block_length, rung);
  }
}

}  // namespace

double Rung::count() const { return std::accumulate(counts.begin(), counts.end(), 0.0); }

double Rung::variance() const { return std::accumulate(squares.begin(), squares.end(), 0.0) / count(); }

Rung& Rung::operator+=(const Rung& other) {
  std::ranges::transform(counts, other.counts, counts.begin(), std::plus{});
  std::ranges::transform(squares, other.squares, squares.begin(), std::plus{});
  for (const auto sum : {&Rung::triples, &Rung::next_products, &Rung::later_products,
                         &Rung::later_squared_products, &Rung::pairs, &Rung::turns})
    this->*sum += other.*sum;
  return *this;
}

void Ladder::add(std::span<const double> x, double trend, Placement placement) {
  for (std::size_t j = 0, k = 1; k < x.size(); ++j, k *= 2) {
    if (j == rungs.size()) rungs.emplace_back();
    add_lag(x, k, trend, placement, rungs[j]);
  }
}

Ladder& Ladder::operator+=(const Ladder& other) {
  rungs.resize(std::max(rungs.size(), other.rungs.size()));
  for (std::size_t j = 0; j < other.rungs.size(); ++j) rungs[j] += other.rungs[j];
  return *this;
}

}  // namespace monorun
#endif
