#include "fiber/angles.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fiber/angles.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

HWY_INLINE void store_directions(const double* xi1, const double* xi2, double belt_step, double* out) {
  const Vector x = hn::LoadU(doubles, xi1 + 1) - hn::LoadU(doubles, xi1) - hn::Set(doubles, belt_step);
  const Vector y = hn::LoadU(doubles, xi2 + 1) - hn::LoadU(doubles, xi2);
  hn::StoreU(hn::IfThenElse(hn::IsNaN(x + y), hn::Set(doubles, missing), direction(y, x)), doubles, out);
}

}  // namespace

void secant_directions(const double* xi1, const double* xi2, double belt_step, std::span<double> out) {
  std::size_t n = 0;
  for (; n + width <= out.size(); n += width) store_directions(xi1 + n, xi2 + n, belt_step, &out[n]);
  const std::size_t left = out.size() - n;
  std::array<double, width + 1> x{};
  std::array<double, width + 1> y{};
  std::array<double, width> last{};
  std::copy_n(xi1 + n, left + 1, x.begin());
  std::copy_n(xi2 + n, left + 1, y.begin());
  store_directions(x.data(), y.data(), belt_step, last.data());
  std::copy_n(last.begin(), left, out.data() + n);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(secant_directions);

void reconstruct_angles(std::span<const double> xi1, std::span<const double> xi2, double belt_step,
                        std::span<double> angles) {
  constexpr std::size_t block_size = 1024;
  double previous = 0;
  double windings = 0;
  for (std::size_t first = 0; first < angles.size(); first += block_size) {
    const std::span block = angles.subspan(first, std::min(block_size, angles.size() - first));
    HWY_DYNAMIC_DISPATCH(secant_directions)(&xi1[first], &xi2[first], belt_step, block);
    for (double& angle : block) {
      if (!(std::abs(angle - previous) <= pi)) [[unlikely]] {
        if (std::isnan(angle)) continue;
        windings += angle > previous ? -1 : 1;
      }
      previous = angle;
      angle += 2 * pi * windings;
    }
  }
}

}  // namespace monorun
#endif
