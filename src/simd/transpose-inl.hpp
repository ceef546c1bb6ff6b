// Turns rows into columns, a square at a time. Included once for each target.
#if defined(MONORUN_SIMD_TRANSPOSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MONORUN_SIMD_TRANSPOSE_INL
#undef MONORUN_SIMD_TRANSPOSE_INL
#else
#define MONORUN_SIMD_TRANSPOSE_INL
#endif

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

inline constexpr hn::CappedTag<double, 4> edge;
inline constexpr std::size_t edge_length = hn::MaxLanes(edge);
using Edge = hn::Vec<decltype(edge)>;

// Takes row(i) and calls column(j, values), for i and j below edge_length.
template <class Row, class Column>
HWY_INLINE void transpose(Row row, Column column) {
  static_assert(edge_length == 2 || edge_length == 4);
  const Edge first = row(0);
  const Edge second = row(1);
  const Edge even = hn::InterleaveLower(edge, first, second);
  const Edge odd = hn::InterleaveUpper(edge, first, second);
  if constexpr (edge_length == 2) {
    column(0, even);
    column(1, odd);
  } else {
    const Edge third = row(2);
    const Edge fourth = row(3);
    const Edge later_even = hn::InterleaveLower(edge, third, fourth);
    const Edge later_odd = hn::InterleaveUpper(edge, third, fourth);
    column(0, hn::ConcatLowerLower(edge, later_even, even));
    column(1, hn::ConcatLowerLower(edge, later_odd, odd));
    column(2, hn::ConcatUpperUpper(edge, later_even, even));
    column(3, hn::ConcatUpperUpper(edge, later_odd, odd));
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
