#include "input/grid/turn_backs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/wording.hpp"

namespace monorun {

bool TimeFollower::are_alike(std::size_t a, std::size_t b) const {
  return std::ranges::all_of(rows_.values, [&](const SeriesValues& x) {
    return x[a] == x[b] || (std::isnan(x[a]) && std::isnan(x[b]));
  });
}

TimeFollower::Pattern TimeFollower::pattern_of(std::span<const std::size_t> rows) const {
  Pattern pattern;
  std::vector<double> steps;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double step = time(rows[i]) - time(rows[i - 1]);
    if (step > 0 && steps.size() < first_rows) steps.push_back(step);
    pattern.falls += step < 0 ? 1 : 0;
    pattern.repeats += step == 0 ? 1 : 0;
    (step == 0 ? pattern.copies : pattern.ties) += are_alike(rows[i - 1], rows[i]) ? 1 : 0;
  }
  std::ranges::sort(steps);
  pattern.usual_time = steps.empty() ? 0 : steps[steps.size() / 2];
  // The second pass leaves out the leaps from one track to the next.
  for (int pass = 0; pass < 2 && pattern.falls > 0; ++pass) {
    const double limit = 30 * std::exchange(pattern.usual, {}).mean();
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const double step = time(rows[i]) - time(rows[i - 1]);
      Steps own;
      own.add(rows_, rows[i - 1], rows[i]);
      if (step > 0 && step < 1.5 * pattern.usual_time && !(own.mean() > limit))
        pattern.usual.add(rows_, rows[i - 1], rows[i]);
    }
  }
  return pattern;
}

bool TimeFollower::leaps(std::size_t from, std::size_t to, const Pattern& pattern) const {
  Steps step;
  // Among many steps some are large, so it takes ten usual ones at least.
  step.add(rows_, from, to, std::max(6.0, (time(to) - time(from)) / pattern.usual_time));
  return step.leap_beside(pattern.usual);
}

// Many equal stamps with different values are coarse printing, and stay.
void TimeFollower::drop_repeats(std::vector<std::size_t>& rows, const Pattern& pattern, bool are_stacked) {
  if (pattern.repeats == 0) return;
  const std::size_t others = pattern.repeats - pattern.copies;
  const bool drops_copies = counts_ || 100 * pattern.repeats <= rows.size() ||
                            (10 * others <= pattern.repeats && 2 * pattern.ties < rows.size());
  const bool drops_others = choice_ == TurnBack::restart || (counts_ ? 10 : 1000) * others <= rows.size();
  std::size_t kept = 0;
  for (const std::size_t row : rows) {
    const bool is_repeat = kept > 0 && time(row) == time(rows[kept - 1]) &&
                           !(are_stacked && leaps(rows[kept - 1], row, pattern));
    if (is_repeat && (drops_others || std::ranges::binary_search(rows_.headers, row) ||
                      (drops_copies && are_alike(row, rows[kept - 1])))) {
      repeated_.add(row);
      --kept;
    } else if (is_repeat && counts_) {
      throw InputError(
          Message("{} has the frame of the row above it, with other values, and so have many. The file looks "
                  "like several tracks: name the column of their ids with <track-column>.",
                  rows_.lines.place_of(row)));
    }
    rows[kept++] = row;
  }
  rows.resize(kept);
  if (!are_stacked) check_no_interleaving(rows);
}

// One series moves further from stamp to stamp than from row to row.
void TimeFollower::check_no_interleaving(std::span<const std::size_t> rows) const {
  Steps within;
  Steps between;
  std::size_t example = 0;
  for (std::size_t i = 1, first = 0; i < rows.size(); ++i) {
    if (time(rows[i]) != time(rows[i - 1])) {
      between.add(rows_, rows[std::exchange(first, i)], rows[i]);
    } else {
      within.add(rows_, rows[i - 1], rows[i]);
      if (example == 0) example = rows[i];
    }
  }
  if (!within.leap_beside(between) && !(within.count() > 100 && within.mean() > 2 * between.mean())) return;
  throw InputError(
      Message("from {} on, rows with the same time have very different values. The file looks like several "
              "tracks: name the column of their ids with <track-column>.",
              rows_.lines.place_of(example)));
}

// Tracks and restarts go over the same times again, which rows that are merely out of order don't.
void TimeFollower::check_no_shuffle(std::span<const std::size_t> rows, const Pattern& pattern) const {
  if (pattern.falls == 0 || choice_ != TurnBack::automatic) return;
  std::vector<double> sorted;
  for (const std::size_t row : rows) sorted.push_back(time(row));
  std::ranges::sort(sorted);
  const auto are_equal = [&](double a, double b) { return b - a < pattern.usual_time * 1e-3; };
  std::size_t even = 0;
  for (std::size_t i = 1; i < rows.size(); ++i)
    even += std::abs((time(rows[i]) - time(rows[i - 1])) / pattern.usual_time - 1) < 0.2 ? 1 : 0;
  const bool is_random = 4 * pattern.falls > rows.size() && 2 * even < rows.size() - 1 - pattern.falls;
  if (!is_random && std::ranges::adjacent_find(sorted, are_equal) != sorted.end()) return;
  const std::size_t turn =
      std::ranges::adjacent_find(rows, [&](std::size_t a, std::size_t b) { return time(b) < time(a); })[1];
  throw InputError(
      Message("the time turns back at data row {}{}, and the rows are out of order. Sort them; or if they "
              "are of several tracks, name the column of their ids with <track-column>.",
              turn + 1, rows_.lines.aside_of(turn)));
}

