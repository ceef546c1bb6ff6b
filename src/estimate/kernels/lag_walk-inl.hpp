// Walks the subseries of all lags, one in each lane. It compares the ranks of the values, which are exact and
// mostly fit 16 bits. Included once for each target.
#if defined(MONORUN_ESTIMATE_LAG_WALK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_ESTIMATE_LAG_WALK_INL
#undef MONORUN_ESTIMATE_LAG_WALK_INL
#else
#define MONORUN_ESTIMATE_LAG_WALK_INL
#endif

#include <algorithm>
#include <cstring>
#include <span>
#include <variant>
#include <vector>

#include "estimate/kernels/byte_walk-inl.hpp"
#include "estimate/kernels/ranked_stretch.hpp"
#include "estimate/runs/turns.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

template <class Rank>
using RankTag = hn::Repartition<Rank, Doubles>;
template <class Rank>
using Ranks = hn::Vec<RankTag<Rank>>;

// Adds up lanes that are not negative, in lanes of twice their size.
template <class Rank>
class WideSum {
 public:
  HWY_INLINE void add(Ranks<Rank> values) {
    both_ = both_ + hn::BitCast(Pairs(), values);
    upper_ = upper_ + hn::ShiftRight<bits>(hn::BitCast(Pairs(), values));
  }
  [[nodiscard]] HWY_INLINE std::size_t total() const {
    return hn::GetLane(hn::SumOfLanes(Pairs(), both_ - hn::ShiftLeft<bits>(upper_) + upper_));
  }
  static HWY_INLINE std::size_t of(Ranks<Rank> values) {
    WideSum sum;
    sum.add(values);
    return sum.total();
  }

 private:
  using Pairs = hn::Repartition<hwy::MakeWide<hwy::MakeUnsigned<Rank>>, Doubles>;
  static constexpr int bits = 8 * sizeof(Rank);

  hn::Vec<Pairs> both_{}, upper_{};
};

// An increment of each lane's subseries. A lane has all its bits set where the name holds.
template <class Rank>
struct Increments {
  Ranks<Rank> counted, starts_run;
  Ranks<Rank> one;  // 1 in the lanes that have a subseries, and else 0
};

// A Measure<Rank> keeps a number for each open run, and sums of them. It lasts for at most `steps` steps, and
// its workspace lasts from one lag to the next. This one measures nothing.
template <class Rank>
struct NoMeasure {
  using Sums = std::monostate;
  using Workspace = std::monostate;
  static constexpr bool holds_lengths = false;

  HWY_INLINE NoMeasure(Workspace& /*workspace*/, std::size_t /*steps*/) {}
  HWY_INLINE void step(const Increments<Rank>& /*row*/, Ranks<Rank>& /*open*/) {}
  HWY_INLINE void add_to(Sums& /*sums*/) {}
};

template <template <class> class Measure>
struct LagTotals {
  Turns counts;
  typename Measure<std::int16_t>::Sums sums;
};

// Some rows of one lag, and the sums over them.
template <class Rank, template <class> class Measure, Ties ties>
class RowWalk {
 public:
  using V = Ranks<Rank>;
  using Workspace = typename Measure<Rank>::Workspace;
  static constexpr RankTag<Rank> tag{};
  static constexpr std::size_t lanes = hn::MaxLanes(tag);

  // Of a row of the state. It has two: each subseries' last sign, and the measure's number for its open run.
  static constexpr std::size_t padded(std::size_t k) {
    return divide_up(k, ByteWalk::lanes) * ByteWalk::lanes;
  }

  // False if a run has grown too long for its lane.
  static HWY_NOINLINE bool walk(const Rank* first, std::size_t rows, std::size_t k, bool is_whole,
                                Rank* state, LagTotals<Measure>& totals, Workspace& workspace) {
    Turns& counts = totals.counts;
    RowWalk walk(workspace, rows * divide_up(k, lanes));
    V longest = hn::Zero(tag);
    for (std::size_t column = 0; column < k; column += lanes, state += lanes) {
      const std::size_t used = std::min(lanes, k - column);
      const V is_used = hn::VecFromMask(tag, hn::FirstN(tag, used));
      V last = hn::LoadU(tag, state);
      V open = hn::LoadU(tag, state + padded(k));
      if (is_whole &&
          hn::AllFalse(tag, hn::OrAnd(last, hn::Not(is_used), hn::Set(tag, 1)) == hn::Zero(tag))) {
        walk.follow_unbroken(first + column, rows, k, is_used, last, open);
        counts.measured += rows * used;
      } else {
        walk.follow_across_gaps(first + column, rows, k, is_used, last, open);
      }
      hn::StoreU(last, tag, state);
      hn::StoreU(open, tag, state + padded(k));
      longest = hn::Max(longest, open);
    }
    walk.add_to(counts);
    walk.measure_.add_to(totals.sums);
    return !Measure<Rank>::holds_lengths || sizeof(Rank) > 2 ||
           hn::AllTrue(tag, longest < hn::Set(tag, 16384));
  }

