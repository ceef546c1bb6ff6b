#include "estimate/kernels/turn_sweep.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/kernels/turn_sweep.cpp"
#include <hwy/foreach_target.h>

#include "estimate/kernels/marks-inl.hpp"
#include "estimate/kernels/order.hpp"
#include "estimate/kernels/sorting_network.hpp"

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

// A wide load of a mark that was just stored has to wait, so the sweeps of several windows take turns.
constexpr std::size_t window_digits = width == 8 ? 3 : 2;
constexpr std::size_t windows_at_once = 1U << window_digits;
static_assert(windows_at_once < Tally::spare_rows);

// The sweep takes a tie for a rise. This corrects the counts for the constant stretch of a subseries that
// starts with x[n] = x[n + k].
void correct_for_ties(std::span<const double> x, std::size_t n, std::size_t k, Ties ties, Turns& counts) {
  const double level = x[n];
  const double before = n >= k ? x[n - k] : missing;
  if (before == level) return;
  std::size_t steps = 1;
  for (n += 2 * k; n < x.size() && x[n] == level; n += k) ++steps;
  const double after = n < x.size() ? x[n] : missing;
  const auto one_if = [](bool holds) { return static_cast<std::size_t>(holds); };
  counts.turns -= one_if(before > level) + one_if(after < level);
  if (ties == Ties::strict) return;
  const std::size_t both = one_if(!std::isnan(before)) & one_if(!std::isnan(after));
  counts.counted -= steps;
  counts.pairs -= steps - 1 + one_if(!std::isnan(before)) + one_if(!std::isnan(after)) - both;
  counts.turns += both & one_if((before > level) == (after > level));
}

// A window fills the sorting network, unless too much of it would be neighbours.
constexpr std::size_t most_centres(std::size_t k_max) {
  return 8 * k_max <= most_network_items ? most_network_items - 2 * k_max : 8 * k_max;
}

// Of each window in the sweep that starts at `first`. Centres that lack neighbours are slower, so the ends of
// a long series get small sweeps of their own.
std::size_t centres_for(std::size_t first, std::size_t values, std::size_t k_max) {
  const std::size_t left = values - first;
  if (values <= windows_at_once * most_centres(k_max) || left < k_max + windows_at_once)
    return divide_up(left, windows_at_once);
  if (first == 0) return divide_up(k_max, windows_at_once);
  return std::min(most_centres(k_max), (left - k_max) / windows_at_once);
}

constexpr std::size_t half_bytes_for(std::size_t centres, std::size_t cells) {
  return centres / 8 + (3 * cells + 2) * sizeof(BitCell);
}

// With few lags, all marks lie at distances that the compiler knows, and one register finds them.
constexpr std::size_t most_known_cells = 2;
static_assert(8 * most_known_cells * vector_bits <= most_network_items);
constexpr std::size_t known_half_bytes = half_bytes_for(most_network_items, most_known_cells);

// A window is a run of centres, whose turns are counted, with k_max neighbours on either side.
class Sweep {
 public:
  Sweep(std::span<const double> x, std::size_t k_max, Ties ties)
      : x_(x),
        k_max_(k_max),
        ties_(ties),
        cells_(k_max / vector_bits + 1),
        half_bytes_(is_short() ? known_half_bytes : half_bytes_for(most_centres(k_max), cells_)),
        bytes_(4 * windows_at_once * half_bytes_),
        whole_(cells_, x.size(), is_short() ? window_digits : 0),
        broken_(3 * cells_, x.size(), is_short() ? window_digits : 0),
        counts_(k_max) {}

  std::vector<Turns> count() {
    for (std::size_t first = 0; first < x_.size(); first += windows_at_once * centres_) {
      centres_ = centres_for(first, x_.size(), k_max_);
      bool is_whole = true;
      for (std::size_t i = 0; i < windows_at_once; ++i)
        is_whole = load(first + i * centres_, windows_[i]) && is_whole;
      coming_ = first + windows_at_once * centres_ + k_max_;
      std::ranges::fill(bytes_, 0);
      if (!is_whole) mark_present(first);
      std::size_t steps = 0;
      for (const SortOrder& window : windows_) steps = std::max(steps, window.places.size());
      // The place past a window is nobody's neighbour.
      for (SortOrder& window : windows_)
        window.places.resize(steps, static_cast<std::uint32_t>(centres_ + 2 * k_max_));
      if (is_whole) {
        whole_centres_ += windows_at_once * centres_;
        run_any<true>(whole_);
      } else {
        run_any<false>(broken_);
      }
    }
    return totals();
  }

