#include "estimate/kernels/squares.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/squares.cpp"
#include <hwy/foreach_target.h>

#include "estimate/gaps.hpp"
#include "estimate/kernels/autocorrelation.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

template <bool has_gaps>
HWY_INLINE Squares add_squares(const double* from, const double* to, std::size_t count, double shift) {
  std::array<Sum, 4> sums;  // four in turn hide the latency of the addition
  std::size_t gaps = 0;
  std::size_t n = 0;
  for (; n + sums.size() * sum_lanes <= count; n += sums.size() * sum_lanes) {
#pragma GCC unroll 16
    for (std::size_t part = 0; part < sums.size() * sum_parts; ++part) {
      Vector d = hn::LoadU(doubles, to + n + part * width) - hn::LoadU(doubles, from + n + part * width) -
                 hn::Set(doubles, shift);
      if constexpr (has_gaps) {
        gaps += hn::CountTrue(doubles, hn::IsNaN(d));
        d = hn::IfThenZeroElse(hn::IsNaN(d), d);
      }
      sums[part / sum_parts].add(part % sum_parts, d, d);
    }
  }
  double total = (sums[0].total() + sums[1].total()) + (sums[2].total() + sums[3].total());
  for (; n < count; ++n) {
    const double d = to[n] - from[n] - shift;
    gaps += std::isnan(d) ? 1 : 0;
    total += std::isnan(d) ? 0 : d * d;
  }
  return {total, static_cast<double>(count - gaps)};
}

Squares sum_squares(std::span<const double> x, std::size_t k, double shift, bool has_gaps) {
  return has_gaps ? add_squares<true>(x.data(), x.data() + k, x.size() - k, shift)
                  : add_squares<false>(x.data(), x.data() + k, x.size() - k, shift);
}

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

std::vector<double> lag_by_lag(std::span<const double> x, std::size_t k_max, bool has_gaps) {
  constexpr std::size_t block_size = 2048;  // stays in the cache for all lags
  std::vector<double> sums(k_max);
  for (std::size_t first = 0; first < x.size(); first += block_size) {
    for (std::size_t k = 1; k <= k_max && first + k < x.size(); ++k) {
      sums[k - 1] +=
          squared_increments(x.subspan(first, std::min(block_size + k, x.size() - first)), k, 0, has_gaps)
              .sum;
    }
  }
  return sums;
}

// Were the series continued as a constant at both ends, the sum for k would be the autocorrelation c of the
// increments under a triangle: the sum of (k - |j|) c[j] over |j| < k. The terms that reach past an end come
// off.
std::vector<double> from_autocorrelation(const Bridged& x, std::size_t k_max) {
  const std::vector<double> c = increment_autocorrelation(x, k_max);
  std::vector<double> sums(k_max);
  std::array<std::vector<double>, 3> scratch;
  const std::span head = x.part(0, k_max).values(scratch[0]);
  const std::span tail = x.part(x.size() - k_max, k_max).values(scratch[1]);
  std::span<const double> whole;
  double growth = -c[0];
  double continued = 0;
  double ends = 0;
  for (std::size_t k = 1; k <= k_max; ++k) {
    growth += 2 * c[k - 1];
    continued += growth;
    ends += square(head[k - 1] - head.front()) + square(tail.back() - tail[k_max - k]);
    sums[k - 1] = continued - ends;
    // Where the terms cancel, as at a series' period, rounding would pass 1e-9 of the result.
    const auto lag = static_cast<double>(k);
    if (sums[k - 1] < 1e-7 * lag * std::sqrt(lag) * c[0] + 1e-5 * ends) {
      if (whole.empty()) whole = x.values(scratch[2]);
      sums[k - 1] = squared_increments(whole, k, 0, false).sum;
    }
  }
  return sums;
}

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

// The sums of the bridged series, less its terms that have an end in a gap. x starts and ends with a value.
std::vector<double> across_gaps(std::span<const double> x, std::size_t k_max, Gaps known) {
  std::vector<BridgedGap> found;
  const Gaps gaps = gaps_of(x, known, found);
  const Bridged bridged(x, gaps);
  std::vector<double> scratch;
  std::span<const double> y;  // the bridged values from `first` on
  std::size_t first = 0;
  WindowSquares from_gap(k_max, false);
  WindowSquares into_gap(k_max, true);  // by falling lag
  for (const auto [before, after] : gaps) {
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
  std::vector<double> sums = from_autocorrelation(bridged, k_max);
  for (std::size_t k = 1; k <= k_max; ++k) {
    const double invented = from_gap.sums()[k - 1] + into_gap.sums()[k_max - k];
    // Where those terms are most of the sum, as at a jump in a gap, the rest would be too coarsely rounded.
    sums[k - 1] =
        invented > 0.9 * sums[k - 1] ? squared_increments(x, k, 0, true).sum : sums[k - 1] - invented;
  }
  return sums;
}

}  // namespace

Squares squared_increments(std::span<const double> x, std::size_t k, double shift, bool has_gaps) {
  return MONORUN_KERNEL(sum_squares)(x, k, shift, has_gaps);
}

std::vector<double> quadratic_variations(std::span<const double> x, std::size_t k_max,
                                         std::size_t broken_steps, Gaps known_gaps) {
  const std::span inner = without_outer_gaps(x);
  if (k_max < 48 || inner.size() < std::max<std::size_t>(8192, k_max + 1) || 2 * broken_steps > x.size())
    return lag_by_lag(x, k_max, broken_steps > 0);
  return broken_steps > 0 ? across_gaps(inner, k_max, known_gaps) : from_autocorrelation(Bridged(x), k_max);
}

}  // namespace monorun
#endif
