#include "estimate/runs/runs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/run_lengths.cpp"
#include <hwy/foreach_target.h>

#include "estimate/kernels/lag_walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// Adding up each run's length so far gives the sum of T (T + 1) / 2.
template <class Rank>
class LengthsSoFar {
 public:
  using Sums = std::uint64_t;
  static constexpr bool holds_lengths = true, takes_notes = false;

  HWY_INLINE void step(const Increments<Rank>& row, Ranks<Rank>& length, BitCell& /*note*/) {
    length = hn::AndNot(row.starts_run, length) + (row.counted & row.one);
    sum_.add(length & row.counted);
  }

  HWY_INLINE void add_to(Sums& sums, std::span<const BitCell> /*notes*/, Tally& /*tally*/) const {
    sums += sum_.total();
  }

 private:
  WideSum<Rank> sum_;
};

// A run of the length m + 1 has the bit m. Counting each bit counts the runs that reach each short length.
template <class Rank>
class LengthsReached {
 public:
  using Sums = std::array<std::uint64_t, histogram_bins>;
  static constexpr bool holds_lengths = false, takes_notes = true;

  HWY_INLINE void step(const Increments<Rank>& row, Ranks<Rank>& bit, BitCell& note) {
    // Grouped so that the next step waits for two operations only.
    bit = hn::IfVecThenElse(hn::AndNot(row.starts_run, row.counted), bit + bit,
                            hn::IfVecThenElse(row.starts_run, row.one, bit));
    note.set(hn::BitCast(bit_words, bit & row.counted));
  }

  static HWY_INLINE void add_to(Sums& sums, std::span<const BitCell> notes, Tally& tally) {
    constexpr std::uint64_t lowest_bits = sizeof(Rank) == 2 ? 0x0001000100010001U : 0x0000000100000001U;
    tally.count_anew(notes);
    // A walk has fewer steps than a lane can count.
    for (std::size_t m = 0; m < histogram_bins; ++m)
      sums[m] +=
          WideSum<Rank>::of(hn::BitCast(RankTag<Rank>(), tally.counts_at(lowest_bits, static_cast<int>(m))));
  }
};

Runs runs_with(const Turns& counts) {
  return {.count = static_cast<double>(counts.turns + counts.counted - counts.pairs),
          .lengths = static_cast<double>(counts.counted)};
}

}  // namespace

std::vector<Runs> count_runs(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator) {
  std::vector<Runs> by_lag;
  if (indicator == Indicator::frequency) {
    for (const auto& [counts, reached] : walk_lags<LengthsReached>(x, k_max, ties)) {
      Runs& runs = by_lag.emplace_back(runs_with(counts));
      for (std::size_t m = 0; m < histogram_bins; ++m)
        runs.histogram[m] = static_cast<double>(reached[m] - (m + 1 < histogram_bins ? reached[m + 1] : 0));
    }
  } else {
    for (const auto& [counts, so_far] : walk_lags<LengthsSoFar>(x, k_max, ties)) {
      Runs& runs = by_lag.emplace_back(runs_with(counts));
      runs.squared_lengths = 2 * static_cast<double>(so_far) - runs.lengths;
    }
  }
  return by_lag;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::vector<Runs> runs_by_lag(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator) {
  return MONORUN_KERNEL(count_runs)(x, k_max, ties, indicator);
}

}  // namespace monorun
#endif
