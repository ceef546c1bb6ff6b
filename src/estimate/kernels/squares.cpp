#include "estimate/kernels/squares.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/squares.cpp"
#include <hwy/foreach_target.h>

#include "estimate/gaps.hpp"
#include "estimate/kernels/autocorrelation.hpp"
#include "estimate/kernels/gap_squares.hpp"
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

// The sums of the bridged series, less its terms that have an end in a gap. x starts and ends with a value.
std::vector<double> across_gaps(std::span<const double> x, std::size_t k_max, Gaps known) {
  std::vector<BridgedGap> found;
  const Bridged bridged(x, gaps_of(x, known, found));
  const std::vector<double> in_gaps = squares_in_gaps(bridged, k_max);
  std::vector<double> sums = from_autocorrelation(bridged, k_max);
  for (std::size_t k = 1; k <= k_max; ++k) {
    const double invented = in_gaps[k - 1];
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