 private:
  HWY_INLINE RowWalk(Workspace& workspace, std::size_t steps) : measure_(workspace, steps) {}

  // std::bit_cast is not compiled for the vector target.
  template <class To, class From>
  static HWY_INLINE To cast(From from) {
    return __builtin_bit_cast(To, from);
  }

  static HWY_INLINE V equal(V a, V b) { return hn::VecFromMask(tag, a == b); }

  // `last` is the sign of a subseries' latest counted increment: 0 if it has none since a gap, and 2 for a
  // tie.
  HWY_INLINE void follow_across_gaps(const Rank* rank, std::size_t rows, std::size_t k, V is_used, V& last,
                                     V& open) {
    const V zero = hn::Zero(tag);
    const V one = hn::Set(tag, 1);
    V turns = zero;
    V tied = zero;
    V gaps = zero;
    V firsts = zero;
    V from = hn::LoadU(tag, rank);
#pragma GCC unroll 2
    for (std::size_t row = 0; row < rows; ++row) {
      const V to = hn::LoadU(tag, rank += k);
      const V gap = hn::BroadcastSignBit(from | to);
      const V tie = hn::AndNot(gap, equal(from, to));
      const V sign = hn::AndNot(gap, hn::Min(hn::Max(to - from, hn::Neg(one)), one));
      const V turn = equal(sign ^ last, hn::Set(tag, -2));
      const V counted = hn::AndNot(gap, ties == Ties::skip ? hn::Not(tie) : hn::Not(zero));
      const V is_first = counted & equal(last, zero);
      firsts = firsts - is_first;
      gaps = gaps - gap;
      turns = turns - turn;
      if constexpr (ties == Ties::skip) tied = tied - tie;
      measure_.step({counted, turn | is_first, is_used & one}, open);
      last = hn::OrAnd(sign, tie, ties == Ties::skip ? last : one + one);
      from = to;
    }
    const V all = hn::Set(tag, static_cast<Rank>(rows));
    turns_ = turns_ + (turns & is_used);
    counted_ = counted_ + ((all - gaps - tied) & is_used);
    measured_ = measured_ + ((all - gaps) & is_used);
    firsts_ = firsts_ + (firsts & is_used);
  }

  // The same where there is no gap and no `last` is 0, in half the instructions. It uses the compiler's own
  // vectors, as GCC copies Highway's from register to register in each round.
  HWY_INLINE void follow_unbroken(const Rank* rank, std::size_t rows, std::size_t k, V is_used, V& last,
                                  V& open) {
    using Lanes [[gnu::vector_size(sizeof(V))]] = Rank;
    constexpr bool skips = ties == Ties::skip;
    Lanes turns{};
    Lanes skipped{};
    Lanes rose = skips ? cast<Lanes>(last) > 0 : cast<Lanes>(last) == 1;
    Lanes fell = cast<Lanes>(last) < 0;  // only for strict ties, after which neither holds
    auto from = cast<Lanes>(hn::LoadU(tag, rank));
#pragma GCC unroll 4
    for (std::size_t row = 0; row < rows; ++row) {
      Lanes to;
      std::memcpy(&to, rank += k, sizeof(to));
      const Lanes skip = skips ? from == to : Lanes{};
      const Lanes rises = skip ? rose : to > from;
      const Lanes falls = from > to;
      const Lanes turn = skips ? rises ^ rose : (rises & fell) | (falls & rose);
      turns -= turn;
      skipped -= skip;
      measure_.step({cast<V>(~skip), cast<V>(turn), is_used & hn::Set(tag, 1)}, open);
      rose = rises;
      fell = falls;
      from = to;
    }
    last = cast<V>(skips ? ~rose | 1 : fell | (rose + 2));
    turns_ = turns_ + (cast<V>(turns) & is_used);
    counted_ = counted_ + (cast<V>(static_cast<Rank>(rows) - skipped) & is_used);
  }

