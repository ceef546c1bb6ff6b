#include "estimate/runs.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/runs.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// The run that each subseries is in, and the one that its latest increment ended, if any.
class OpenRuns {
 public:
  explicit OpenRuns(std::size_t k) : subseries_(divide_up(k, width)) {}

  // Takes an increment of the first `count` subseries. `from` and `to` go on for a whole vector.
  HWY_INLINE void step(const double* from, const double* to, std::size_t count, Ties ties) {
    const Vector zero = hn::Zero(doubles);
    const Vector one = hn::Set(doubles, 1);
    const auto ties_count = hn::Set(doubles, ties == Ties::strict ? 1 : 0) == one;
    Subseries* own = subseries_.data();
    for (std::size_t i = 0; i < count; i += width, ++own) {
      const auto inside = hn::FirstN(doubles, count - i);
      const Vector d = hn::IfThenElseZero(inside, hn::LoadU(doubles, to + i) - hn::LoadU(doubles, from + i));
      const Vector sign = hn::Load(doubles, own->sign.data());
      const Vector rise = hn::Load(doubles, own->rise.data());
      const auto length = hn::Load(lengths, own->length.data());
      const auto gap = hn::IsNaN(d);
      const auto moves = hn::Abs(d) > zero;
      const auto ends = hn::Or(gap, d * sign < zero);
      const auto takes_part = hn::Or(hn::Or(moves, gap), hn::And(ties_count, inside));
      const Vector ended_rise = hn::IfThenElseZero(ends, rise);
      const auto ended_length = hn::IfThenElseZero(hn::RebindMask(lengths, ends), length);
      const auto minus_one_if_counted =
          hn::VecFromMask(lengths, hn::RebindMask(lengths, hn::AndNot(gap, takes_part)));
      hn::Store(hn::IfThenElseZero(moves, hn::CopySignToAbs(one, d)) | hn::IfThenZeroElse(takes_part, sign),
                doubles, own->sign.data());
      hn::Store(hn::IfThenZeroElse(ends, rise) + hn::IfThenElseZero(moves, d), doubles, own->rise.data());
      hn::Store(length - ended_length - minus_one_if_counted, lengths, own->length.data());
      hn::Store(ended_rise * ended_rise, doubles, own->ended_square.data());
      hn::Store(ended_length, lengths, own->ended_length.data());
      gaps_ += hn::CountTrue(doubles, gap);
    }
    // The squares add up in the order of the series, whatever the vector's width. Idle lanes add zeros.
    double squared_rises = squared_rises_;
    std::int64_t squared_lengths = squared_lengths_;
    for (const Subseries& ended : std::span(subseries_.data(), own)) {
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < width; ++lane) {
        const std::int64_t length = ended.ended_length[lane];
        squared_rises += ended.ended_square[lane];
        if (length < short_limit) [[likely]] {
          ++short_runs_[lane][length];
        } else {
          ++long_runs_;
          long_lengths_ += length;
          squared_lengths += length * length;
        }
      }
    }
    squared_rises_ = squared_rises;
    squared_lengths_ = squared_lengths;
  }

  [[nodiscard]] Runs totals() const {
    std::array<std::int64_t, histogram_bins> histogram{};
    histogram.back() = long_runs_;
    std::int64_t all_lengths = long_lengths_;
    std::int64_t squared_lengths = squared_lengths_;
    for (const auto& counts : short_runs_) {
      for (std::int64_t length = 1; length < short_limit; ++length) {
        histogram[std::min<std::size_t>(length, histogram_bins) - 1] += counts[length];
        all_lengths += counts[length] * length;
        squared_lengths += counts[length] * length * length;
      }
    }
    Runs runs;
    for (std::size_t i = 0; i < histogram_bins; ++i)
      runs.count += runs.histogram[i] = static_cast<double>(histogram[i]);
    runs.lengths = static_cast<double>(all_lengths);
    runs.squared_lengths = static_cast<double>(squared_lengths);
    runs.squared_rises = squared_rises_;
    return runs;
  }

  [[nodiscard]] std::size_t gaps() const { return gaps_; }

 private:
  static constexpr hn::RebindToSigned<Doubles> lengths{};
  static constexpr std::int64_t short_limit = 32;

  struct alignas(sizeof(Vector)) Subseries {
    std::array<double, width> sign, rise, ended_square;
    std::array<std::int64_t, width> length, ended_length;
  };

  std::vector<Subseries> subseries_;
  // By lane, so that no count waits for the one before. The length 0 takes the runs that go on.
  std::array<std::array<std::int64_t, short_limit>, width> short_runs_{};
  std::int64_t long_runs_ = 0, long_lengths_ = 0, squared_lengths_ = 0;
  double squared_rises_ = 0;
  std::size_t gaps_ = 0;
};

}  // namespace

Runs follow_runs(std::span<const double> x, std::size_t k, Ties ties) {
  OpenRuns open(k);
  std::size_t n = 0;
  for (; n + 2 * k + width <= x.size(); n += k) open.step(&x[n], &x[n + k], k, ties);
  std::vector<double> rest(x.size() - n + k + width);
  std::ranges::copy(x.subspan(n), rest.begin());
  for (std::size_t i = 0; n + i + k < x.size(); i += k)
    open.step(&rest[i], &rest[i + k], std::min(k, x.size() - (n + i + k)), ties);
  const std::size_t gaps = open.gaps();
  std::ranges::fill(rest, missing);  // ends every run
  open.step(rest.data(), rest.data(), k, ties);
  Runs runs = open.totals();
  runs.increments = static_cast<double>(x.size() - k) - static_cast<double>(gaps);
  return runs;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(follow_runs);

Runs measure_runs(std::span<const double> x, std::size_t k, Ties ties) {
  return HWY_DYNAMIC_DISPATCH(follow_runs)(x, k, ties);
}

Runs& Runs::operator+=(const Runs& other) {
  std::ranges::transform(histogram, other.histogram, histogram.begin(), std::plus{});
  for (const auto sum :
       {&Runs::count, &Runs::lengths, &Runs::squared_lengths, &Runs::squared_rises, &Runs::increments})
    this->*sum += other.*sum;
  return *this;
}

double Runs::indicator(Indicator which) const {
  switch (which) {
    case Indicator::mean: return lengths / count;
    case Indicator::remaining: return (squared_lengths + lengths) / (2 * lengths);
    case Indicator::variance: return squared_lengths / count - square(lengths / count);
    case Indicator::frequency: break;
  }
  double distance = 0;
  for (std::size_t m = 1; m <= histogram_bins; ++m) {
    const double geometric = std::ldexp(1.0, -static_cast<int>(std::min(m, histogram_bins - 1)));
    distance += std::abs(histogram[m - 1] / count - geometric);
  }
  return distance;
}

double Runs::extrema_estimate(double spacing) const {
  return std::sqrt(squared_rises / (increments * (1 + 4 / pi))) / std::sqrt(spacing);
}

}  // namespace monorun
#endif
