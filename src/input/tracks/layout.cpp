#include "input/tracks/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "estimate/kernels/extremes.hpp"

namespace monorun {
namespace {

bool is_there(std::span<const SeriesValues> values, std::size_t row) {
  return std::ranges::any_of(values, [&](const SeriesValues& x) { return !std::isnan(x[row]); });
}

void check_room(std::size_t places, std::size_t rows) {
  if (places > 21 * rows + 1000000 || places > most_rows)
    throw InputError(fmt::format(
        "with its gaps it spans over {} time steps, which is the limit for {} rows. Use a part of it.",
        places - 1, rows));
}

class TrackPlacer {
 public:
  TrackPlacer(std::span<const SeriesValues> values, std::size_t longest_gap, bool is_lone_series)
      : values_(values),
        longest_gap_(static_cast<std::int64_t>(longest_gap)),
        is_lone_series_(is_lone_series) {
    layout.values.resize(values.size());
    for (SeriesValues& x : layout.values) x.edit().reserve(values[0].size());
  }

  // Missing values at a track's ends are no gap, and are cut off.
  void add(std::span<const std::size_t> track, const std::int64_t* frames, const std::string& name) {
    std::size_t first = 0;
    std::size_t end = track.size();
    const auto is_idle = [&](std::size_t n) {
      return frames[n] == Frames::off_grid || !is_there(values_, track[n]);
    };
    while (first < end && is_idle(first)) ++first;
    while (first < end && is_idle(end - 1)) --end;
    if (first == end) return;
    layout.pieces.push_back({layout.names.size(), frames[first], 0});
    for (std::int64_t next = frames[first]; first < end; ++first) {
      if (frames[first] == Frames::off_grid) continue;
      if (frames[first] > next) add_gap(frames[first] - next, frames[first]);
      for (std::size_t c = 0; c < values_.size(); ++c)
        layout.values[c].edit().push_back(values_[c][track[first]]);
      ++layout.pieces.back().length;
      next = frames[first] + 1;
    }
    layout.names.push_back(name);
  }

  TrackLayout layout;

 private:
  void add_gap(std::int64_t length, std::int64_t next_frame) {
    if (length > longest_gap_ && !is_lone_series_)
      return layout.pieces.push_back({layout.names.size(), next_frame, 0});
    const auto places = static_cast<std::size_t>(std::min(length, longest_gap_));
    const std::size_t size = layout.values[0].size() + places;
    check_room(size, values_[0].size());
    for (SeriesValues& x : layout.values) x.edit().resize(size, missing);
    layout.pieces.back().length += places;
    if (length > longest_gap_) layout.omissions.push_back({size, static_cast<double>(length - longest_gap_)});
  }

  std::span<const SeriesValues> values_;
  std::int64_t longest_gap_;
  bool is_lone_series_;
};

}  // namespace

TrackLayout lay_out(std::span<const SeriesValues> values, const Grouping& grouping, const Frames& frames,
                    std::size_t longest_gap, bool is_lone_series) {
  if (grouping.tracks() > most_tracks)
    throw InputError(
        fmt::format("it has over {} tracks, which is the limit. Use a part of it.", most_tracks));
  TrackPlacer placer(values, is_lone_series ? longest_gap : std::max<std::size_t>(longest_gap, 400),
                     is_lone_series);
  for (std::size_t i = 0; i < grouping.tracks(); ++i)
    placer.add(grouping.track(i), &frames.of_row[grouping.starts[i]], grouping.names[i]);
  return std::move(placer.layout);
}

TrackLayout lay_out(std::vector<SeriesValues> values) {
  std::size_t first = 0;
  std::size_t end = values[0].size();
  while (first < end && !is_there(values, first)) ++first;
  while (first < end && !is_there(values, end - 1)) --end;
  for (SeriesValues& x : values) x.trim(first, end);
  return {{{0, static_cast<std::int64_t>(first), end - first}}, std::move(values), {}, {"1"}};
}

TrackLayout lay_out(std::vector<double> values, std::span<const Gap> gaps, std::size_t longest_gap) {
  const auto places = [&](const Gap& gap) {
    return static_cast<std::size_t>(std::min(gap.samples, static_cast<double>(longest_gap)));
  };
  std::vector<Omission> omissions;
  std::size_t added = 0;
  for (const Gap& gap : gaps) {
    added += places(gap);
    if (const double rest = gap.samples - static_cast<double>(places(gap)); rest > 0)
      omissions.push_back({gap.row + added, rest});
  }
  check_room(values.size() + added, values.size());
  auto end = std::ssize(values);
  values.reserve(values.size() + added);
  values.resize(values.size() + added);
  auto to = values.end();
  for (std::size_t i = gaps.size(); i-- > 0;) {
    const auto row = static_cast<std::ptrdiff_t>(gaps[i].row);
    to = std::move_backward(values.begin() + row, values.begin() + end, to) -
         static_cast<std::ptrdiff_t>(places(gaps[i]));
    std::fill_n(to, places(gaps[i]), missing);
    end = row;
  }
  std::vector<SeriesValues> column(1);
  column[0] = std::move(values);
  TrackLayout layout = lay_out(std::move(column));
  const auto cut = static_cast<std::size_t>(layout.pieces[0].first_frame);
  for (Omission& omission : omissions) omission.place -= std::min(omission.place, cut);
  layout.omissions = std::move(omissions);
  return layout;
}

std::vector<double> times_in_turn(std::span<const Piece> pieces, const Frames& frames) {
  std::vector<double> times;
  if (frames.is_even()) return times;
  for (const Piece& piece : pieces) {
    const std::span own = std::span(frames.times).subspan(piece.first_frame, piece.length);
    times.insert(times.end(), own.begin(), own.end());
  }
  return times;
}

Values owned(std::vector<SeriesValues> values) {
  Values all;
  for (SeriesValues& x : values) all.push_back(std::move(x.edit()));
  return all;
}

void SampleCount::check_enough(const std::string& file, std::size_t fewest) const {
  if (samples < fewest)
    throw InputError(
        fmt::format("{} has only {} usable value(s). At least 3 are needed, and thousands for an answer.",
                    file, samples));
}

SampleCount count_samples(const TrackLayout& layout) {
  SampleCount counted{layout.values[0].size(), layout.pieces.size() - layout.names.size()};
  const std::span x = layout.values[0].view();
  for (std::size_t n = next_gap(x, 0); n < x.size(); n = next_gap(x, n + 1)) {
    if (is_there(layout.values, n)) continue;
    --counted.samples;
    counted.gaps += n > 0 && is_there(layout.values, n - 1) ? 1 : 0;
  }
  return counted;
}

}  // namespace monorun
