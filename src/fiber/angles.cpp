#include "fiber/angles.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fiber/angles.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr std::size_t vectors_at_once = 4;
constexpr std::size_t group_size = vectors_at_once * width;
constexpr std::size_t block_size = 256;

// A block of atan2(y, x), which is 0 at the origin. Each stage has a short loop of its own, as a processor
// overlaps their iterations far better than those of one long chain.
class Directions {  // NOLINT(cppcoreguidelines-pro-type-member-init): each stage writes what the next reads
 public:
  // Of the secants between count + 1 points. Both arrays go on to a whole group.
  HWY_INLINE void find(const double* xi1, const double* xi2, double belt_step, std::size_t count,
                       double* out) {
    const std::size_t vectors = divide_up(count, group_size) * vectors_at_once;
    for (std::size_t i = 0; i < vectors; ++i) {
      const std::size_t n = i * width;
      reduce(hn::LoadU(doubles, xi2 + n + 1) - hn::LoadU(doubles, xi2 + n),
             hn::LoadU(doubles, xi1 + n + 1) - hn::LoadU(doubles, xi1 + n) - splat(belt_step), i);
    }
    for (std::size_t first = 0; first < vectors; first += vectors_at_once) {
      std::array<Vector, vectors_at_once> t;
      std::array<Vector, vectors_at_once> squares;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < vectors_at_once; ++i) {
        t[i] = above_[first + i] / below_[first + i];
        squares[i] = t[i] * t[i];
      }
      // Chebyshev fit of atan(t) / t on |t| <= tan(pi/8).
      const std::array ratios =
          polynomials(squares, 1.0, -0.3333333333332844, 0.1999999999885511, -0.14285714180976467,
                      0.11111106180455946, -0.09090773074808414, 0.07689953496306857, -0.06640233930429408,
                      0.056883492268090106, -0.04348052215716462, 0.021135373157693246);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < vectors_at_once; ++i)
        folded_[first + i] = fused(t[i], ratios[i], folded_[first + i]);
    }
    for (std::size_t i = 0; i < vectors; ++i) hn::Store(unfold(i), doubles, out + i * width);
  }

 private:
  // Folded into the first eighth of the circle, the direction is 0 or pi/4, plus atan(above / below).
  HWY_INLINE void reduce(Vector y, Vector x, std::size_t i) {
    const Vector low = hn::Min(hn::Abs(x), hn::Abs(y));
    const Vector high = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), splat(0x1p-1022));
    const auto past_eighth = low > high * splat(std::numbers::sqrt2 - 1);
    above_[i] = low - hn::IfThenElseZero(past_eighth, high);
    below_[i] = high + hn::IfThenElseZero(past_eighth, low);
    folded_[i] = hn::IfThenElseZero(past_eighth, splat(pi / 4));
    x_[i] = x;
    y_[i] = y;
  }

  // Stored studies hold the roundings of these steps, in this order.
  [[nodiscard]] HWY_INLINE Vector unfold(std::size_t i) const {
    Vector angle = hn::IfThenElse(hn::Abs(y_[i]) > hn::Abs(x_[i]), splat(pi / 2) - folded_[i], folded_[i]);
    angle = hn::IfThenElse(x_[i] < splat(0), splat(pi) - angle, angle);
    return hn::IfThenElse(hn::IsNaN(x_[i] + y_[i]), splat(missing), hn::CopySignToAbs(angle, y_[i]));
  }

  std::array<Vector, block_size / width> x_, y_, above_, below_, folded_;
};

// Adds whole turns, so that no angle is more than half a turn from the one before.
HWY_INLINE double unwound(double direction, Winding& winding) {
  if (!(std::abs(direction - winding.direction) <= pi)) {
    if (std::isnan(direction)) return direction;
    winding.turns += direction > winding.direction ? -1 : 1;
  }
  winding.direction = direction;
  return direction + 2 * pi * winding.turns;
}

// directions[-1] is the one before the first.
HWY_INLINE Winding unwind(const double* directions, std::span<double> out, Winding winding) {
  for (std::size_t n = 0; n < out.size();) {
    const std::size_t first = n;
    const Vector added = splat(2 * pi * winding.turns);
    for (; n + width <= out.size(); n += width) {
      const Vector angle = hn::LoadU(doubles, directions + n);
      if (!hn::AllTrue(doubles, hn::Abs(angle - hn::LoadU(doubles, directions + n - 1)) <= splat(pi))) break;
      hn::StoreU(angle + added, doubles, &out[n]);
      __builtin_prefetch(&out[n] + 4 * block_size, 1, 2);
    }
    if (n > first) winding.direction = directions[n - 1];
    for (const std::size_t end = std::min(out.size(), n + width); n < end; ++n)
      out[n] = unwound(directions[n], winding);
  }
  return winding;
}

}  // namespace

void secant_angles(const double* xi1, const double* xi2, double belt_step, std::span<double> angles,
                   Winding& winding) {
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init)
  alignas(64) std::array<double, width + block_size> wrapped;
  Directions directions;
  for (std::size_t first = 0; first < angles.size(); first += block_size) {
    const std::size_t count = std::min(block_size, angles.size() - first);
    if (count == block_size) {
      directions.find(xi1 + first, xi2 + first, belt_step, count, &wrapped[width]);
    } else {
      std::array<double, block_size + 1> last1{};
      std::array<double, block_size + 1> last2{};
      std::copy_n(xi1 + first, count + 1, last1.begin());
      std::copy_n(xi2 + first, count + 1, last2.begin());
      directions.find(last1.data(), last2.data(), belt_step, count, &wrapped[width]);
    }
    wrapped[width - 1] = winding.direction;
    winding = unwind(&wrapped[width], angles.subspan(first, count), winding);
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles) {
  Winding winding;
  reconstruct_angles(xi1, xi2, belt_step, angles, winding);
}

void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles, Winding& winding) {
  MONORUN_KERNEL(secant_angles)(xi1.data(), xi2.data(), belt_step, angles, winding);
}

}  // namespace monorun
#endif
