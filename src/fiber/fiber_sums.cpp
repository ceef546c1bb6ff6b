#include "fiber/fiber_sums.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fiber/fiber_sums.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

namespace {

// The sums of one vector of the eight lanes. All lanes at once would not fit the registers.
template <std::size_t terms>
struct DriftLanes {
  static constexpr bool has_entry(std::size_t i, std::size_t j) { return i < terms || i == j; }

  // Only the segments that are `used` count.
  template <class Used>
  HWY_INLINE void add(const double* xi1, const double* xi2, const std::array<double, 4>& offsets, Used used) {
    const Vector from1 = hn::LoadU(doubles, xi1);
    const Vector from2 = hn::LoadU(doubles, xi2);
    const Vector to1 = hn::LoadU(doubles, xi1 + 1);
    const Vector to2 = hn::LoadU(doubles, xi2 + 1);
    const Vector x = fused(to1 + from1, splat(0.5), splat(-offsets[0]));
    const Vector minus_y = fused_minus(to2 + from2, splat(0.5), splat(offsets[1]));
    const Vector dx = used(to1 - from1 - splat(offsets[2]));
    const Vector dy = used(to2 - from2 - splat(offsets[3]));
    // Each entry is quadratic in the direction, so one division normalises it and no root is needed.
    const Vector norm = splat(1) / hn::Max(fused(dx, dx, dy * dy), splat(0x1p-1000));
    const std::array<Vector, 4> f{x * dy, minus_y * dx, dy, dx};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
#pragma GCC unroll 4
      for (std::size_t j = 0; j <= i; ++j) {
        if (has_entry(i, j)) sums[entry(i, j)] = fused(f[i] * norm, f[j], sums[entry(i, j)]);
      }
    }
    sums[x_along] = fused(x, dx, sums[x_along]);
    sums[y_along] = fused_minus(minus_y, dy, sums[y_along]);
  }

  static constexpr std::size_t entry(std::size_t i, std::size_t j) { return i * (i + 1) / 2 + j; }
  static constexpr std::size_t x_along = 10, y_along = 11, count = 12;

  HWY_INLINE void add_to(std::array<Sum, count>& totals, std::size_t part) const {
#pragma GCC unroll 12
    for (std::size_t i = 0; i < count; ++i) totals[i].parts[part] = totals[i].parts[part] + sums[i];
  }

  std::array<Vector, count> sums{};
};

template <std::size_t terms>
HWY_INLINE void sum_terms(const Fiber& fiber, double centre1, double centre2, DriftSums& out) {
  using Lanes = DriftLanes<terms>;
  constexpr std::size_t block_size = 1024;
  const std::array offsets{centre1, centre2, fiber.v * fiber.dt, fiber.v_across * fiber.dt};
  const std::size_t segments = fiber.xi1.size() - 1;
  const std::size_t whole = segments / sum_lanes * sum_lanes;
  const double* const xi1 = fiber.xi1.data();
  const double* const xi2 = fiber.xi2.data();
  std::array<Sum, Lanes::count> totals;
  for (std::size_t first = 0; first < whole; first += block_size) {
    const std::size_t end = std::min(whole, first + block_size);
    for (std::size_t part = 0; part < sum_parts; ++part) {
      Lanes own;
      for (std::size_t n = first + part * width; n < end; n += sum_lanes) {
        own.add(xi1 + n, xi2 + n, offsets, [](Vector all) HWY_ATTR { return all; });
      }
      own.add_to(totals, part);
    }
  }
  std::array<double, sum_lanes + 1> last1{};
  std::array<double, sum_lanes + 1> last2{};
  std::ranges::copy(fiber.xi1.subspan(whole), last1.begin());
  std::ranges::copy(fiber.xi2.subspan(whole), last2.begin());
  for (std::size_t n = 0; whole + n < segments; n += width) {
    Lanes own;
    own.add(&last1[n], &last2[n], offsets, [&](Vector all) HWY_ATTR {
      return hn::IfThenElseZero(hn::FirstN(doubles, segments - whole - n), all);
    });
    own.add_to(totals, n / width);
  }

  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      out.gram[i][j] += Lanes::has_entry(i, j) ? totals[Lanes::entry(i, j)].total() : 0;
  }
  out.x_along += totals[Lanes::x_along].total() / fiber.dt;
  out.y_along += totals[Lanes::y_along].total() / fiber.dt;
}

}  // namespace

void drift_terms(const Fiber& fiber, double centre1, double centre2, std::size_t terms, DriftSums& out) {
  terms == 2 ? sum_terms<2>(fiber, centre1, centre2, out) : sum_terms<4>(fiber, centre1, centre2, out);
}

// Takes whole rows of lanes, and returns the totals so far.
std::array<double, 2> sums_about(std::span<const double> values, CentredSums& sums) {
  Sum first;
  Sum second;
  for (std::size_t part = 0; part < sum_parts; ++part) {
    first.parts[part] = hn::LoadU(doubles, &sums.lanes[0][part * width]);
    second.parts[part] = hn::LoadU(doubles, &sums.lanes[1][part * width]);
  }
  const Vector centre = splat(sums.centre);
  for (std::size_t n = 0; n + sum_lanes <= values.size(); n += sum_lanes) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part) {
      const Vector d = hn::LoadU(doubles, &values[n + part * width]) - centre;
      first.add(part, d, splat(1));
      second.add(part, d, d);
    }
  }
  for (std::size_t part = 0; part < sum_parts; ++part) {
    hn::StoreU(first.parts[part], doubles, &sums.lanes[0][part * width]);
    hn::StoreU(second.parts[part], doubles, &sums.lanes[1][part * width]);
  }
  return {first.total(), second.total()};
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

void add_drift_terms(const Fiber& fiber, double centre1, double centre2, std::size_t terms, DriftSums& sums) {
  MONORUN_KERNEL(drift_terms)(fiber, centre1, centre2, terms, sums);
}

void CentredSums::add(std::span<const double> values) { MONORUN_KERNEL(sums_about)(values, *this); }

std::array<double, 2> CentredSums::ending_with(std::span<const double> values) {
  std::array sums = MONORUN_KERNEL(sums_about)(values, *this);
  for (const double value : values.last(values.size() % lanes[0].size()))
    sums = {sums[0] + (value - centre), sums[1] + square(value - centre)};
  return sums;
}

}  // namespace monorun
#endif