 private:
  [[nodiscard]] bool is_short() const { return cells_ <= most_known_cells; }

  [[nodiscard]] std::span<const double> window_values(std::size_t first_centre) const {
    const std::size_t begin = std::min(first_centre - std::min(first_centre, k_max_), x_.size());
    return x_.subspan(begin, std::min(first_centre + centres_ + k_max_, x_.size()) - begin);
  }

  // Whether every centre has all its neighbours.
  bool load(std::size_t first_centre, SortOrder& window) {
    const std::span values = window_values(first_centre);
    const auto begin = static_cast<std::size_t>(values.data() - x_.data());
    sorter_.sort(values, window);
    std::vector<std::uint32_t>& places = window.places;
    for (const auto [first, end] : window.ties) {
      for (std::size_t i = first; i + 1 < end; ++i) {
        const std::size_t n = begin + places[i];
        if (n - first_centre >= centres_) continue;
        for (std::size_t j = i + 1; j < end && places[j] - places[i] <= k_max_; ++j)
          correct_for_ties(x_, n, places[j] - places[i], ties_, counts_[places[j] - places[i] - 1]);
      }
    }
    if (first_centre < k_max_) {
      for (std::uint32_t& place : places) place += static_cast<std::uint32_t>(k_max_ - first_centre);
    }
    return places.size() == centres_ + 2 * k_max_;
  }

  // The marks of the values visited so far come first, and then those of all values that are present.
  template <std::size_t known_cells = 0>
  HWY_INLINE Marks marks(std::uint8_t* bytes, std::size_t number) const {
    const std::size_t half_bytes = known_cells > 0 ? known_half_bytes : half_bytes_;
    const std::size_t cells = known_cells > 0 ? known_cells : cells_;
    return {bytes, 2 * number * half_bytes, 2 * (number + 1) * half_bytes - cells * sizeof(BitCell) - 2};
  }

  void mark_present(std::size_t first_centre) {
    for (std::size_t i = 0; i < windows_at_once; ++i, first_centre += centres_) {
      marks(bytes_.data(), windows_at_once + i)
          .set_all(k_max_ - std::min(k_max_, first_centre), window_values(first_centre));
    }
  }

  struct Lane {
    const std::uint32_t* places;
    Marks lower, present;

    // A row has the lags at which a centre does not turn. Unless the windows are whole, it goes on with those
    // at which it has both neighbours, and those at which it has the later one.
    template <bool is_whole, class Put>
    HWY_INLINE void find_row(const Marks::Place& at, std::size_t cells, Put put) const {
#pragma GCC unroll 2
      for (std::size_t cell = 0; cell < cells; ++cell) {
        const BitVector goes_on = lower.later(at, cell) ^ lower.earlier(at, cell);
        if constexpr (is_whole) {
          put(cell, goes_on);
        } else {
          const BitVector measured = present.later(at, cell);
          const BitVector pairs = measured & present.earlier(at, cell);
          put(cell, goes_on & pairs);
          put(cells + cell, pairs);
          put(2 * cells + cell, measured);
        }
      }
    }
  };

  template <std::size_t known_cells>
  HWY_INLINE std::array<Lane, windows_at_once> lanes() {
    std::array<Lane, windows_at_once> all;
    for (std::size_t i = 0; i < windows_at_once; ++i)
      all[i] = {windows_[i].places.data(), marks<known_cells>(bytes_.data(), i),
                marks<known_cells>(bytes_.data(), windows_at_once + i)};
    return all;
  }

  // Returns where the next row goes. The next windows come from memory meanwhile.
  HWY_INLINE BitCell* hand_over(Tally& tally, BitCell* end, std::size_t places_a_row) {
    tally.take(end);
    for (std::size_t line = 0; line < 9 * places_a_row; ++line, coming_ += 8) prefetch(x_, coming_);
    return tally.next();
  }

