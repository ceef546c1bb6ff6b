#include "estimate/kernels/gap_squares.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/gap_squares.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

template <std::size_t vectors, bool has_gaps>
HWY_INLINE void add_squares_in_registers(std::span<const CentredWindow> windows, std::size_t first,
                                         double* sums) {
  std::array<Vector, vectors> held;
  for (std::size_t i = 0; i < vectors; ++i) held[i] = hn::LoadU(doubles, sums + first + i * width);
  for (const auto [values, centre] : windows) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < vectors; ++i) {
      Vector d = hn::LoadU(doubles, values + first + i * width) - hn::Set(doubles, centre);
      if constexpr (has_gaps) d = hn::IfThenZeroElse(hn::IsNaN(d), d);
      held[i] = fused(d, d, held[i]);
    }
  }
  for (std::size_t i = 0; i < vectors; ++i) hn::StoreU(held[i], doubles, sums + first + i * width);
}

template <bool has_gaps>
HWY_INLINE void add_window_squares(std::span<const CentredWindow> windows, std::span<double> sums) {
  std::size_t i = 0;
  for (; i + 8 * width <= sums.size(); i += 8 * width)
    add_squares_in_registers<8, has_gaps>(windows, i, sums.data());
  for (; i + width <= sums.size(); i += width) add_squares_in_registers<1, has_gaps>(windows, i, sums.data());
  for (; i < sums.size(); ++i) {
    for (const auto [values, centre] : windows) {
      const double d = values[i] - centre;
      if (!std::isnan(d)) sums[i] = std::fma(d, d, sums[i]);
    }
  }
}

// Adds each window's (values[i] - centre)^2 to sums[i], unless it is NaN. Only with `has_gaps` may any be.
void add_squares_about(std::span<const CentredWindow> windows, bool has_gaps, std::span<double> sums) {
  has_gaps ? add_window_squares<true>(windows, sums) : add_window_squares<false>(windows, sums);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

namespace {

// Sums of squares by place in a window. Whole windows wait to be added in batches, which spares loads and
// stores of the sums.
class WindowSquares {
 public:
  WindowSquares(std::size_t size, bool has_gaps) : has_gaps_(has_gaps), sums_(size) {}

  // To `count` sums from `first` on.
  void add(CentredWindow window, std::size_t first, std::size_t count) {
    if (count < sums_.size() || waiting_.size() == 32) add_waiting();
    if (count == sums_.size()) {
      waiting_.push_back(window);
    } else {
      MONORUN_KERNEL(add_squares_about)
      ({&window, 1}, has_gaps_, std::span(sums_).subspan(first, count));
    }
  }

  const std::vector<double>& sums() {
    add_waiting();
    return sums_;
  }

  // Call this before the values of a window change.
  void add_waiting() {
    if (waiting_.empty()) return;
    MONORUN_KERNEL(add_squares_about)(waiting_, has_gaps_, sums_);
    waiting_.clear();
  }

 private:
  bool has_gaps_;
  std::vector<double> sums_;
  std::vector<CentredWindow> waiting_;
};

}  // namespace

std::vector<double> squares_in_gaps(const Bridged& bridged, std::size_t k_max) {
  const std::span x = bridged.with_gaps();
  std::vector<double> scratch;
  std::span<const double> y;  // the bridged values from `first` on
  std::size_t first = 0;
  WindowSquares from_gap(k_max, false);
  WindowSquares into_gap(k_max, true);  // by falling lag
  for (const auto [before, after] : bridged.gaps()) {
    for (std::size_t n = before + 1; n < after; ++n) {
      const std::size_t later = std::min(k_max, x.size() - 1 - n);
      const std::size_t earlier = std::min(k_max, n);
      if (n + later >= first + y.size()) {
        from_gap.add_waiting();
        first = n;
        y = bridged.part(first, 4096 + 2 * k_max).values(scratch);
      }
      from_gap.add({&y[n + 1 - first], y[n - first]}, 0, later);
      into_gap.add({&x[n - earlier], y[n - first]}, k_max - earlier, earlier);
    }
  }
  std::vector<double> sums = from_gap.sums();
  const std::vector<double>& into = into_gap.sums();
  for (std::size_t k = 1; k <= k_max; ++k) sums[k - 1] += into[k_max - k];
  return sums;
}

}  // namespace monorun
#endif
