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
class Directions {
 public:
  // Of the secants between count + 1 points. Both arrays go on to a whole group.
  HWY_INLINE void find(const double* xi1, const double* xi2, double belt_step, std::size_t count,
                       double* out) {
    for (std::size_t n = 0; n < divide_up(count, group_size) * group_size; n += width)
      reduce(hn::LoadU(doubles, xi2 + n + 1) - hn::LoadU(doubles, xi2 + n),
             hn::LoadU(doubles, xi1 + n + 1) - hn::LoadU(doubles, xi1 + n) - constant(belt_step), n / width);
    for (std::size_t n = 0; n < count; n += group_size) {
      // The next block comes from memory meanwhile.
#pragma GCC unroll 4
      for (std::size_t line = 0; line < group_size; line += 8) {
        __builtin_prefetch(xi1 + n + line + 2 * block_size);
        __builtin_prefetch(xi2 + n + line + 2 * block_size);
      }
      std::array<Vector, vectors_at_once> squares;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < vectors_at_once; ++i) squares[i] = t_[n / width + i] * t_[n / width + i];
      // Chebyshev fit of atan(t) / t on |t| <= tan(pi/8).
      const std::array ratios =
          polynomials(squares, 1.0, -0.3333333333332844, 0.1999999999885511, -0.14285714180976467,
                      0.11111106180455946, -0.09090773074808414, 0.07689953496306857, -0.06640233930429408,
                      0.056883492268090106, -0.04348052215716462, 0.021135373157693246);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < vectors_at_once; ++i)
        t_[n / width + i] = fused(t_[n / width + i], ratios[i], eighth_[n / width + i]);
    }
    for (std::size_t n = 0; n < count; n += width) hn::StoreU(unfold(n / width), doubles, out + n);
  }

 private:
  static HWY_INLINE Vector constant(double value) { return hn::Set(doubles, value); }

  HWY_INLINE void reduce(Vector y, Vector x, std::size_t i) {
    const Vector low = hn::Min(hn::Abs(x), hn::Abs(y));
    const Vector high = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), constant(0x1p-1022));
    const auto past_eighth = low > high * constant(std::numbers::sqrt2 - 1);
    t_[i] = (low - hn::IfThenElseZero(past_eighth, high)) / (high + hn::IfThenElseZero(past_eighth, low));
    eighth_[i] = hn::IfThenElseZero(past_eighth, constant(pi / 4));
    x_[i] = x;
    y_[i] = y;
  }

  [[nodiscard]] HWY_INLINE Vector unfold(std::size_t i) const {
    Vector angle = hn::IfThenElse(hn::Abs(y_[i]) > hn::Abs(x_[i]), constant(pi / 2) - t_[i], t_[i]);
    angle = hn::IfThenElse(x_[i] < constant(0), constant(pi) - angle, angle);
    return hn::IfThenElse(hn::IsNaN(x_[i] + y_[i]), constant(missing), hn::CopySignToAbs(angle, y_[i]));
  }

  std::array<Vector, block_size / width> x_{}, y_{}, t_{}, eighth_{};
};

// Adds whole turns, so that no angle is more than half a turn from the one before.
struct Unwinder {
  HWY_INLINE double next(double angle) {
    if (!(std::abs(angle - previous) <= pi)) {
      if (std::isnan(angle)) return angle;
      windings += angle > previous ? -1 : 1;
    }
    previous = angle;
    return angle + 2 * pi * windings;
  }

  // directions[-1] is the one before the first.
  HWY_INLINE void unwind(const double* directions, std::span<double> out) {
    std::size_t n = 0;
    for (; n + width <= out.size(); n += width) {
      const Vector angle = hn::LoadU(doubles, directions + n);
      const Vector turn = angle - hn::LoadU(doubles, directions + n - 1);
      if (hn::AllTrue(doubles, hn::Abs(turn) <= hn::Set(doubles, pi))) [[likely]] {
        hn::StoreU(angle + hn::Set(doubles, 2 * pi * windings), doubles, &out[n]);
        previous = directions[n + width - 1];
      } else {
        for (std::size_t i = n; i < n + width; ++i) out[i] = next(directions[i]);
      }
    }
    for (; n < out.size(); ++n) out[n] = next(directions[n]);
  }

  double previous = 0, windings = 0;
};

}  // namespace

void secant_angles(const double* xi1, const double* xi2, double belt_step, std::span<double> angles) {
  alignas(64) std::array<double, width + block_size> wrapped{};
  std::array<double, block_size + 1> last1{};
  std::array<double, block_size + 1> last2{};
  Directions directions;
  Unwinder unwinder;
  for (std::size_t first = 0; first < angles.size(); first += block_size) {
    const std::size_t count = std::min(block_size, angles.size() - first);
    const bool is_short = count < block_size;
    if (is_short) {
      std::copy_n(xi1 + first, count + 1, last1.begin());
      std::copy_n(xi2 + first, count + 1, last2.begin());
    }
    wrapped[width - 1] = unwinder.previous;
    directions.find(is_short ? last1.data() : xi1 + first, is_short ? last2.data() : xi2 + first, belt_step,
                    count, &wrapped[width]);
    unwinder.unwind(&wrapped[width], angles.subspan(first, count));
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(secant_angles);

void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles) {
  HWY_DYNAMIC_DISPATCH(secant_angles)(xi1.data(), xi2.data(), belt_step, angles);
}

}  // namespace monorun
#endif
