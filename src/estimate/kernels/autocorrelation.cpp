#include "estimate/kernels/autocorrelation.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/autocorrelation.cpp"
#include <hwy/foreach_target.h>

#include "simd/fourier-inl.hpp"
#include "simd/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The series is cut into 16 streams: eight of real parts, and eight of imaginary parts. The real part of a
// complex autocorrelation is the sum of the two real ones.
constexpr std::size_t streams = 2 * sum_lanes;

// Fills the first half of a block with the increments from `first` on of each stream.
void fill_block(std::span<const double> x, std::size_t first, std::size_t stream_length,
                std::span<Entry> block) {
  const std::size_t half = block.size() / 2;
  for (std::size_t stream = 0; stream < streams; stream += edge_length) {
    const std::size_t start = first + stream * stream_length;
    std::size_t i = 0;
    for (; i < half && start + (edge_length - 1) * stream_length + i + edge_length < x.size();
         i += edge_length) {
      transpose(
          [&](std::size_t row) HWY_ATTR {
            const double* from = &x[start + row * stream_length + i];
            return hn::LoadU(edge, from + 1) - hn::LoadU(edge, from);
          },
          [&](std::size_t column, Edge values)
              HWY_ATTR { hn::Store(values, edge, &block[i + column].parts[stream]); });
    }
    for (; i < half; ++i) {
      for (std::size_t row = 0, n = start + i; row < edge_length; ++row, n += stream_length)
        block[i].parts[stream + row] = n + 1 < x.size() ? x[n + 1] - x[n] : 0;
    }
  }
}

// The same from the streams' bridged values, which go on as a constant past the end.
void fill_block(const Bridged& x, std::size_t first, std::size_t stream_length, std::span<Entry> block,
                std::vector<double>& scratch) {
  if (x.gaps().empty()) return fill_block(x.with_gaps(), first, stream_length, block);
  const std::size_t length = block.size() / 2 + 1;
  scratch.resize(streams * length);
  for (std::size_t stream = 0; stream < streams; ++stream) {
    const Bridged part = x.part(first + stream * stream_length, length);
    double* const row = &scratch[stream * length];
    part.copy_to(row);
    std::fill(row + part.size(), row + length, x.with_gaps().back());
  }
  fill_block(scratch, 0, length, block);
}

// Adds the conjugate spectrum of a block's products with itself and with the next block. Moving that one on
// by half the size flips the odd frequencies, which bit reversal puts in the second half.
// Meanwhile the block after those comes from memory, a cache line for each entry.
void add_products(std::span<const Entry> block, std::span<const Entry> next, std::span<Entry> sum,
                  std::span<const double> coming, std::size_t stream_length) {
  const std::size_t half = sum.size() / 2;
  // Backwards, as the transform has left its last entries in the nearest cache.
  for (std::size_t f = sum.size(); f-- > 0;) {
    prefetch(coming, f % streams * stream_length + f / streams * 8);
    const Vector flip = splat(f < half ? 0.0 : -0.0);
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < sum_lanes; lane += width) {
      const Complex own = load(block[f], lane);
      const Complex later = load(next[f], lane);
      const Complex both = plus(own, {hn::Xor(later.re, flip), hn::Xor(later.im, flip)});
      store(plus(load(sum[f], lane), times(own, {both.re, hn::Neg(both.im)})), sum[f], lane);
    }
  }
}

}  // namespace

// Rader, "An improved algorithm for high speed autocorrelation" (1970).
std::vector<double> autocorrelate(const Bridged& x, std::size_t lags) {
  const std::size_t half = std::bit_ceil(std::max<std::size_t>(lags, 8));
  const std::size_t size = 2 * half;
  const std::size_t stream_length = divide_up(x.size() - 1, streams * half) * half;
  const Fourier fourier(size);
  std::vector<Entry> block(size);
  std::vector<Entry> next(size);
  std::vector<Entry> sum(size);
  std::vector<double> scratch;
  for (std::size_t first = 0; first <= stream_length; first += half) {
    block.swap(next);
    fill_block(x, first, stream_length, next, scratch);
    fourier.transform<true>(next);
    if (first > 0) add_products(block, next, sum, x.part(first + half, x.size()).with_gaps(), stream_length);
  }
  for (std::size_t f = 0; f < size; ++f) block[f] = sum[reverse_bits(f, size)];
  fourier.transform(block);
  std::vector<double> products(lags);
  for (std::size_t j = 0; j < lags; ++j) {
    const Entry& entry = block[reverse_bits(j, size)];
    for (std::size_t lane = 0; lane < sum_lanes; ++lane)
      products[j] += entry.parts[lane] / static_cast<double>(size);
  }
  return products;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::vector<double> increment_autocorrelation(const Bridged& x, std::size_t lags) {
  return MONORUN_KERNEL(autocorrelate)(x, lags);
}

}  // namespace monorun
#endif
