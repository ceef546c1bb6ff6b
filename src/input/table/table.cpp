#include "input/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"

namespace monorun {

void Lines::note(std::size_t row, std::size_t line) {
  if (!starts_.empty() && starts_.back().first == row) starts_.pop_back();
  if (starts_.empty() || line - starts_.back().second != row - starts_.back().first)
    starts_.emplace_back(row, line);
}

std::string Lines::place_of(std::size_t row) const {
  const auto next = std::ranges::upper_bound(starts_, row, {}, &std::pair<std::size_t, std::size_t>::first);
  if (next == starts_.begin()) return fmt::format("data row {}", row + 1);
  return fmt::format("line {}", next[-1].second + row - next[-1].first);
}

void check_row_count(const std::string& name, double rows) {
  if (rows > most_rows)
    throw InputError(
        fmt::format("{} has over {} rows, which is the limit. Use a part of it.", name, most_rows));
}

void StampOrigin::append(long double stamp, Rows& rows) {
  if (!std::isfinite(stamp)) return rows.times.push_back(missing);
  if (!first_) {
    first_ = stamp;
    if (seconds_ == 0 && is_nanosecond_stamp(stamp)) seconds_ = 1e-9L;
    rows.times_in_seconds = seconds_ > 0;
    if (seconds_ == 0) seconds_ = 1;
    rows.first_stamp = static_cast<double>(stamp * seconds_);
  }
  rows.times.push_back(static_cast<double>((stamp - *first_) * seconds_));
}

}  // namespace monorun
