#pragma once

#include <span>
#include <vector>

namespace monorun {

// The places of the values on either side.
struct BridgedGap {
  std::size_t before, after;

  [[nodiscard]] std::size_t length() const { return after - before - 1; }
};

using Gaps = std::span<const BridgedGap>;

// From the first value that is not NaN to the last.
std::span<const double> without_outer_gaps(std::span<const double> x);

// x starts and ends with a value.
std::vector<BridgedGap> gaps_of(std::span<const double> x);
// The same in `room`, unless they are `known`.
Gaps gaps_of(std::span<const double> x, Gaps known, std::vector<BridgedGap>& room);
// Goes on with such a list of the gaps before `first`, up to those that start before `end`.
void append_gaps(std::span<const double> x, std::size_t first, std::size_t end,
                 std::vector<BridgedGap>& gaps);

std::size_t places_in(Gaps gaps);

// A view of a series with a straight line across each gap. Its values are made a part at a time, as a whole
// copy would double the memory and leave the cache.
class Bridged {
 public:
  // x has no gaps but these.
  explicit Bridged(std::span<const double> x, Gaps gaps = {}) : whole_(x), gaps_(gaps), size_(x.size()) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Gaps gaps() const { return gaps_; }  // of the whole series
  [[nodiscard]] std::span<const double> with_gaps() const { return whole_.subspan(first_, size_); }
  [[nodiscard]] Bridged part(std::size_t first, std::size_t count) const;

  // `out` has room for size() values.
  void copy_to(double* out) const;
  // They lie in `scratch`, unless there are no gaps.
  [[nodiscard]] std::span<const double> values(std::vector<double>& scratch) const;

 private:
  std::span<const double> whole_;
  Gaps gaps_;
  std::size_t first_ = 0, size_;
};

}  // namespace monorun
