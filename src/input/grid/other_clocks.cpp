#include "input/grid/other_clocks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"
#include "input/columns/choose.hpp"
#include "input/columns/clocks.hpp"
#include "input/columns/first_values.hpp"
#include "input/grid/grouping.hpp"
#include "input/grid/stamps.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

// Calls visit(row before, row, step of the clock, step of the other) for each row that follows another of its
// track.
template <class Visit>
void for_each_step(const Rows& rows, const OtherClock& other, Visit visit) {
  constexpr std::size_t no_row = ~std::size_t{0};
  std::vector<std::pair<std::size_t, std::size_t>> latest(rows.labels.names.size() + 1, {no_row, 0});
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::uint32_t label = other.is_by_label ? rows.labels.of_row[row] : 0;
    if (label == Labels::none) continue;
    auto& [before, passed] = latest[label];
    ++passed;
    if (std::isnan(other.times[row]) || (!rows.times.empty() && std::isnan(rows.times[row]))) continue;
    if (before != no_row) {
      visit(before, row,
            rows.times.empty() ? static_cast<double>(passed) : rows.times[row] - rows.times[before],
            other.times[row] - other.times[before]);
    }
    latest[label] = {row, 0};
  }
}

// How a clock runs within the tracks.
class Pace {
 public:
  void add(double step, bool is_sampled) {
    ++(step > 0 ? rises_ : (step < 0 ? falls_ : ties_));
    if (step != 0 && (is_sampled || sizes_.empty())) sizes_.push_back(std::abs(step));
  }

  [[nodiscard]] bool moves() const { return rises_ + falls_ > 0; }
  [[nodiscard]] bool is_ordered() const { return 3 * std::max(rises_, falls_) >= 2 * (rises_ + falls_); }
  // Printed with too few digits to tell all rows apart.
  [[nodiscard]] bool is_coarse() const { return 9 * ties_ > rises_ + falls_; }

  // The median step, with the sign of most. It must move.
  double usual_step() {
    const auto middle = sizes_.begin() + (std::ssize(sizes_) - 1) / 2;
    std::ranges::nth_element(sizes_, middle);
    return rises_ >= falls_ ? *middle : -*middle;
  }

 private:
  std::size_t rises_ = 0, falls_ = 0, ties_ = 0;
  std::vector<double> sizes_;
};

struct Comparison {
  Pace own, other;
  double own_step = 0, other_step = 0;  // the medians
  double rate = 0;                      // of the other, over the steps at which the clock shows no gap
  std::size_t misfits = 0, first_misfit = 0;
  bool may_move_A = false;
};

// The hour of the day goes back too, but the values run on.
bool values_leap_at_returns(const Rows& rows, const OtherClock& other, double usual_step) {
  Steps onward;
  Steps back;
  for_each_step(rows, other, [&](std::size_t before, std::size_t row, double, double step) {
    (step / usual_step < 0 ? back : onward).add(rows, before, row);
  });
  // Four errors of a mean square.
  return back.mean() > onward.mean() * (1 + 4 * std::sqrt(2 / back.count()));
}

// A count beside uneven times, or a date beside a time of day, shows fewer gaps and is not wrong. So only a
// fine time is held to the clock's gaps, and any other just must show none of its own.
void count_misfits(const Rows& rows, const OtherClock& other, bool is_time, Comparison& c) {
  const bool is_strict = is_time && !c.other.is_coarse();
  double steps = 0;
  double duration = 0;
  double disputed = 0;
  const bool starts_tracks = rows.times.empty() && values_leap_at_returns(rows, other, c.other_step);
  for_each_step(rows, other, [&](std::size_t, std::size_t row, double own_step, double other_step) {
    const double own = own_step / c.own_step;
    const bool goes_back = rows.times.empty() && other_step / c.other_step < 0;
    if (own < 0 || (goes_back && !starts_tracks)) return;
    ++steps;
    duration += std::min(own, 1.5);
    const double excess = other_step / c.rate / c.own_step - own;
    const bool other_has_gap = other_step / c.other_step > 1.5;
    const bool fits = is_strict
                          ? std::abs(excess) <= std::max(0.5, 0.1 * own) || (own <= 1.5 && !other_has_gap)
                          : own > 1.5 || !other_has_gap || excess <= 0.5;
    if (fits && !goes_back) return;
    if (c.misfits++ == 0) c.first_misfit = row;
    disputed += std::abs(excess);
  });
  // A^2 moves by the disputed share of the time, and its own relative error is sqrt(2 / steps) at least.
  c.may_move_A = disputed / duration > 0.5 / std::sqrt(steps);
}