// After a restart the values go on from the checkpoint. Where they don't, time after time, they are tracks.
bool TimeFollower::are_stacked_tracks(std::span<const std::size_t> rows, const Pattern& pattern) const {
  if (choice_ != TurnBack::automatic || pattern.falls < 3) return choice_ == TurnBack::track;
  std::size_t partial = 0;
  std::size_t leaping = 0;
  for (std::size_t i = 1, first = 0; i < rows.size(); ++i) {
    if (time(rows[i]) >= time(rows[i - 1])) continue;
    const std::span before = rows.subspan(first, i - first);
    const auto checkpoint =
        std::ranges::lower_bound(before, time(rows[i]), {}, [&](std::size_t row) { return time(row); });
    first = i;
    if (checkpoint == before.begin()) continue;
    ++partial;
    leaping += leaps(checkpoint[-1], rows[i], pattern) ? 1 : 0;
  }
  return 2 * leaping > partial;
}

void TimeFollower::add(std::vector<std::size_t> rows, const std::string& name, Grouping& to) {
  if (rows.empty()) return;
  Pattern pattern = pattern_of(rows);
  if (2 * pattern.falls > rows.size() - 1 - pattern.repeats) {
    is_reversed_ = true;
    std::ranges::reverse(rows);
    pattern = pattern_of(rows);
  }
  const bool are_stacked = are_stacked_tracks(rows, pattern);
  drop_repeats(rows, pattern, are_stacked);
  check_no_shuffle(rows, pattern);
  const double slack = 1e-3 * pattern.usual_time;  // a restarted run may round its times otherwise
  const bool has_marks = rows_.seams.size() >= pattern.falls && 2 * rows_.seams.size() < rows.size();
  const auto is_marked = [&](std::size_t row) {
    return has_marks && std::ranges::binary_search(rows_.seams, row);
  };
  std::size_t parts = 1;
  to.start_track(name);
  for (const std::size_t row : rows) {
    const std::size_t first = to.starts.back();
    const double step = to.rows.size() == first ? 0 : time(row) - time(to.rows.back());
    const bool is_new = step < 0 ? are_stacked || (choice_ == TurnBack::automatic &&
                                                   time(row) <= time(to.rows[first]) + slack)
                                 : are_stacked && to.rows.size() > first &&
                                       (leaps(to.rows.back(), row, pattern) || is_marked(row));
    if (is_new) {
      new_tracks_.add(row);
      to.start_track(name.empty() ? "" : fmt::format("{}.{}", name, ++parts));
    } else if (step < 0) {
      restarts_.add(row);
      for (; to.rows.size() > first && time(to.rows.back()) >= time(row) - slack; to.rows.pop_back())
        replaced_.add(row);
    }
    to.rows.push_back(row);
  }
}

void TimeFollower::report(Findings& findings) const {
  const auto place = [&](const Tally& tally) { return rows_.lines.place_of(tally.first_row); };
  if (choice_ != TurnBack::automatic && repeated_.count + restarts_.count + new_tracks_.count == 0)
    warn(findings, "option_not_used", "<turns-back> has no effect, as no time turns back.");
  if (is_reversed_) warn(findings, "rows_reversed", "The rows run from newest to oldest, and were reversed.");
  if (repeated_.count > 0)
    warn(findings, "repeated_rows",
         "{} repeated row(s) were dropped, the first at {}. Of rows with the same time, the last is used.",
         repeated_.count, place(repeated_));
  if (restarts_.count > 0) {
    const Message text(
        "The time turns back {} time(s), first at {}. That is taken as a restart: the later rows count, and "
        "{} earlier row(s) were dropped. If a new track begins there, add <turns-back=track>.",
        restarts_.count, place(restarts_), replaced_.count);
    // A run seldom loses so much.
    if (choice_ == TurnBack::automatic && 4 * replaced_.count > rows_.size()) {
      doubt(findings, "restart", "{} If it is a restart, add <turns-back=restart>.", text);
    } else {
      warn(findings, "restart", "{}", text);
    }
  }
  if (new_tracks_.count > 0) {
    warn(findings, "time_starts_again",
         "The time starts again {} time(s), first at {}. Each is taken as a new track. If a run was "
         "restarted there, and only the later rows count, add <turns-back=restart>.",
         new_tracks_.count, place(new_tracks_));
  }
}

}  // namespace monorun
