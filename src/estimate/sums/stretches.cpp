#include "estimate/sums/stretches.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/numbers.hpp"

namespace monorun {

Stretches::Stretches(std::span<const Track> tracks, const Rules& rules) {
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const Track& track = tracks[i];
    const Gaps known = track.known_gaps;
    const auto is_short = [&](const BridgedGap& gap) {
      return static_cast<double>(gap.length()) <= rules.longest_gap;
    };
    const bool has_gaps = track.extremes().has_gaps;
    if (has_gaps && (known.empty() || !track.omissions.empty() || !std::ranges::all_of(known, is_short))) {
      add_with_gaps(track, i, rules);
    } else if (!track.values.empty()) {
      stretches_.push_back({track.values, has_gaps, known});
      origins_.push_back({i, 0});
      writable_.push_back(nullptr);
    }
  }
}

void Stretches::add_with_gaps(const Track& track, std::size_t number, const Rules& rules) {
  const std::span x = track.values;
  std::vector<Omission> inside;  // of the stretch so far
  const auto finish = [&](std::size_t first, std::size_t last, bool has_gaps) {
    stretches_.push_back({x.subspan(first, last + 1 - first), has_gaps});
    origins_.push_back({number, first});
    writable_.push_back(nullptr);
    if (inside.empty()) return;
    std::vector<double>& whole = copies_.emplace_back();
    inside.push_back({last + 1, 0});
    for (const auto& [place, count] : inside) {
      whole.insert(whole.end(), x.data() + first, x.data() + place);
      whole.insert(whole.end(), static_cast<std::size_t>(count), missing);
      first = place;
    }
    stretches_.back().x = whole;
    writable_.back() = whole.data();
    inside.clear();
  };
  auto omission = track.omissions.begin();
  std::size_t first = x.size();
  std::size_t last = 0;
  bool has_gaps = false;
  for (std::size_t n = 0; n < x.size(); ++n) {
    if (std::isnan(x[n])) continue;
    double omitted = 0;
    for (; omission != track.omissions.end() && omission->place <= n; ++omission) omitted += omission->count;
    if (first > n) {
      first = n;
    } else if (static_cast<double>(n - last - 1) + omitted > rules.longest_gap) {
      finish(std::exchange(first, n), last, std::exchange(has_gaps, false));
    } else if (n > last + 1) {
      has_gaps = true;
      if (omitted > 0) inside.push_back({n, omitted});
    }
    // Nothing changes before the next gap or omission.
    const std::size_t end =
        omission == track.omissions.end() ? x.size() : std::min(x.size(), omission->place);
    n = next_gap(x.first(end), n + 1) - 1;
    last = n;
  }
  if (first < x.size()) finish(first, last, has_gaps);
}

std::span<double> Stretches::edit(std::size_t stretch) {
  std::span<const double>& x = stretches_[stretch].x;
  stretches_[stretch].known_gaps = {};
  if (writable_[stretch] == nullptr) {
    writable_[stretch] = copies_.emplace_back(x.begin(), x.end()).data();
    x = {writable_[stretch], x.size()};
  }
  return {writable_[stretch], x.size()};
}

void Stretches::set_aside(std::size_t stretch, std::span<const std::size_t> places) {
  if (places.empty()) return;
  const std::span x = edit(stretch);
  for (const std::size_t place : places) x[place] = missing;
  stretches_[stretch].has_gaps = true;
}

}  // namespace monorun
