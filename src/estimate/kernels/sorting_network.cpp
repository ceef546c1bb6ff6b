// Batcher's bitonic sort (1968). Items lie in rows of one vector, and their order runs down each lane before
// the next. So nearly all comparisons are between whole rows, and need no shuffle.
#include "estimate/kernels/sorting_network.hpp"

#include <algorithm>
#include <bit>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/sorting_network.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

constexpr hn::Repartition<std::uint32_t, Doubles> row_items;
using Row = hn::Vec<decltype(row_items)>;
constexpr std::uint32_t lanes = 2 * width;
constexpr unsigned most_stages = width == 8 ? 4 : 3;  // of a pass, whose rows stay in registers

HWY_INLINE void put_in_order(Row& low, Row& high) {
  const Row least = hn::Min(low, high);
  // Intel has one unit for the minimum and maximum of 512 bits, and two for this.
  high = width == 8 ? hn::Xor3(low, high, least) : hn::Max(low, high);
  low = least;
}

// Merges each run of 2^stages rows. Its halves are sorted if it `folds`, and it is bitonic otherwise.
template <unsigned stages, bool folds, std::size_t count>
HWY_INLINE void merge_rows(std::array<Row, count>& rows) {
  constexpr std::size_t half = 1U << (stages - 1);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < count; ++i) {
    if ((i & half) == 0) put_in_order(rows[i], rows[i ^ (folds ? 2 * half - 1 : half)]);
  }
  if constexpr (stages > 1) merge_rows<stages - 1, false>(rows);
}

template <unsigned stages, std::size_t count>
HWY_INLINE void sort_rows(std::array<Row, count>& rows) {
  if constexpr (stages > 1) sort_rows<stages - 1>(rows);
  merge_rows<stages, true>(rows);
}

// The first stages of the merge of each run of 2^bits rows.
template <unsigned stages, bool folds>
void merge_pass(std::span<std::uint32_t> items, unsigned bits) {
  constexpr std::size_t count = 1U << stages;
  const std::size_t stride = std::size_t{lanes} << (bits - stages);
  for (std::uint32_t *run = items.data(), *end = run + items.size(); run != end; run += count * stride) {
    for (std::size_t offset = 0; offset < stride; offset += lanes) {
      std::uint32_t* const lower = run + offset;
      std::uint32_t* const upper = folds ? run + stride - lanes - offset : lower;
      std::array<Row, count> rows;
#pragma GCC unroll 16
      for (std::size_t i = 0; i < count; ++i)
        rows[i] = hn::Load(row_items, (i < count / 2 ? lower : upper) + i * stride);
      merge_rows<stages, folds>(rows);
#pragma GCC unroll 16
      for (std::size_t i = 0; i < count; ++i)
        hn::Store(rows[i], row_items, (i < count / 2 ? lower : upper) + i * stride);
    }
  }
}

// Shares the stages evenly between the fewest passes.
template <bool folds>
void merge_runs(std::span<std::uint32_t> items, unsigned bits) {  // NOLINT(misc-no-recursion): a few deep
  const auto stages = static_cast<unsigned>(divide_up(bits, divide_up(bits, most_stages)));
  if (stages == most_stages) {
    merge_pass<most_stages, folds>(items, bits);
  } else if (stages == 3) {
    merge_pass<3, folds>(items, bits);
  } else {
    merge_pass<2, folds>(items, bits);
  }
  if (bits > stages) merge_runs<false>(items, bits - stages);
}

HWY_INLINE Row partners_of(Row row, std::uint32_t flipped) {
  return hn::TableLookupLanes(
      row, hn::IndicesFromVec(row_items, hn::Iota(row_items, 0) ^ hn::Set(row_items, flipped)));
}

// Each lane's own share of a comparison with its partner: the higher item if the lane has that bit.
HWY_INLINE Row share_by(std::uint32_t bit, Row own, Row other) {
  return hn::IfThenElse(hn::TestBit(hn::Iota(row_items, 0), hn::Set(row_items, bit)), hn::Max(own, other),
                        hn::Min(own, other));
}