Comparison compare_clocks(const Rows& rows, const OtherClock& other, bool is_time) {
  Comparison c;
  const std::size_t stride = rows.size() / 10000 + 1;
  for_each_step(rows, other, [&](std::size_t, std::size_t row, double own_step, double other_step) {
    const bool is_sampled = mix_bits(row) % stride == 0;
    c.own.add(own_step, is_sampled);
    c.other.add(other_step, is_sampled);
  });
  if (!c.own.moves() || !c.other.moves()) return c;
  c.own_step = c.own.usual_step();
  c.other_step = c.other.usual_step();
  double own_sum = 0;
  double other_sum = 0;
  for_each_step(rows, other, [&](std::size_t, std::size_t, double own_step, double other_step) {
    if (own_step / c.own_step < 0 || own_step / c.own_step > 1.5) return;
    if (c.other.is_ordered() && other_step / c.other_step < 0) return;  // it starts again
    own_sum += own_step;
    other_sum += other_step;
  });
  c.rate = other_sum / own_sum;
  if (c.rate == 0 || !std::isfinite(c.rate)) return c;
  c.other_step = std::copysign(c.other_step, c.rate * c.own_step);
  count_misfits(rows, other, is_time, c);
  return c;
}

class OtherClockCheck {
 public:
  OtherClockCheck(Table& table, const Rows& rows, const Roles& roles, OtherClock other)
      : table_(table),
        rows_(rows),
        roles_(roles),
        other_(std::move(other)),
        column_(table.columns[other_.column]),
        name_(describe_column(table, other_.column)),
        use_it_(Message::option("time-column", word_for_column(table, other_.column))) {
    if (roles.clock) used_ = roles.time.value_or(roles.clock->column);
  }

  void run(const Request& request) {
    if (is_other_duration(table_, other_.column)) return report_unused();
    if (other_.times.empty() || (used_ && (!rows_.time_fault.empty() || rows_.times.empty())))
      return report_unread();
    if (is_named_date(column_) && !other_.is_in_seconds) take_numbered_dates();
    const bool is_index = is_row_index(table_, other_.column) && !is_named_clock(table_, other_.column);
    const bool counts = is_index || counts_frames(table_, other_.column);
    const Comparison c = compare_clocks(rows_, other_, !counts);
    if (!c.other.moves()) return;
    // The row numbers of tracks that take turns leap whether or not a row is lost.
    if (is_index && other_.is_by_label && std::abs(c.other_step) > 1 && c.other.is_ordered()) return;
    if (c.own.is_ordered() && !c.other.is_ordered()) return is_index ? report_order() : report_unused();
    if (c.misfits > 0) return report_misfits(c);
    if (counts) return;
    const bool is_beside_count = used_ && roles_.clock_counts && !roles_.time;
    if (is_beside_count && request.dt) return check_spacing(std::abs(c.rate * c.own_step), request);
    if (is_beside_count || !used_ || c.other.is_coarse() || !have_other_rates(c.rate)) report_unused();
  }

 private:
  [[nodiscard]] std::string used_name() const { return describe_column(table_, used_.value_or(0)); }
  [[nodiscard]] Message keep_used() const {
    return Message::option("time-column", used_ ? word_for_column(table_, *used_) : "none");
  }

  void take_numbered_dates() {
    Rows dates;
    const double first = other_.times[0];
    dates.first_stamp = other_.first_stamp + first;
    if (std::isnan(first)) return;
    dates.times = std::move(other_.times);
    for (double& time : dates.times) time -= first;
    Findings about_unused_dates;
    take_as_dates(dates, about_unused_dates);
    other_.times = std::move(dates.times);
    other_.is_in_seconds = dates.times_in_seconds;
  }

  void report_unused() {
    if (used_) {
      warn(table_.findings, "time_column_unused", "The time is that of column {}. Column {} is not used.",
           used_name(), name_);
    } else {
      warn(table_.findings, "time_column_unused",
           "The rows are taken as evenly spaced. Column {} is not used.", name_);
    }
  }

