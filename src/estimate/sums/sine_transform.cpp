#include "estimate/sums/sine_transform.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/sums/sine_transform.cpp"
#include <hwy/foreach_target.h>

#include "simd/fourier-inl.hpp"
#include "simd/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr std::size_t half = segment_length / 2;

// The cosines and sines of first + i step.
struct Angles {
  Angles(double first, double step) {
    for (std::size_t i = 0; i < half; i += width) {
      Vector c;
      Vector s;
      cos_and_sin(
          fused(hn::Iota(doubles, static_cast<double>(i)), hn::Set(doubles, step), hn::Set(doubles, first)),
          c, s);
      hn::StoreU(c, doubles, &cos[i]);
      hn::StoreU(s, doubles, &sin[i]);
    }
  }
  [[nodiscard]] HWY_INLINE Complex at(std::size_t i) const {
    return {hn::Set(doubles, cos[i]), hn::Set(doubles, sin[i])};
  }

  std::array<double, half> cos{}, sin{};
};

// The shares of a sample, and of its mirror image in a segment's edge, i + 1/2 samples from that edge. It is
// the window of Vorbis, whose leakage falls with the sixth power of the frequency.
struct Fade {
  Fade() {
    const Angles ramp(pi / 4 * (1 + 0.5 / half), pi / 4 / half);
    for (std::size_t i = 0; i < half; i += width) {
      const Vector rise = hn::LoadU(doubles, &ramp.sin[i]);
      Vector c;
      Vector s;
      cos_and_sin(rise * rise * hn::Set(doubles, pi / 2), c, s);
      hn::StoreU(c, doubles, &mirror[i]);
      hn::StoreU(s, doubles, &own[i]);
    }
  }

  std::array<double, half> own{}, mirror{};
};

struct Tables {
  Fade fade;
  Fourier fourier{half};
  Angles before{-pi / 4 / segment_length, -pi / segment_length};
  Angles after{0, -pi / segment_length};
};

const Tables& tables() {
  static const Tables made;
  return made;
}

// The increments from `first` on, made odd about an inner start and even about an inner end.
void fold(std::span<const double> x, double trend, std::size_t first, std::span<double> out) {
  const Fade& fade = tables().fade;
  const auto increments = [&](std::size_t n) HWY_ATTR {
    return hn::LoadU(doubles, &x[n + 1]) - hn::LoadU(doubles, &x[n]) - hn::Set(doubles, trend);
  };
  const auto backwards = [&](std::size_t end)
                             HWY_ATTR { return hn::Reverse(doubles, increments(end - width)); };
  const std::size_t end = first + out.size();
  const bool starts_inside = first > 0;
  const bool ends_inside = end + 1 < x.size();
  for (std::size_t i = starts_inside ? half : 0; i < (ends_inside ? half : out.size()); ++i)
    out[i] = x[first + i + 1] - x[first + i] - trend;
  for (std::size_t i = 0; i < half; i += width) {
    const Vector own = hn::LoadU(doubles, &fade.own[i]);
    const Vector mirror = hn::LoadU(doubles, &fade.mirror[i]);
    if (starts_inside)
      hn::StoreU(fused_minus(mirror, backwards(first - i), own * increments(first + i)), doubles, &out[i]);
    if (ends_inside) {
      hn::StoreU(hn::Reverse(doubles, fused(mirror, increments(end + i), own * backwards(end - i))), doubles,
                 &out[out.size() - i - width]);
    }
  }
}

// The values that folding so many increments from `first` on needs, and the place of `first` among them.
std::pair<std::span<const double>, std::size_t> around(const Bridged& x, std::size_t first, std::size_t count,
                                                       std::vector<double>& scratch) {
  const std::size_t lead = std::min(first, half);
  return {x.part(first - lead, lead + count + half + 1).values(scratch), lead};
}

// A segment a lane: its even places are the imaginary parts, and its odd ones, backwards, the real parts.
HWY_INLINE void interleave(std::span<const std::array<double, segment_length>> folded, std::span<Entry> z) {
  for (std::size_t i = 0; i < segment_length; i += edge_length) {
#pragma GCC unroll 2
    for (std::size_t lane = 0; lane < sum_lanes; lane += edge_length) {
      transpose([&](std::size_t row) HWY_ATTR { return hn::LoadU(edge, &folded[lane + row][i]); },
                [&](std::size_t column, Edge values) HWY_ATTR {
                  const std::size_t pair = i / 2 + column / 2;
                  hn::Store(
                      values, edge,
                      column % 2 == 0 ? &z[pair].parts[sum_lanes + lane] : &z[half - 1 - pair].parts[lane]);
                });
    }
  }
}

