#include "web/spectrum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <vector>

#include "base/buffer.hpp"
#include "base/numbers.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "web/spectrum.cpp"
#include <hwy/foreach_target.h>

#include "simd/fourier-inl.hpp"

#ifndef MONORUN_WEB_SPECTRUM_SHARED
#define MONORUN_WEB_SPECTRUM_SHARED
namespace monorun {

// The first `rows` cells of each of the first `columns` lines of a map.
struct MapWindow {
  const double* cells;
  std::size_t stride, rows, columns;
  double mean;
};

}  // namespace monorun
#endif

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// Eight Fourier transforms of any length, as convolutions with a chirp (Bluestein 1970).
class AnyFourier {
 public:
  explicit AnyFourier(std::size_t length)
      : length_(length),
        size_(std::bit_ceil(std::max<std::size_t>(2 * length, 16))),
        fourier_(size_),
        cos_(length + width),
        sin_(length + width),
        values_(size_),
        reordered_(size_) {
    for (std::size_t n = 0; n < length; ++n)
      cos_[n] = -pi * static_cast<double>(n * n % (2 * length)) / static_cast<double>(length);
    for (std::size_t n = 0; n < length; n += width) {
      Vector cos;
      Vector sin;
      cos_and_sin(hn::LoadU(doubles, &cos_[n]), cos, sin);
      hn::StoreU(cos, doubles, &cos_[n]);
      hn::StoreU(sin, doubles, &sin_[n]);
    }
    for (std::size_t n = 0; n < length; ++n) {
      values_[n].parts[0] = cos_[n] / static_cast<double>(size_);
      values_[n].parts[sum_lanes] = -sin_[n] / static_cast<double>(size_);
      values_[(size_ - n) % size_] = values_[n];
    }
    fourier_.transform(values_);
    places_.resize(size_);
    for (std::size_t f = 0; f < size_; ++f) {
      places_[f] = places_[f / 2] / 2 + f % 2 * (size_ / 2);
      filter_.push_back({values_[f].parts[0], values_[f].parts[sum_lanes]});
    }
  }

  // Both the input and the output, in their natural order.
  Entry& operator[](std::size_t n) { return values_[n]; }

  void transform() {
    for (std::size_t n = 0; n < length_; ++n)
      multiply<false, false>(values_[n], cos_[n], sin_[n], values_[n]);
    std::fill(&values_[length_], &values_[size_ / 2], Entry());
    fourier_.transform<true>(values_);
    // The inverse transform is the conjugate of the conjugate's transform.
    for (std::size_t f = 0; f < size_; ++f)
      multiply<false, true>(values_[f], filter_[f][0], filter_[f][1], reordered_[places_[f]]);
    fourier_.transform(reordered_);
    for (std::size_t n = 0; n < length_; ++n)
      multiply<true, false>(reordered_[places_[n]], cos_[n], sin_[n], values_[n]);
  }

 private:
  template <bool conjugates_first, bool conjugates_last>
  static HWY_INLINE void multiply(const Entry& from, double re, double im, Entry& to) {
    for (std::size_t lane = 0; lane < sum_lanes; lane += width) {
      Complex z = load(from, lane);
      if constexpr (conjugates_first) z.im = hn::Neg(z.im);
      z = times(z, {splat(re), splat(im)});
      if constexpr (conjugates_last) z.im = hn::Neg(z.im);
      store(z, to, lane);
    }
  }

  std::size_t length_, size_;
  Fourier fourier_;
  std::vector<double> cos_, sin_;  // of the chirp
  std::vector<std::array<double, 2>> filter_;
  std::vector<std::size_t> places_;  // bit-reversed
  std::vector<Entry> values_, reordered_;
};

// Two lines make one complex transform, which their symmetry parts again. `waves` gets twice each line's
// half spectrum.
void transform_along(const MapWindow& map, double* waves) {
  AnyFourier along(map.rows);
  const std::size_t half = map.rows / 2 + 1;
  for (std::size_t first = 0; first < map.columns; first += 2 * sum_lanes) {
    const std::size_t count = std::min(2 * sum_lanes, map.columns - first);
    for (std::size_t n = 0; n < map.rows; ++n) {
      along[n] = Entry();
      for (std::size_t i = 0; i < count; ++i)
        along[n].parts[i] = map.cells[(first + i) * map.stride + n] - map.mean;
    }
    along.transform();
    for (std::size_t k = 0; k < half; ++k) {
      const auto& own = along[k].parts;
      const auto& mirrored = along[k == 0 ? 0 : map.rows - k].parts;
      double* const to = waves + 2 * (k * map.columns + first);
      for (std::size_t i = 0; i < count; ++i) {
        const std::size_t other = (i + sum_lanes) % (2 * sum_lanes);
        to[2 * i] = own[i] + mirrored[i];
        to[2 * i + 1] = i < sum_lanes ? own[other] - mirrored[other] : mirrored[other] - own[other];
      }
    }
  }
}

}  // namespace