  HWY_INLINE void add_to(Turns& counts) const {
    counts.measured += WideSum<Rank>::of(measured_);
    counts.counted += WideSum<Rank>::of(counted_);
    counts.pairs += WideSum<Rank>::of(counted_ - firsts_);
    counts.turns += WideSum<Rank>::of(turns_);
  }

  V measured_{}, counted_{}, firsts_{}, turns_{};
  Measure<Rank> measure_;
};

inline constexpr std::size_t shortest_walk = 12288;  // fits the first-tie cache
inline constexpr std::size_t fewest_rows = 12;
inline constexpr std::size_t largest_narrow_lag = 2048;
static_assert((fewest_rows + 2) * largest_narrow_lag < 32768 && shortest_walk + 16384 < 32768);
static_assert((fewest_rows + 2) * largest_k_max <= SortOrder::most_values);

// Sets the totals of the lags from `smallest` on. False if the lanes were too narrow.
template <class Rank, template <class> class Measure, Ties ties>
bool walk_group(std::span<const double> x, std::size_t smallest, std::span<LagTotals<Measure>> totals) {
  using Walk = RowWalk<Rank, Measure, ties>;
  constexpr bool may_take_bytes = std::is_same_v<Walk, RowWalk<std::int16_t, NoMeasure, Ties::skip>>;
  const std::size_t largest = smallest + totals.size() - 1;
  const std::size_t length = std::max(shortest_walk, fewest_rows * largest);
  const std::size_t state_size = 2 * Walk::padded(largest);
  // A series of one stretch needs the state of one lag at a time.
  const bool is_long = x.size() > length;
  std::vector<Rank> states(state_size * (is_long ? totals.size() : 1));
  std::ranges::fill(totals, LagTotals<Measure>{});
  RankedStretch<Rank> stretch;
  typename Walk::Workspace workspace;
  for (std::size_t offset = 0; offset < x.size(); offset += length) {
    stretch.load(x, offset, length, largest);
    const std::int8_t* const bytes = may_take_bytes ? stretch.byte_ranks() : nullptr;
    for (std::size_t k = smallest; k <= largest && offset + k < x.size(); ++k) {
      const std::size_t first_row = divide_up(offset, k);
      const std::size_t rows = divide_up(std::min(offset + length, x.size() - k), k) - first_row;
      if (!is_long) std::ranges::fill(states, 0);
      const std::size_t start = first_row * k - offset;
      Rank* const state = &states[is_long ? (k - smallest) * state_size : 0];
      if constexpr (may_take_bytes) {
        if (bytes != nullptr && ByteWalk::can_walk(rows, k, state)) {
          ByteWalk::walk(bytes + start, rows, k, state, totals[k - smallest].counts);
          continue;
        }
      }
      if (!Walk::walk(stretch.ranks() + start, rows, k, stretch.is_whole(), state, totals[k - smallest],
                      workspace))
        return false;
    }
  }
  return true;
}

// Entry k - 1 belongs to the lag k. Taking the lags in groups bounds the memory for their states.
template <template <class> class Measure, Ties ties>
std::vector<LagTotals<Measure>> walk_groups(std::span<const double> x, std::size_t k_max) {
  std::vector<LagTotals<Measure>> totals(k_max);
  for (std::size_t done = 0, count = 0; done < k_max; done += count) {
    count = std::min(k_max - done, std::clamp<std::size_t>((1U << 21U) / (done + 1), 32, 512));
    const std::span group = std::span(totals).subspan(done, count);
    if (done + count > largest_narrow_lag || !walk_group<std::int16_t, Measure, ties>(x, done + 1, group))
      walk_group<std::int32_t, Measure, ties>(x, done + 1, group);
  }
  return totals;
}

template <template <class> class Measure>
std::vector<LagTotals<Measure>> walk_lags(std::span<const double> x, std::size_t k_max, Ties ties) {
  return ties == Ties::skip ? walk_groups<Measure, Ties::skip>(x, k_max)
                            : walk_groups<Measure, Ties::strict>(x, k_max);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