  // The short rows of a step are added up in registers, and only their carry is written.
  template <bool is_whole, std::size_t cells>
  HWY_NOINLINE void run_short(Tally& tally) {
    constexpr std::size_t length = (is_whole ? 1 : 3) * cells;
    const std::size_t steps = windows_[0].places.size();
    const BitCell* full = tally.full();
    BitCell* row = tally.next();
    const std::size_t first_centre = k_max_;
    const std::size_t centres = centres_;
    const std::array all = lanes<cells>();
    std::array<std::array<BitVector, window_digits>, length> digits;
#pragma GCC unroll 18
    for (std::size_t i = 0; i < length * window_digits; ++i)
      digits[i % length][i / length] = tally.own_digit(i % length, i / length).get();
    for (std::size_t step = 0; step < steps; ++step) {
      std::array<std::array<BitVector, window_digits>, length> waiting;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < windows_at_once; ++i) {
        const std::size_t place = all[i].places[step];
        // An empty row costs less than a wrongly guessed branch.
        const Marks::Place at(place);
        Marks::Place seeing = at;
        seeing.byte = place - first_centre < centres ? at.byte : all[i].lower.blank_byte();
        all[i].template find_row<is_whole>(
            seeing, cells, [&](std::size_t cell, BitVector bits) HWY_ATTR __attribute__((always_inline)) {
              std::size_t digit = 0;
#pragma GCC unroll 4
              for (; (i >> digit & 1U) != 0; ++digit)
                bits = add_bits(waiting[cell][digit], bits, digits[cell][digit]);
              if (digit < window_digits) {
                waiting[cell][digit] = bits;
              } else {
                row[cell].set(bits);
              }
            });
        all[i].lower.set(at);
      }
      row += length;
      if (row >= full) row = hand_over(tally, row, windows_at_once);
    }
#pragma GCC unroll 18
    for (std::size_t i = 0; i < length * window_digits; ++i)
      tally.own_digit(i % length, i / length).set(digits[i % length][i / length]);
    tally.take(row);
  }

  template <bool is_whole>
  HWY_NOINLINE void run_long(Tally& tally) {
    const std::size_t cells = cells_;
    const std::array all = lanes<0>();
    BitCell* row = tally.next();
    for (std::size_t step = 0; step < windows_[0].places.size(); ++step) {
      for (const Lane& lane : all) {
        const std::size_t place = lane.places[step];
        const Marks::Place at(place);
        if (place - k_max_ < centres_) {
          lane.template find_row<is_whole>(
              at, cells, [row](std::size_t cell, BitVector bits) HWY_ATTR { row[cell].set(bits); });
          row += (is_whole ? 1 : 3) * cells;
        }
        lane.lower.set(at);
      }
      if (row >= tally.full()) row = hand_over(tally, row, 1);
    }
    tally.take(row);
  }

  template <bool is_whole>
  void run_any(Tally& tally) {
    if (cells_ == 1) return run_short<is_whole, 1>(tally);
    if (cells_ == 2) return run_short<is_whole, 2>(tally);
    run_long<is_whole>(tally);
  }

  std::vector<Turns> totals() {
    whole_.finish();
    broken_.finish();
    for (std::size_t k = 1; k <= k_max_; ++k) {
      const std::size_t pairs = whole_centres_ + broken_.count(cells_ * vector_bits + k);
      const std::size_t measured = whole_centres_ + broken_.count(2 * cells_ * vector_bits + k);
      Turns& counts = counts_[k - 1];
      counts.measured += measured;
      counts.counted += measured;
      counts.pairs += pairs;
      counts.turns += pairs - whole_.count(k) - broken_.count(k);
    }
    return counts_;
  }

  std::span<const double> x_;
  std::size_t k_max_;
  Ties ties_;
  std::size_t cells_;        // of a row of lags
  std::size_t centres_ = 0;  // of a window of this sweep, at most
  std::size_t half_bytes_;
  std::vector<std::uint8_t> bytes_;
  Sorter sorter_;
  std::array<SortOrder, windows_at_once> windows_;
  Tally whole_, broken_;
  std::size_t whole_centres_ = 0;
  std::size_t coming_ = 0;     // the first value that is not yet in the cache
  std::vector<Turns> counts_;  // until the end, what the ties change, modulo 2^64
};

}  // namespace

std::vector<Turns> sweep_series(std::span<const double> x, std::size_t k_max, Ties ties) {
  return Sweep(x, k_max, ties).count();
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

std::vector<Turns> sweep_turns(std::span<const double> x, std::size_t k_max, Ties ties) {
  return MONORUN_KERNEL(sweep_series)(x, k_max, ties);
}

}  // namespace monorun
#endif
