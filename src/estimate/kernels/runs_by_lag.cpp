// runs_by_lag: what the lag walk measures for the indicators other than the mean.
#include "estimate/runs/runs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/runs_by_lag.cpp"
#include <hwy/foreach_target.h>

#include "estimate/kernels/lag_walk-inl.hpp"
#include "estimate/kernels/tally-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// Adding up each run's length so far gives the sum of T (T + 1) / 2.
template <class Rank>
class LengthsSoFar {
 public:
  using Sums = std::uint64_t;
  using Workspace = std::monostate;
  static constexpr bool holds_lengths = true;

  HWY_INLINE LengthsSoFar(Workspace& /*workspace*/, std::size_t /*steps*/) {}

  HWY_INLINE void step(const Increments<Rank>& row, Ranks<Rank>& length) {
    length = hn::AndNot(row.starts_run, length) + (row.counted & row.one);
    sum_.add(length & row.counted);
  }

  HWY_INLINE void add_to(Sums& sums) const { sums += sum_.total(); }

 private:
  WideSum<Rank> sum_;
};

// A run of the length m + 1 has the bit m. Counting each bit counts the runs that reach each short length.
template <class Rank>
class LengthsReached {
 public:
  using Sums = std::array<std::uint64_t, histogram_bins>;
  struct Workspace {
    std::vector<BitCell> steps;  // the bits of each
    Tally tally{1, 0};
  };
  static constexpr bool holds_lengths = false;

  HWY_INLINE LengthsReached(Workspace& workspace, std::size_t steps) : workspace_(workspace) {
    workspace.steps.resize(std::max(workspace.steps.size(), steps));
    next_ = workspace.steps.data();
  }

  HWY_INLINE void step(const Increments<Rank>& row, Ranks<Rank>& bit) {
    // Grouped so that the next step waits for two operations only.
    bit = hn::IfVecThenElse(hn::AndNot(row.starts_run, row.counted), bit + bit,
                            hn::IfVecThenElse(row.starts_run, row.one, bit));
    (next_++)->set(hn::BitCast(bit_words, bit & row.counted));
  }

  HWY_INLINE void add_to(Sums& sums) const {
    constexpr std::uint64_t lowest_bits = sizeof(Rank) == 2 ? 0x0001000100010001U : 0x0000000100000001U;
    Tally& tally = workspace_.tally;
    tally.count_anew({workspace_.steps.data(), next_});
    // A walk has fewer steps than a lane can count.
    for (std::size_t m = 0; m < histogram_bins; ++m)
      sums[m] +=
          WideSum<Rank>::of(hn::BitCast(RankTag<Rank>(), tally.counts_at(lowest_bits, static_cast<int>(m))));
  }

 private:
  Workspace& workspace_;
  BitCell* next_;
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
