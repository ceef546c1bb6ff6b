// Eight Fourier transforms at once, with the same bits on every target, which no library promises. Included
// once for each target.
#if defined(MONORUN_SIMD_FOURIER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_FOURIER_INL
#undef MONORUN_SIMD_FOURIER_INL
#else
#define MONORUN_SIMD_FOURIER_INL
#endif

#include <bit>
#include <span>
#include <vector>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// One place of eight transforms: eight lanes of real parts, and eight of imaginary parts.
struct alignas(64) Entry {
  std::array<double, 2 * sum_lanes> parts{};
};

struct Complex {
  Vector re, im;
};

HWY_INLINE Complex load(const Entry& entry, std::size_t lane) {
  return {hn::Load(doubles, &entry.parts[lane]), hn::Load(doubles, &entry.parts[sum_lanes + lane])};
}

HWY_INLINE void store(Complex z, Entry& entry, std::size_t lane) {
  hn::Store(z.re, doubles, &entry.parts[lane]);
  hn::Store(z.im, doubles, &entry.parts[sum_lanes + lane]);
}

HWY_INLINE Complex plus(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complex minus(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Complex times(Complex a, Complex b) {
  return {fused_minus(a.im, b.im, a.re * b.re), fused(a.im, b.re, a.re * b.im)};
}

inline std::size_t reverse_bits(std::size_t index, std::size_t size) {
  std::size_t reversed = 0;
  for (; size > 1; size /= 2, index /= 2) reversed = 2 * reversed + index % 2;
  return reversed;
}

class Fourier {
 public:
  explicit Fourier(std::size_t size) : cos_(size), sin_(size) {
    const double step = -2 * pi / static_cast<double>(size);
    for (std::size_t i = 0; i < size; i += width) {
      Vector cos;
      Vector sin;
      cos_and_sin(hn::Iota(doubles, static_cast<double>(i)) * hn::Set(doubles, step), cos, sin);
      hn::StoreU(cos, doubles, &cos_[i]);
      hn::StoreU(sin, doubles, &sin_[i]);
    }
  }

  // In place, by decimation in frequency, two halvings a pass. The output is in bit-reversed order. If z
  // `is_padded`, it has at least 4 entries, and its second half counts as zeros.
  template <bool is_padded = false>
  void transform(std::span<Entry> z) const {  // NOLINT(misc-no-recursion): depth first stays in the cache
    if (z.size() == 2) return transform_pair(z);
    const std::size_t quarter = z.size() / 4;
    const std::size_t stride = cos_.size() >> static_cast<unsigned>(std::countr_zero(z.size()));
    butterfly<false, is_padded>(z.data(), quarter, 0);
    for (std::size_t i = 1; i < quarter; ++i) butterfly<true, is_padded>(&z[i], quarter, i * stride);
    for (std::size_t first = 0; quarter > 1 && first < z.size(); first += quarter) {
      if (quarter == 2) {
        transform_pair(z.subspan(first, 2));
      } else if (quarter == 4) {
        butterfly<false>(&z[first], 1, 0);
      } else {
        transform(z.subspan(first, quarter));
      }
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Complex root(std::size_t power) const {
    return {hn::Set(doubles, cos_[power]), hn::Set(doubles, sin_[power])};
  }

  // The sum and the difference.
  template <bool is_zero>
  static HWY_INLINE std::array<Complex, 2> with_later(Complex own, const Entry& later, std::size_t lane) {
    if constexpr (is_zero) return {own, own};
    const Complex other = load(later, lane);
    return {plus(own, other), minus(own, other)};
  }

  // The power 0 `rotates` nothing.
  template <bool rotates, bool is_padded = false>
  HWY_INLINE void butterfly(Entry* z, std::size_t quarter, std::size_t power) const {
    const std::array roots{root(power), root(2 * power), root(3 * power)};
    const auto rotated = [&](Complex value, std::size_t i)
                             HWY_ATTR { return rotates ? times(value, roots[i]) : value; };
#pragma GCC unroll 2
    for (std::size_t lane = 0; lane < sum_lanes; lane += width) {
      const Complex a = load(z[0], lane);
      const Complex b = load(z[quarter], lane);
      const auto [a_plus_c, a_minus_c] = with_later<is_padded>(a, z[2 * quarter], lane);
      const auto [b_plus_d, b_minus_d] = with_later<is_padded>(b, z[3 * quarter], lane);
      const Complex quarter_back{a_minus_c.re + b_minus_d.im, a_minus_c.im - b_minus_d.re};
      const Complex quarter_on{a_minus_c.re - b_minus_d.im, a_minus_c.im + b_minus_d.re};
      store(plus(a_plus_c, b_plus_d), z[0], lane);
      store(rotated(minus(a_plus_c, b_plus_d), 1), z[quarter], lane);
      store(rotated(quarter_back, 0), z[2 * quarter], lane);
      store(rotated(quarter_on, 2), z[3 * quarter], lane);
    }
  }

  static HWY_INLINE void transform_pair(std::span<Entry> z) {
    for (std::size_t lane = 0; lane < sum_lanes; lane += width) {
      const Complex a = load(z[0], lane);
      const Complex b = load(z[1], lane);
      store(plus(a, b), z[0], lane);
      store(minus(a, b), z[1], lane);
    }
  }

  std::vector<double> cos_, sin_;
};

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