// Leaves four times the squared size of the wave (k along, j across) at waves[2 k columns + j].
void find_wave_powers(const MapWindow& map, double* waves) {
  transform_along(map, waves);
  AnyFourier across(map.columns);
  const std::size_t half = map.rows / 2 + 1;
  for (std::size_t first = 0; first < half; first += sum_lanes) {
    const std::size_t count = std::min(sum_lanes, half - first);
    double* const lines = waves + 2 * first * map.columns;
    for (std::size_t j = 0; j < map.columns; ++j) {
      across[j] = Entry();
      for (std::size_t i = 0; i < count; ++i) {
        across[j].parts[i] = lines[2 * (i * map.columns + j)];
        across[j].parts[sum_lanes + i] = lines[2 * (i * map.columns + j) + 1];
      }
    }
    across.transform();
    for (std::size_t j = 0; j < map.columns; ++j) {
      for (std::size_t i = 0; i < count; ++i)
        lines[2 * i * map.columns + j] = square(across[j].parts[i]) + square(across[j].parts[sum_lanes + i]);
    }
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {
namespace {

constexpr double bands_an_octave = 8;
constexpr std::size_t longest_transform = 1U << 16U;  // which takes 32 MiB

}  // namespace

double wavelength_of_band(std::size_t band) {
  return std::exp2(0.5 + static_cast<double>(band) / bands_an_octave);
}

std::size_t count_bands(std::size_t side) {
  const auto longest = static_cast<double>(std::clamp<std::size_t>(side, 2, longest_transform));
  return static_cast<std::size_t>(std::lround(bands_an_octave * (std::log2(longest) - 0.5))) + 1;
}

double split_variance(std::span<const double> map, std::size_t along, std::array<double, 2> between,
                      std::span<double> bands) {
  MapWindow window{map.data(), along, std::min(along, longest_transform),
                   std::min(map.size() / along, longest_transform), 0};
  const auto rows = static_cast<double>(window.rows);
  const auto columns = static_cast<double>(window.columns);
  double sum = 0;
  for (std::size_t i = 0; i < window.columns; ++i)
    sum += std::accumulate(&map[i * along], &map[i * along] + window.rows, 0.0);
  window.mean = sum / (rows * columns);
  const Buffer waves(2 * (window.rows / 2 + 1) * window.columns);
  MONORUN_KERNEL(find_wave_powers)(window, waves.values().data());

  // These are squared frequencies. The slack lets a wave at either end count.
  const std::array limits{(1 - 1e-9) / square(between[1]), (1 + 1e-9) / square(between[0])};
  std::vector<double> highest(count_bands(std::max(window.rows, window.columns)));
  for (std::size_t i = 0; i < highest.size(); ++i)
    highest[i] = std::exp2(1 / bands_an_octave) / square(wavelength_of_band(i));
  std::vector<double> across(window.columns / 2 + 1);
  for (std::size_t j = 0; j < across.size(); ++j) across[j] = square(static_cast<double>(j) / columns);
  std::ranges::fill(bands.first(highest.size()), 0);
  double within = 0;
  for (std::size_t k = 0; 2 * k <= window.rows; ++k) {
    const double* const powers = &waves.values()[2 * k * window.columns];
    const double factor = (k == 0 || 2 * k == window.rows ? 1 : 2) / square(2 * sum);
    const double own = square(static_cast<double>(k) / rows);
    for (std::size_t band = highest.size() - 1, j = k == 0 ? 1 : 0; j < across.size(); ++j) {
      const double part =
          factor * (powers[j] + (j == 0 || 2 * j == window.columns ? 0 : powers[window.columns - j]));
      const double frequency = own + across[j];
      while (frequency > highest[band]) --band;
      bands[band] += part;
      within += frequency >= limits[0] && frequency <= limits[1] ? part : 0;
    }
  }
  return within / (sum > 0 ? 1 : missing);
}

}  // namespace monorun
#endif