// Sine transforms of the fourth kind, eight segments at once, through Fourier transforms of half the length.
Powers whole_segments(const Bridged& x, double trend, std::size_t segments) {
  const Tables& table = tables();
  std::vector<std::array<double, segment_length>> folded(sum_lanes);
  std::vector<Entry> z(half);
  std::vector<Entry> squares(half);
  std::vector<double> scratch;
  std::array<std::size_t, half> frequency{};
  for (std::size_t i = 0; i < half; ++i) frequency[i] = reverse_bits(i, half);
  for (std::size_t first = 0; first < segments; first += sum_lanes) {
    const auto [values, lead] = around(x, first * segment_length, sum_lanes * segment_length, scratch);
    for (std::size_t lane = 0; lane < sum_lanes; ++lane) {
      if (first + lane < segments) {
        fold(values, trend, lead + lane * segment_length, folded[lane]);
      } else {
        folded[lane].fill(0);
      }
    }
    interleave(folded, z);
    // Each of the two loops fetches half of the next segments.
    const std::size_t coming = (first + sum_lanes) * segment_length + half;
    for (std::size_t i = 0; i < half; ++i) {
      prefetch(x.with_gaps(), coming + 8 * i);
      for (std::size_t lane = 0; lane < sum_lanes; lane += width)
        store(times(load(z[i], lane), table.before.at(i)), z[i], lane);
    }
    table.fourier.transform(z);
    for (std::size_t i = 0; i < half; ++i) {
      prefetch(x.with_gaps(), coming + 8 * (half + i));
      for (std::size_t lane = 0; lane < sum_lanes; lane += width) {
        const Complex c = times(load(z[i], lane), table.after.at(frequency[i]));
        const Complex sum = load(squares[i], lane);
        store({fused(c.re, c.re, sum.re), fused(c.im, c.im, sum.im)}, squares[i], lane);
      }
    }
  }
  Powers powers{pi / 2 / segment_length, pi / segment_length, static_cast<double>(segments),
                std::vector<double>(segment_length)};
  for (std::size_t i = 0; i < half; ++i) {
    for (std::size_t lane = 0; lane < sum_lanes; ++lane) {
      powers.sums[2 * frequency[i]] += squares[i].parts[lane] / half;
      powers.sums[segment_length - 1 - 2 * frequency[i]] += squares[i].parts[sum_lanes + lane] / half;
    }
  }
  return powers;
}

// Sines that vanish `margin` samples past both ends, 1 or 1/2, summed by Clenshaw's recurrence.
Powers directly(std::span<const double> d, double margin, double highest) {
  constexpr std::size_t chains = 4;  // hide the latency of the recurrence
  const double span = static_cast<double>(d.size()) - 1 + 2 * margin;
  const double step = pi / span;
  const std::size_t count = std::min(d.size(), static_cast<std::size_t>(highest / step));
  Powers powers{step, step, 1, std::vector<double>(divide_up(count, chains * width) * chains * width)};
  for (std::size_t first = 0; first < count; first += chains * width) {
    std::array<Vector, chains> twice_cos;
    std::array<Vector, chains> sin;
    std::array<Vector, chains> latest{};
    std::array<Vector, chains> earlier{};
    for (std::size_t j = 0; j < chains; ++j) {
      const Vector omega =
          hn::Iota(doubles, static_cast<double>(first + j * width + 1)) * hn::Set(doubles, step);
      cos_and_sin(omega, twice_cos[j], sin[j]);
      twice_cos[j] = twice_cos[j] + twice_cos[j];
      Vector unused;
      if (margin != 1) cos_and_sin(omega * hn::Set(doubles, margin), unused, sin[j]);
    }
    for (std::size_t i = d.size(); i-- > 0;) {
#pragma GCC unroll 4
      for (std::size_t j = 0; j < chains; ++j) {
        const Vector next = fused(twice_cos[j], latest[j], hn::Set(doubles, d[i]) - earlier[j]);
        earlier[j] = latest[j];
        latest[j] = next;
      }
    }
    for (std::size_t j = 0; j < chains; ++j) {
      const Vector c = (margin == 1 ? latest[j] : latest[j] + earlier[j]) * sin[j];
      hn::StoreU(c * c * hn::Set(doubles, 2 / span), doubles, &powers.sums[first + j * width]);
    }
  }
  powers.sums.resize(count);
  if (margin != 1 && count == d.size()) powers.sums.back() /= 2;  // this sine is +-1 throughout
  return powers;
}

}  // namespace

std::vector<Powers> transform_stretch(const Bridged& x, double trend, double highest) {
  const std::size_t increments = x.size() - 1;
  const std::size_t segments = increments < shortest_segmented ? 0 : (increments - half) / segment_length;
  std::vector<double> rest(increments - segments * segment_length);
  std::vector<double> scratch;
  const auto [values, lead] = around(x, segments * segment_length, rest.size(), scratch);
  if (segments == 0) {
    for (std::size_t i = 0; i < increments; ++i) rest[i] = values[i + 1] - values[i] - trend;
    return {directly(rest, 1, highest)};
  }
  fold(values, trend, lead, rest);
  std::vector all{whole_segments(x, trend, segments), directly(rest, 0.5, highest)};
  all[0].sums.resize(std::min(segment_length, static_cast<std::size_t>(std::lround(highest / all[0].step))));
  return all;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::vector<Powers> sine_powers(const Bridged& x, double trend, double highest) {
  if (x.size() < 2) return {};
  return MONORUN_KERNEL(transform_stretch)(x, trend, highest);
}

}  // namespace monorun
#endif
