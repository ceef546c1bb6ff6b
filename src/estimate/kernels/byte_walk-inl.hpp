// The lag walk for coarsely rounded values, whose ranks fit a byte and so fill twice as many lanes. It only
// counts, and skips ties. Included once for each target.
#if defined(MONORUN_ESTIMATE_BYTE_WALK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_ESTIMATE_BYTE_WALK_INL
#undef MONORUN_ESTIMATE_BYTE_WALK_INL
#else
#define MONORUN_ESTIMATE_BYTE_WALK_INL
#endif

#include <algorithm>

#include "estimate/runs/turns.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

class ByteWalk {
 public:
  // Whether the rows fit a byte's count, and each subseries has had an increment that counts.
  static HWY_INLINE bool can_walk(std::size_t rows, std::size_t k, const std::int16_t* last) {
    if (rows > 255) return false;
    auto unknown = hn::FirstN(signs, 0);
    for (std::size_t column = 0; column < k; column += lanes / 2) {
      const auto is_used = hn::FirstN(signs, std::min(lanes / 2, k - column));
      unknown = hn::Or(unknown, hn::And(is_used, hn::LoadU(signs, last + column) == hn::Zero(signs)));
    }
    return hn::AllFalse(signs, unknown);
  }

  // The ranks have no gap. `last` has the sign of each subseries' latest counted increment. Both go on for a
  // whole vector of bytes.
  static HWY_NOINLINE void walk(const std::int8_t* first, std::size_t rows, std::size_t k, std::int16_t* last,
                                Turns& counts) {
    auto all_turns = hn::Zero(words);
    auto all_ties = hn::Zero(words);
    for (std::size_t column = 0; column < k; column += lanes) {
      // Only its sign counts.
      auto step = hn::Combine(ranks, hn::DemoteTo(half, hn::LoadU(signs, last + column + lanes / 2)),
                              hn::DemoteTo(half, hn::LoadU(signs, last + column)));
      auto turns = hn::Zero(ranks);
      auto ties = hn::Zero(ranks);
      const std::int8_t* rank = first + column;
      auto from = hn::LoadU(ranks, rank);
#pragma GCC unroll 4
      for (std::size_t row = 0; row < rows; ++row) {
        const auto to = hn::LoadU(ranks, rank += k);
        const auto is_tie = to == from;
        const auto next = hn::SaturatedSub(to, from) | hn::IfThenElseZero(is_tie, step);
        turns = turns - hn::VecFromMask(ranks, (next ^ step) < hn::Zero(ranks));
        ties = ties - hn::VecFromMask(ranks, is_tie);
        step = next;
        from = to;
      }
      step = hn::VecFromMask(ranks, step < hn::Zero(ranks)) | hn::Set(ranks, 1);
      hn::StoreU(hn::PromoteTo(signs, hn::LowerHalf(half, step)), signs, last + column);
      hn::StoreU(hn::PromoteTo(signs, hn::UpperHalf(half, step)), signs, last + column + lanes / 2);
      const auto is_used = hn::FirstN(bytes, std::min(lanes, k - column));
      all_turns = all_turns + hn::SumsOf8(hn::IfThenElseZero(is_used, hn::BitCast(bytes, turns)));
      all_ties = all_ties + hn::SumsOf8(hn::IfThenElseZero(is_used, hn::BitCast(bytes, ties)));
    }
    const std::size_t counted = rows * k - hn::GetLane(hn::SumOfLanes(words, all_ties));
    counts.measured += rows * k;
    counts.counted += counted;
    counts.pairs += counted;
    counts.turns += hn::GetLane(hn::SumOfLanes(words, all_turns));
  }

  static constexpr std::size_t lanes = 8 * width;

 private:
  static constexpr hn::Repartition<std::uint8_t, Doubles> bytes{};
  static constexpr hn::Repartition<std::int16_t, Doubles> signs{};
  static constexpr hn::Repartition<std::uint64_t, Doubles> words{};
  static constexpr hn::Repartition<std::int8_t, Doubles> ranks{};
  static constexpr hn::Half<hn::Repartition<std::int8_t, Doubles>> half{};
};

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
