#include "fiber/fiber_sums.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fiber/fiber_sums.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

void drift_terms(const Fiber& fiber, double centre1, double centre2, DriftSums& out) {
  std::array<Sum, 10> gram;
  Sum x_along;
  Sum y_along;
  const auto add = [&](const double* xi1, const double* xi2, std::size_t lanes) HWY_ATTR
      __attribute__((always_inline)) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part) {
      const std::size_t at = part * width;
      const auto used = hn::FirstN(doubles, lanes - std::min(lanes, at));
      const Vector half = hn::Set(doubles, 0.5);
      const Vector x = fused(hn::LoadU(doubles, xi1 + at + 1) + hn::LoadU(doubles, xi1 + at), half,
                             hn::Set(doubles, -centre1));
      const Vector y = fused(hn::LoadU(doubles, xi2 + at + 1) + hn::LoadU(doubles, xi2 + at), half,
                             hn::Set(doubles, -centre2));
      const Vector dx =
          hn::IfThenElseZero(used, hn::LoadU(doubles, xi1 + at + 1) - hn::LoadU(doubles, xi1 + at) -
                                       hn::Set(doubles, fiber.v * fiber.dt));
      const Vector dy =
          hn::IfThenElseZero(used, hn::LoadU(doubles, xi2 + at + 1) - hn::LoadU(doubles, xi2 + at));
      // Each entry is quadratic in the direction, so one division normalises it and no root is needed.
      const Vector norm = hn::Set(doubles, 1) / hn::Max(fused(dx, dx, dy * dy), hn::Set(doubles, 0x1p-1000));
      const std::array<Vector, 4> f{x * dy, hn::Neg(y * dx), dy, dx};
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 4; ++i) {
#pragma GCC unroll 4
        for (std::size_t j = 0; j <= i; ++j) gram[i * (i + 1) / 2 + j].add(part, f[i] * norm, f[j]);
      }
      x_along.add(part, x, dx);
      y_along.add(part, y, dy);
    }
  };
  const std::size_t segments = fiber.xi1.size() - 1;
  std::size_t n = 0;
  for (; n + sum_lanes <= segments; n += sum_lanes) add(&fiber.xi1[n], &fiber.xi2[n], sum_lanes);
  std::array<double, sum_lanes + 1> last1{};
  std::array<double, sum_lanes + 1> last2{};
  std::ranges::copy(fiber.xi1.subspan(n), last1.begin());
  std::ranges::copy(fiber.xi2.subspan(n), last2.begin());
  add(last1.data(), last2.data(), segments - n);

#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) {
#pragma GCC unroll 4
    for (std::size_t j = 0; j <= i; ++j) out.gram[i][j] += gram[i * (i + 1) / 2 + j].total();
  }
  out.x_along += x_along.total() / fiber.dt;
  out.y_along += y_along.total() / fiber.dt;
}

std::array<double, 2> sums_about(std::span<const double> values, double centre) {
  Sum first;
  Sum second;
  std::size_t n = 0;
  for (; n + sum_lanes <= values.size(); n += sum_lanes) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < sum_parts; ++part) {
      const Vector d = hn::LoadU(doubles, &values[n + part * width]) - hn::Set(doubles, centre);
      first.add(part, d, hn::Set(doubles, 1));
      second.add(part, d, d);
    }
  }
  std::array sums{first.total(), second.total()};
  for (const double value : values.subspan(n))
    sums = {sums[0] + (value - centre), sums[1] + square(value - centre)};
  return sums;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(drift_terms);
HWY_EXPORT(sums_about);

void add_drift_terms(const Fiber& fiber, double centre1, double centre2, DriftSums& sums) {
  HWY_DYNAMIC_DISPATCH(drift_terms)(fiber, centre1, centre2, sums);
}

std::array<double, 2> centred_sums(std::span<const double> values, double centre) {
  return HWY_DYNAMIC_DISPATCH(sums_about)(values, centre);
}

}  // namespace monorun
#endif
