#include "estimate/runs.hpp"
#include "estimate/sign_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/run_lengths.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace monorun::HWY_NAMESPACE {
namespace {

using Word = std::uint64_t;

// The lengths of 64 open runs in binary, a word for each digit. Adding up each run's length so far gives the
// sum of T (T + 1) / 2.
class BinaryLengths {
 public:
  struct Sums {
    std::uint64_t so_far = 0;

    void fill(Runs& runs) const { runs.squared_lengths = 2 * static_cast<double>(so_far) - runs.lengths; }
  };

  HWY_INLINE void advance(Word ended, Word grown, Sums& sums) {
    Word carry = grown;
    const auto advance_digit = [&](Word& digit, std::size_t place) HWY_ATTR {
      const Word kept = digit & ~ended;
      digit = kept ^ carry;
      carry &= kept;
      sums.so_far += hwy::PopCount(digit & grown) << place;
    };
#pragma GCC unroll 4
    for (std::size_t place = 0; place < usual_digits; ++place) advance_digit(digits_[place], place);
    if (carry == 0 && used_ == usual_digits) [[likely]]
      return;
    std::size_t place = usual_digits;
    for (; place < used_ || carry != 0; ++place) advance_digit(digits_[place], place);
    while (place > usual_digits && digits_[place - 1] == 0) --place;
    used_ = place;
  }

 private:
  static constexpr std::size_t usual_digits = 4;

  std::array<Word, 40> digits_{};
  std::size_t used_ = usual_digits;
};

// For each short length, which of 64 open runs have it. That counts the runs which reach each length.
class ShortLengths {
 public:
  struct Sums {
    std::array<std::uint64_t, histogram_bins> reached{};

    void fill(Runs& runs) const {
      for (std::size_t m = 0; m < histogram_bins; ++m)
        runs.histogram[m] = static_cast<double>(reached[m] - (m + 1 < histogram_bins ? reached[m + 1] : 0));
    }
  };

  HWY_INLINE void advance(Word ended, Word grown, Sums& sums) {
    const Word stays = ~(ended | grown);
    const Word goes_on = grown & ~ended;
    Word arriving = grown & (ended | ~is_open_);
    is_open_ = grown | (is_open_ & stays);
#pragma GCC unroll 16
    for (std::size_t m = 0; m < histogram_bins; ++m) {
      sums.reached[m] += hwy::PopCount(arriving);
      const Word leaving = at_[m] & goes_on;
      at_[m] = arriving | (at_[m] & stays);
      arriving = leaving;
    }
  }

 private:
  std::array<Word, histogram_bins> at_{};
  Word is_open_ = 0;
};

template <class Lengths>
class RunCounter {
 public:
  RunCounter(std::size_t k, Ties ties) : k_(k), ties_(ties), columns_(divide_up(k, 64)) {}

  void add(const SignStretch& stretch) {
    const std::size_t begin = stretch.begin(k_);
    const std::size_t end = stretch.end(k_);
    if (begin >= end) return;
    const Signs& signs = stretch.finder.find(k_, end);
    // Copies, which the compiler knows that no store changes.
    const std::size_t k = k_;
    auto sums = sums_;
    std::uint64_t lengths = 0;
    std::uint64_t runs = 0;
    for (std::size_t column = 0; column < k; column += 64) {
      auto [last, open] = columns_[column / 64];
      for (std::size_t n = begin + column; n < end; n += k) {
        const SignWord word(signs, stretch.present, n, std::min(k - column, end - n), k, ties_);
        const Word turns = last.turns(word);
        lengths += hwy::PopCount(word.counted);
        runs += hwy::PopCount(turns | (word.counted & ~last.exists));
        open.advance(turns | ~word.measured, word.counted, sums);
        last.follow(word);
      }
      columns_[column / 64] = {last, open};
    }
    sums_ = sums;
    total_.lengths += static_cast<double>(lengths);
    total_.count += static_cast<double>(runs);
  }

  [[nodiscard]] Runs total() const {
    Runs runs = total_;
    sums_.fill(runs);
    return runs;
  }

 private:
  std::size_t k_;
  Ties ties_;
  std::vector<std::pair<LastSigns, Lengths>> columns_;
  typename Lengths::Sums sums_;
  Runs total_;
};

}  // namespace

std::vector<Runs> count_runs(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator) {
  return indicator == Indicator::frequency ? count_over_lags<RunCounter<ShortLengths>>(x, k_max, ties)
                                           : count_over_lags<RunCounter<BinaryLengths>>(x, k_max, ties);
}

}  // namespace monorun::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(count_runs);

std::vector<Runs> runs_by_lag(std::span<const double> x, std::size_t k_max, Ties ties, Indicator indicator) {
  return HWY_DYNAMIC_DISPATCH(count_runs)(x, k_max, ties, indicator);
}

}  // namespace monorun
#endif
