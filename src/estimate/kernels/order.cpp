#include "estimate/kernels/order.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/order.cpp"
#include <hwy/foreach_target.h>

#include "estimate/kernels/sorting_network.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {

// Each operation keeps the order of the values.
void find_keys(std::span<const double> x, double low, double scale, double top, std::uint32_t* keys) {
  constexpr hn::Rebind<std::int32_t, Doubles> integers;
  std::size_t n = 0;
  for (; n + width <= x.size(); n += width) {
    const Vector key = (hn::LoadU(doubles, &x[n]) - hn::Set(doubles, low)) * hn::Set(doubles, scale);
    const Vector limit = hn::Set(doubles, top);
    hn::StoreU(hn::DemoteTo(integers, hn::IfThenElse(key < limit, key, limit)), integers,
               reinterpret_cast<std::int32_t*>(keys + n));
  }
  for (; n < x.size(); ++n) keys[n] = static_cast<std::uint32_t>(std::fmin((x[n] - low) * scale, top));
}

// Two stable passes of a radix sort. `starts` has a zero for each value of both digits. An item has its place
// in the lowest bits, and above them as many of its key's highest bits as fit.
void sort_digits(std::span<const std::uint32_t> keys, unsigned digit_bits, std::uint32_t place_mask,
                 std::uint32_t* HWY_RESTRICT starts, std::uint32_t* HWY_RESTRICT halfway,
                 std::uint32_t* HWY_RESTRICT items) {
  const std::uint32_t digits = 1U << digit_bits;
  std::uint32_t* high_starts = starts + digits;
#pragma GCC unroll 4
  for (const std::uint32_t key : keys) {
    ++starts[key & (digits - 1)];
    ++high_starts[key >> digit_bits];
  }
#pragma GCC unroll 4
  for (std::uint32_t digit = 0, low = 0, high = 0; digit < digits; ++digit) {
    low += std::exchange(starts[digit], low);
    high += std::exchange(high_starts[digit], high);
  }
#pragma GCC unroll 4
  for (std::uint32_t n = 0; n < keys.size(); ++n) {
    const std::uint32_t key = keys[n];
    halfway[starts[key & (digits - 1)]++] = (key << (32 - 2 * digit_bits) & ~place_mask) | n;
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < keys.size(); ++i)
    items[high_starts[halfway[i] >> (32 - digit_bits)]++] = halfway[i];
}

// Strips the items to their places, and lists those that may share their key with the next one.
std::size_t strip_items(std::span<std::uint32_t> items, std::uint32_t place_mask, std::uint32_t* alike) {
  constexpr hn::Repartition<std::uint32_t, Doubles> words;
  constexpr std::uint32_t lanes = 2 * width;
  const auto mask = hn::Set(words, place_mask);
  std::size_t found = 0;
  std::uint32_t i = 0;
  for (; i + lanes < items.size(); i += lanes) {
    const auto own = hn::LoadU(words, &items[i]);
    const auto shares = hn::AndNot(mask, own ^ hn::LoadU(words, &items[i + 1])) == hn::Zero(words);
    hn::StoreU(own & mask, words, &items[i]);
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(words, shares, bytes.data());
    // Most vectors have one at most, so the first costs no branch.
    unsigned bits = bytes[0] | bytes[1] << 8U;
    do {
      alike[found] = i + std::countr_zero(bits);
      found += bits != 0 ? 1 : 0;
      bits &= bits - 1;
    } while (bits != 0);
  }
  for (; i < items.size(); ++i) {
    if (i + 1 < items.size()) alike[found++] = i;
    items[i] &= place_mask;
  }
  return found;
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

namespace {

// So many that few values share a key.
unsigned key_bits_for(std::size_t values) {
  if (suits_network(values)) return 32 - static_cast<unsigned>(std::bit_width(values - 1));
  return 2 * (std::clamp<unsigned>(std::bit_width(values), 6, 12) - 2);
}

}  // namespace

void scale_to_keys(std::span<const double> x, double low, double scale, std::uint32_t top,
                   std::uint32_t* keys) {
  MONORUN_KERNEL(find_keys)(x, low, scale, top, keys);
}

std::span<const std::uint32_t> Sorter::sort_by_keys(std::vector<std::uint32_t>& places) {
  const auto place_mask = static_cast<std::uint32_t>(std::bit_ceil(keys_.size()) - 1);
  if (suits_network(keys_.size())) {
    sort_by_network(keys_, halfway_, places);
  } else {
    const unsigned digit_bits = key_bits_for(keys_.size()) / 2;
    places.resize(keys_.size());
    halfway_.resize(keys_.size());
    starts_.assign(std::size_t{2} << digit_bits, 0);
    MONORUN_KERNEL(sort_digits)
    (keys_, digit_bits, place_mask, starts_.data(), halfway_.data(), places.data());
  }
  return std::span(halfway_).first(MONORUN_KERNEL(strip_items)(places, place_mask, halfway_.data()));
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
void Sorter::sort(std::span<const double> x, const Extremes& extremes, SortOrder& order, int depth) {
  // The keys spread evenly over the range.
  const std::uint32_t top = (1U << key_bits_for(x.size())) - 1;
  const double scale = std::min((top - 2) / extremes.range(), std::numeric_limits<double>::max());
  keys_.resize(x.size());
  if (std::isfinite(extremes.range())) {
    scale_to_keys(x, extremes.low, scale, top, keys_.data());
  } else {
    std::ranges::transform(x, keys_.begin(), [&](double value) { return std::isnan(value) ? top : 0; });
  }
  std::vector<std::uint32_t>& places = order.places;
  const std::span maybe_alike = sort_by_keys(places);
  while (!places.empty() && keys_[places.back()] == top) places.pop_back();

  order.ties.clear();
  std::uint32_t end = 0;
  for (const std::uint32_t begin : maybe_alike) {
    if (begin < end || begin >= places.size()) continue;
    for (end = begin + 1; end < places.size() && keys_[places[end]] == keys_[places[begin]];) ++end;
    if (end > begin + 1) settle(x, {begin, end}, order, depth);
  }
}

// Orders values that share a key, and notes the equal ones.
// NOLINTNEXTLINE(misc-no-recursion)
void Sorter::settle(std::span<const double> x, SortOrder::Range alike, SortOrder& order, int depth) {
  const std::span places = std::span(order.places).subspan(alike.begin, alike.end - alike.begin);
  const auto value = [&](std::uint32_t place) { return x[place]; };
  const double first = x[places[0]];
  if (std::ranges::all_of(places.subspan(1), [&](std::uint32_t place) { return x[place] == first; }))
    return order.ties.push_back(alike);
  if (places.size() == 2) {
    if (x[places[1]] < first) std::swap(places[0], places[1]);
    return;
  }
  if (places.size() < 64 || depth == 3) {
    std::ranges::sort(places, {}, [&](std::uint32_t place) { return std::pair(x[place], place); });
  } else {
    // An outlier has crowded the others into few keys, so they get a range of their own.
    std::vector<double> values(places.size());
    std::ranges::transform(places, values.begin(), value);
    SortOrder inner;
    Sorter().sort(values, extremes_of(values), inner, depth + 1);
    for (std::uint32_t& place : inner.places) place = places[place];
    std::ranges::copy(inner.places, places.begin());
  }
  for (std::uint32_t begin = 0, i = 1; i <= places.size(); ++i) {
    if (i < places.size() && x[places[i]] == x[places[begin]]) continue;
    if (i > begin + 1) order.ties.push_back({alike.begin + begin, alike.begin + i});
    begin = i;
  }
}

}  // namespace monorun
#endif