  void report_unread() {
    const bool is_settled = roles_.clock && roles_.clock->basis == RoleBasis::asked;
    const bool is_rival =
        !used_ || (is_named_clock(table_, other_.column) && column_.kind != ColumnKind::text &&
                   (column_.is_time || !table_.columns[*used_].is_time));
    if (column_.kind == ColumnKind::empty ||
        (column_.kind == ColumnKind::text && distinct_first_values(column_) == 1))
      return;
    // A day, a time of day or the time of another zone tells no more than a whole stamp.
    const std::string letters = letters_of(column_.name);
    const bool is_part = used_ && table_.columns[*used_].kind == ColumnKind::date_and_clock &&
                         (column_.kind == ColumnKind::date || column_.kind == ColumnKind::clock ||
                          letters.ends_with("local") || letters.ends_with("utc"));
    if (is_settled || !is_rival || is_part) return report_unused();
    if (used_) {
      doubt(
          table_.findings, "times_not_compared",
          "The time is that of column {}, and column {} could not be checked against it. Name the right one, "
          "as with {}.",
          used_name(), name_, keep_used());
    } else {
      doubt(
          table_.findings, "time_not_used",
          "The rows are taken as evenly spaced, so A is wrong if any are lost. The time in column {} is not "
          "used. Write it as numbers or as 2024-01-31 12:00:00, and name it with <time-column>; or add {}.",
          name_, keep_used());
    }
  }

  void report_order() {
    doubt(
        table_.findings, "time_not_used",
        "Column {} is out of order, and the rows are taken as they stand. If it gives their true order, sort "
        "them by it. Otherwise add {}.",
        name_, keep_used());
  }

  void report_misfits(const Comparison& c) {
    const Message text = Message(
        "Column {} differs from {} in {} step(s), first at {}, and is not used. If it is the right time, add "
        "{}; otherwise add {}.",
        name_, used_ ? "column " + used_name() : "even spacing", c.misfits,
        rows_.lines.place_of(c.first_misfit), use_it_, keep_used());
    // Dates of another name, such as an option's expiry, are no rivals of a time.
    const bool is_rival =
        !holds_dates(column_) || is_named_clock(table_, other_.column) || roles_.clock_counts;
    if (c.may_move_A && is_rival) {
      doubt(table_.findings, "times_disagree", "{}", text);
    } else {
      warn(table_.findings, "times_disagree", "{}", text);
    }
  }

  // A spacing without a unit may be in ms where the column is in s, and a step of 1 only counts the frames.
  void check_spacing(double step, const Request& request) {
    const auto own_unit = seconds_of(column_);
    const auto given_unit = seconds_in(request.dt_unit);
    double misfit = std::log(step / request.dt.value_or(step));
    misfit = own_unit && given_unit ? misfit + std::log(static_cast<double>(*own_unit / *given_unit))
                                    : std::remainder(misfit, std::log(1000));
    if (std::abs(step - 1) < 0.01 || std::abs(misfit) < 0.01) return;
    const Message text("The spacing is that of <dt>. Column {}, in which a step takes {:.6g}{}, is not used.",
                       name_, step, own_unit ? " " + column_.unit : "");
    const bool may_count = !own_unit && std::abs(step - std::round(step)) < 1e-6;
    if (may_count || (roles_.clock && roles_.clock->basis == RoleBasis::asked))
      return warn(table_.findings, "time_column_unused", "{}", text);
    doubt(table_.findings, "dt_contradicted",
          "{} Drop <dt> to use those times. If <dt> is right, add {} to confirm it.", text, keep_used());
  }

  // Reports two clocks that state their units, and run at different rates.
  bool have_other_rates(double rate) {
    const auto own = rows_.times_in_seconds ? 1.0 : seconds_of(table_.columns[used_.value_or(0)]);
    const auto other = other_.is_in_seconds ? 1.0 : seconds_of(column_);
    if (!own || !other || std::abs(std::abs(rate) * *other / *own - 1) < 0.01) return false;
    doubt(table_.findings, "times_disagree",
          "Column {} runs {:.4g} times as fast as column {}, and is not used. If it is the right time, add "
          "{}; otherwise add {}.",
          name_, std::abs(rate) * *other / *own, used_name(), use_it_, keep_used());
    return true;
  }

  Table& table_;
  const Rows& rows_;
  const Roles& roles_;
  OtherClock other_;
  const Column& column_;
  std::string name_;
  Message use_it_;
  std::optional<std::size_t> used_;  // the column that the rows' times come from
};

}  // namespace

void check_other_clock(Table& table, const Rows& rows, const Roles& roles, const Request& request,
                       OtherClock other) {
  OtherClockCheck(table, rows, roles, std::move(other)).run(request);
}

}  // namespace monorun