// Merges each run of so many lanes, whose halves are sorted, and then the longer runs.
template <std::uint32_t run>
void merge_lanes(std::span<std::uint32_t> items, unsigned row_bits) {
  for (std::uint32_t *top = items.data(), *bottom = &items.back() + 1 - lanes; top < bottom;
       top += lanes, bottom -= lanes) {
    const Row own = hn::Load(row_items, top);
    const Row other = partners_of(hn::Load(row_items, bottom), run - 1);
    Row first = share_by(run / 2, own, other);
    Row last = partners_of(hn::Xor3(own, other, first), run - 1);
#pragma GCC unroll 4
    for (std::uint32_t bit = run / 4; bit > 0; bit /= 2) {
      first = share_by(bit, first, partners_of(first, bit));
      last = share_by(bit, last, partners_of(last, bit));
    }
    hn::Store(first, row_items, top);
    hn::Store(last, row_items, bottom);
  }
  merge_runs<false>(items, row_bits);
  if constexpr (run < lanes) merge_lanes<2 * run>(items, row_bits);
}

// Makes the keys items, and sorts the first runs of rows. The places past them get the highest items.
void start_runs(std::span<const std::uint32_t> keys, int place_bits, std::span<std::uint32_t> items) {
  constexpr std::size_t count = 1U << most_stages;
  const std::size_t whole = keys.size() / (count * lanes) * (count * lanes);
  std::fill(std::copy(keys.begin() + static_cast<std::ptrdiff_t>(whole), keys.end(), items.data() + whole),
            items.data() + items.size(), ~0U);
  Row places = hn::Iota(row_items, 0);
  for (std::size_t first = 0; first < items.size(); first += count * lanes) {
    const std::uint32_t* from = first < whole ? &keys[first] : &items[first];
    std::array<Row, count> rows;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < count; ++i, places = places + hn::Set(row_items, lanes))
      rows[i] = hn::ShiftLeftSame(hn::LoadU(row_items, from + i * lanes), place_bits) | places;
    sort_rows<most_stages>(rows);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < count; ++i) hn::Store(rows[i], row_items, &items[first + i * lanes]);
  }
}

// Each round moves the lowest bit of an item's number to the top, so that lanes end as rows.
template <std::uint32_t left = lanes>
HWY_INLINE std::array<Row, lanes> transposed_rows(const std::array<Row, lanes>& rows) {
  std::array<Row, lanes> turned;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < lanes / 2; ++i) {
    turned[i] = hn::ConcatEven(row_items, rows[2 * i + 1], rows[2 * i]);
    turned[i + lanes / 2] = hn::ConcatOdd(row_items, rows[2 * i + 1], rows[2 * i]);
  }
  if constexpr (left > 2) return transposed_rows<left / 2>(turned);
  return turned;
}

}  // namespace

std::size_t items_a_row() { return lanes; }

// `room` is aligned, and has 2^place_bits items, as `sorted` has.
void run_network(std::span<const std::uint32_t> keys, unsigned place_bits, std::span<std::uint32_t> room,
                 std::uint32_t* sorted) {
  const std::size_t height = room.size() / lanes;
  const auto row_bits = static_cast<unsigned>(std::countr_zero(height));
  start_runs(keys, static_cast<int>(place_bits), room);
  for (unsigned bits = most_stages + 1; bits <= row_bits; ++bits) merge_runs<true>(room, bits);
  merge_lanes<2>(room, row_bits);
  for (std::size_t first = 0; first < height; first += lanes) {
    std::array<Row, lanes> rows;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < lanes; ++i) rows[i] = hn::Load(row_items, &room[(first + i) * lanes]);
    rows = transposed_rows(rows);
#pragma GCC unroll 16
    for (std::size_t i = 0; i < lanes; ++i) hn::StoreU(rows[i], row_items, sorted + i * height + first);
  }
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

bool suits_network(std::size_t items) {
  return items >= fewest_network_items && items <= most_network_items && MONORUN_KERNEL(items_a_row)() >= 8;
}

void sort_by_network(std::span<const std::uint32_t> keys, std::vector<std::uint32_t>& room,
                     std::vector<std::uint32_t>& items) {
  constexpr std::size_t line = 64;
  const std::size_t count = std::bit_ceil(keys.size());
  room.resize(count + line);
  void* start = room.data();
  std::size_t bytes = room.size() * sizeof(std::uint32_t);
  std::align(line, count * sizeof(std::uint32_t), start, bytes);
  items.resize(count);
  MONORUN_KERNEL(run_network)
  (keys, std::countr_zero(count), std::span(static_cast<std::uint32_t*>(start), count), items.data());
  items.resize(keys.size());
}

}  // namespace monorun
#endif
