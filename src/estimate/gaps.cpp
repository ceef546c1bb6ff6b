#include "estimate/gaps.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/kernels/extremes.hpp"

namespace monorun {

std::span<const double> without_outer_gaps(std::span<const double> x) {
  while (!x.empty() && std::isnan(x.front())) x = x.subspan(1);
  while (!x.empty() && std::isnan(x.back())) x = x.first(x.size() - 1);
  return x;
}

void append_gaps(std::span<const double> x, std::size_t first, std::size_t end,
                 std::vector<BridgedGap>& gaps) {
  std::size_t n = std::max(first, gaps.empty() ? 1 : gaps.back().after + 1);
  for (; (n = next_gap(x.first(end), n)) < end; ++n) {
    const std::size_t before = n - 1;
    while (n + 1 < x.size() && std::isnan(x[n])) ++n;
    gaps.push_back({before, n});
  }
}

std::vector<BridgedGap> gaps_of(std::span<const double> x) {
  std::vector<BridgedGap> gaps;
  append_gaps(x, 0, x.size(), gaps);
  return gaps;
}

Gaps gaps_of(std::span<const double> x, Gaps known, std::vector<BridgedGap>& room) {
  return known.empty() ? Gaps(room = gaps_of(x)) : known;
}

std::size_t places_in(Gaps gaps) {
  std::size_t places = 0;
  for (const BridgedGap& gap : gaps) places += gap.length();
  return places;
}

Bridged Bridged::part(std::size_t first, std::size_t count) const {
  Bridged part = *this;
  part.first_ += std::min(first, size_);
  part.size_ = std::min(count, size_ - std::min(first, size_));
  return part;
}

void Bridged::copy_to(double* out) const {
  std::copy_n(with_gaps().data(), size_, out);
  const std::size_t end = first_ + size_;
  auto gap = std::ranges::upper_bound(gaps_, first_, {}, &BridgedGap::after);
  for (; gap != gaps_.end() && gap->before < end; ++gap) {
    const auto [before, after] = *gap;
    for (std::size_t n = std::max(before + 1, first_); n < std::min(after, end); ++n) {
      out[n - first_] = whole_[before] + (whole_[after] - whole_[before]) * static_cast<double>(n - before) /
                                             static_cast<double>(after - before);
    }
  }
}

std::span<const double> Bridged::values(std::vector<double>& scratch) const {
  if (gaps_.empty()) return with_gaps();
  scratch.resize(size_);
  copy_to(scratch.data());
  return scratch;
}

}  // namespace monorun
