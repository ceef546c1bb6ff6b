// measure_runs: follows the subseries of one lag, one in each lane.
#include "estimate/runs/runs.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/runs_at_lag.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

HWY_INLINE Counts integer(std::int64_t value) { return hn::Set(whole_numbers, value); }

// Counts the lengths under 16, at first in four bits of a lane for each.
class ShortLengths {
 public:
  static_assert(histogram_bins == 16);

  HWY_INLINE explicit ShortLengths(std::array<Counts, histogram_bins>& counts) : counts_(counts) {}

  HWY_INLINE void add(Counts lengths) {
    const Counts shift = hn::IfThenElseZero(lengths < integer(histogram_bins), hn::ShiftLeft<2>(lengths));
    packed_ = packed_ + (integer(1) << shift);
    if (++added_ == 15) unpack();
  }

  HWY_INLINE void unpack() {
#pragma GCC unroll 15
    for (std::size_t length = 1; length < histogram_bins; ++length) {
      packed_ = hn::BitCast(whole_numbers,
                            hn::ShiftRight<4>(hn::BitCast(hn::RebindToUnsigned<Doubles>(), packed_)));
      counts_[length] = counts_[length] + (packed_ & integer(15));
    }
    packed_ = integer(0);
    added_ = 0;
  }

 private:
  std::array<Counts, histogram_bins>& counts_;
  Counts packed_ = integer(0);
  int added_ = 0;
};

// The run that each subseries is in, and the sums over those that have ended.
class OpenRuns {
 public:
  OpenRuns(std::size_t k, Ties ties) : k_(k), ties_(ties), subseries_(divide_up(k, width)) {}

  // Takes `increments` steps of the first `count` subseries. x goes on for a whole vector.
  HWY_NOINLINE void take(const double* x, std::size_t increments, std::size_t count) {
    const Vector zero = hn::Zero(doubles);
    const Vector one = hn::Set(doubles, 1);
    const auto ties_count = hn::Set(doubles, ties_ == Ties::strict ? 1 : 0) == one;
    const std::size_t k = k_;
    Subseries* const first = subseries_.data();
    Sums sums = sums_;
    std::array<double, width> squares{};
    ShortLengths short_lengths(by_length_);
    // Where all increments move, the compiler drops half of the work.
    const auto step = [&](Subseries & own, Vector d, auto ties_here, bool all_move) HWY_ATTR
        __attribute__((always_inline)) {
      const auto gap = hn::IsNaN(d);
      const auto moves = hn::Abs(d) > zero;
      const auto ends = all_move ? d * own.sign < zero : hn::Or(gap, d * own.sign < zero);
      const auto takes_part = hn::Or(hn::Or(moves, gap), ties_here);
      const Vector ended_rise = hn::IfThenElseZero(ends, own.rise);
      const Counts ended_length = minus_one_if(ends) & own.length;
      const Counts counted = all_move ? integer(-1) : minus_one_if(hn::AndNot(gap, takes_part));
      const Vector sign = hn::CopySignToAbs(one, d);
      own.sign = all_move ? sign : hn::IfThenElseZero(moves, sign) | hn::IfThenZeroElse(takes_part, own.sign);
      own.rise = hn::IfThenZeroElse(ends, own.rise) + (all_move ? d : hn::IfThenElseZero(moves, d));
      own.length = own.length - ended_length - counted;
      // The squares add up in the order of the series, whatever the vector's width. Stored studies hold that
      // rounding.
      hn::StoreU(ended_rise * ended_rise, doubles, squares.data());
#pragma GCC unroll 8
      for (const double one_square : squares) sums.squared_rises += one_square;
      sums.runs = sums.runs - hn::VecFromMask(whole_numbers, ended_length > integer(0));
      sums.lengths = sums.lengths - counted;
      sums.lengths_so_far = sums.lengths_so_far + (all_move ? own.length : own.length & counted);
      if (!all_move) sums.gaps = sums.gaps - minus_one_if(gap);
      short_lengths.add(ended_length);
    };
    const std::size_t whole = count / width;
    const auto inside = hn::FirstN(doubles, count % width);
    for (; increments > 0; --increments, x += k) {
      const auto increment = [&](std::size_t i) HWY_ATTR {
        __builtin_prefetch(x + k + i * width + 512);
        return hn::LoadU(doubles, x + k + i * width) - hn::LoadU(doubles, x + i * width);
      };
      for (std::size_t i = 0; i < whole; ++i) {
        const Vector d = increment(i);
        if (hn::AllTrue(doubles, hn::Abs(d) > zero)) [[likely]] {
          step(first[i], d, ties_count, true);
        } else {
          step(first[i], d, ties_count, false);
        }
      }
      if (count % width > 0)
        step(first[whole], hn::IfThenElseZero(inside, increment(whole)), hn::And(ties_count, inside), false);
    }
    short_lengths.unpack();
    sums_ = sums;
  }

  [[nodiscard]] Runs totals() const {
    Runs runs;
    runs.histogram.back() = runs.count = total_of(sums_.runs);
    for (std::size_t length = 1; length < histogram_bins; ++length)
      runs.histogram.back() -= runs.histogram[length - 1] = total_of(by_length_[length]);
    runs.lengths = total_of(sums_.lengths);
    runs.squared_lengths = 2 * total_of(sums_.lengths_so_far) - runs.lengths;
    runs.squared_rises = sums_.squared_rises;
    return runs;
  }

  [[nodiscard]] double gaps() const { return total_of(sums_.gaps); }

 private:
  struct alignas(sizeof(Vector)) Subseries {
    Vector sign, rise;
    Counts length;
  };
  // Adding up each run's length so far gives the sum of T (T + 1) / 2.
  struct Sums {
    Counts runs, lengths, lengths_so_far, gaps;
    double squared_rises;
  };

  Sums sums_{};
  std::array<Counts, histogram_bins> by_length_{};
  std::size_t k_;
  Ties ties_;
  std::vector<Subseries> subseries_;
};

}  // namespace

Runs follow_runs(std::span<const double> x, std::size_t k, Ties ties) {
  OpenRuns open(k, ties);
  const std::size_t in_place = (x.size() - std::min(x.size(), k + width)) / k;
  open.take(x.data(), in_place, k);
  const std::size_t n = in_place * k;
  std::vector<double> rest(x.size() - n + k + width);
  std::ranges::copy(x.subspan(n), rest.begin());
  for (std::size_t i = 0; n + i + k < x.size(); i += k)
    open.take(&rest[i], 1, std::min(k, x.size() - (n + i + k)));
  const double gaps = open.gaps();
  rest.assign(2 * k + width, missing);  // ends every run
  open.take(rest.data(), 1, k);
  Runs runs = open.totals();
  runs.increments = static_cast<double>(x.size() - k) - gaps;
  return runs;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

Runs measure_runs(std::span<const double> x, std::size_t k, Ties ties) {
  return MONORUN_KERNEL(follow_runs)(x, k, ties);
}

}  // namespace monorun
#endif
