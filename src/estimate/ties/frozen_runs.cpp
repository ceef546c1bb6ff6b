#include "estimate/ties/frozen_runs.hpp"

#include <array>
#include <functional>
#include <limits>

#include "estimate/ties/difference.hpp"
#include "estimate/ties/short_pauses.hpp"
#include "estimate/ties/surprise.hpp"

namespace monorun {
namespace {

// Shorter runs are too many to be kept in mind without any evidence.
constexpr std::size_t long_run = 8;

// The least surprise down to which rounding explains at most that share of the runs, which could have started
// at so many places (Benjamini and Hochberg 1995). A lone run needs the surprise `alone`.
double least_surprise(std::vector<double> surprises, double places, double false_share, double alone) {
  constexpr double first_few = 4;
  std::ranges::sort(surprises, std::greater{});
  double least = alone;
  for (std::size_t i = 0; i < surprises.size(); ++i) {
    const auto count = static_cast<double>(i + 1);
    const double allowed = false_share * (count - std::sqrt(first_few * count));
    if (allowed > 0 && surprises[i] >= std::log(places / allowed))
      least = std::min(least, std::log(places / allowed));
  }
  return least;
}

// A run next to another has no motion on that side to stand out from. Where most runs of some length are
// sure, all of that length are.
std::size_t sure_length(std::span<const TieRun> candidates, double least_surprise) {
  constexpr std::size_t never = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> lengths;
  for (const TieRun& run : candidates) {
    if (run.surprise >= least_surprise) lengths.push_back(run.ties);
  }
  if (lengths.size() < 4) return never;
  std::ranges::sort(lengths);
  const std::size_t length = std::max<std::size_t>(long_run, lengths[lengths.size() / 4]);
  const auto sure = lengths.end() - std::ranges::lower_bound(lengths, length);
  const auto all = std::ranges::count_if(candidates, [&](const TieRun& run) { return run.ties >= length; });
  return 2 * sure > all ? length : never;
}

// Whether the step at that end of a track is more often a tie than the one in its middle, or at its other
// end.
bool ties_gather_at(bool end, std::span<const Track> tracks, const Rules& rules) {
  std::array<Difference, 2> excess;
  for (const Track& track : tracks) {
    const std::span x = without_outer_gaps(track.values);
    if (x.size() < 3) continue;
    const auto tie_at = [&](std::size_t n) { return x[n] == x[n + 1] ? 1.0 : 0.0; };
    const double own = tie_at(end ? x.size() - 2 : 0) - rules.padding_excess;
    excess[0].add(own - tie_at(x.size() / 2 - 1));
    excess[1].add(own - tie_at(end ? 0 : x.size() - 2));
  }
  return std::max(excess[0].z(), excess[1].z()) > rules.frozen_z;
}

class RunSearch {
 public:
  RunSearch(std::span<const Track> tracks, const Rules& rules) : tracks_(tracks), rules_(rules) {
    found_.counts = count_ties(tracks, rules);
    const TieCounts& counts = found_.counts;
    // Rounding makes fewer ties than coincidences here. Ten ties with none come once in 10^4 times.
    found_.has_fine_grid =
        counts.coincidence_rate() < rules.fine_grid && counts.ties > 2 * counts.coincidences + 10;
    found_.has_rounding_ties = !found_.has_fine_grid || counts.coincidence_rate() > rules.fine_grid / 10;
    for (const Track& track : tracks) places_ += static_cast<double>(track.values.size());
  }

  FrozenRuns run() {
    if (found_.counts.ties == 0 || !(found_.counts.extremes.range() > 0)) return {};
    std::array<std::vector<TieRun>, 2> candidates;  // at the ends of tracks, and inside
    for_each([&](const TieRun& found) {
      if (found.ties == 0 || is_too_short(found)) return;
      TieRun run = found;  // only now, as a copy for each value would take most of the search's time
      run.surprise = weigh(run);
      if (run.surprise > 1 || run.ties >= long_run) candidates.at(run.is_inner() ? 1 : 0).push_back(run);
    });
    const double hidden_at_ends = select(candidates[0], 2 * static_cast<double>(tracks_.size()),
                                         found_.counts.ties - found_.counts.inner_ties);
    found_.hidden = select(candidates[1], places_, found_.counts.inner_ties);
    const std::array is_padded{has_padding(false), has_padding(true)};
    if (!is_padded[0] && !is_padded[1]) found_.hidden += hidden_at_ends;
    find_fill_values();
    add_the_rest(is_padded);
    found_.hidden = found_.has_fine_grid
                        ? ties_left_over()
                        : std::max(found_.hidden, ties_of_short_pauses(tracks_, found_.runs, rules_));
    return std::move(found_);
  }

 private:
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i < tracks_.size(); ++i) for_each_run(tracks_[i].values, i, visit);
  }

  [[nodiscard]] double value_of(const TieRun& run) const { return tracks_[run.track].values[run.first]; }

  // Rounding alone starts such a run at one place in 25 or more. This spares its data most of the work.
  [[nodiscard]] bool is_too_short(const TieRun& run) const {
    return !found_.has_fine_grid && static_cast<double>(run.ties) < 9 * found_.counts.coincidence_rate() - 1;
  }

  [[nodiscard]] double weigh(const TieRun& run) const {
    const std::span x = tracks_[run.track].values;
    const bool is_fine =
        found_.has_fine_grid && (found_.counts.is_common(value_of(run)) || !lies_on_a_coarse_grid(run, x));
    const double by_grid = -static_cast<double>(run.ties) * std::log(found_.counts.coincidence_rate());
    return is_fine ? by_grid : surprise_of(run, x);
  }

  // Takes the runs that are sure, and returns how many of all `ties` may have been missed. Runs that are only
  // likely, or would have been missed at half their length, stand for as many shorter ones. The greater their
  // share, the more of the other ties may be such.
  double select(std::span<const TieRun> candidates, double places, double ties) {
    std::vector<double> surprises;
    for (const TieRun& run : candidates) surprises.push_back(run.surprise);
    const double alone = std::log(places_ / rules_.frozen_chance);
    const double sure = least_surprise(surprises, places, rules_.false_frozen_share, alone);
    const double likely = least_surprise(std::move(surprises), places, 0.5, alone);
    const std::size_t length =
        found_.has_fine_grid ? std::numeric_limits<std::size_t>::max() : sure_length(candidates, sure);
    double runs = 0;
    double short_runs = 0;
    double short_ties = 0;
    for (const TieRun& run : candidates) {
      const bool is_sure = run.surprise >= sure || run.ties >= length;
      if (!is_sure && run.surprise < likely) continue;
      const bool is_short = run.surprise < 2 * sure && run.ties / 2 < length;
      ++runs;
      short_runs += is_short ? 1 : 0;
      short_ties += is_short ? static_cast<double>(run.ties) : 0;
      if (!is_sure) continue;
      found_.runs.push_back(run);
      ties -= static_cast<double>(run.ties);
    }
    // One or two short runs say little of the others.
    return std::max(short_ties, square(short_runs / (runs + 10)) * ties);
  }

  // Short pads can't be told one by one, but the tracks together show that there are pads.
  [[nodiscard]] bool has_padding(bool at_end) const {
    const auto sure =
        std::ranges::count(found_.runs, true, at_end ? &TieRun::ends_track : &TieRun::starts_track);
    if (static_cast<double>(sure) > 2 + rules_.false_frozen_share * static_cast<double>(tracks_.size()))
      return true;
    // Where hardly a move spans two cells, a common start within one shows for long.
    return found_.counts.coincidence_rate() < 0.98 && ties_gather_at(at_end, tracks_, rules_);
  }

  void find_fill_values() {
    std::vector<double> values;
    for (const TieRun& run : found_.runs) values.push_back(value_of(run));
    found_.fill_values = common_among(std::move(values), rules_);
    // There each single such value will be set aside, so two runs that happen to share one are not enough.
    if (found_.has_fine_grid)
      std::erase_if(found_.fill_values, [&](double value) { return !found_.counts.is_common(value); });
  }

  // On a coarse grid the motion may pass through a fill value too.
  [[nodiscard]] bool is_filled(const TieRun& run) const {
    if (std::ranges::count(found_.fill_values, value_of(run)) == 0) return false;
    return found_.has_fine_grid || !run.is_inner() ||
           leaps(run, tracks_[run.track].values, false, found_.counts.mean_move, rules_);
  }

  // Adds the fill values and the padded ends that were too short to stand out, and puts all in order. Where
  // rounding adds ties to the pads, each track must lose its last move, or those left would be too large.
  void add_the_rest(std::array<bool, 2> is_padded) {
    std::vector<TieRun>& runs = found_.runs;
    if (!found_.fill_values.empty() || is_padded[0] || is_padded[1]) {
      for_each([&](const TieRun& run) {
        const bool is_pad = (run.starts_track && is_padded[0]) || (run.ends_track && is_padded[1]);
        if (is_filled(run) || (is_pad && (run.ties > 0 || found_.has_rounding_ties))) runs.push_back(run);
      });
    }
    const auto place = [](const TieRun& run) { return std::pair(run.track, run.first); };
    std::ranges::stable_sort(runs, {}, place);
    const auto are_one = [&](const TieRun& a, const TieRun& b) { return place(a) == place(b); };
    runs.erase(std::unique(runs.begin(), runs.end(), are_one), runs.end());
  }

  // Beyond those that a fine grid makes, and those where it is coarse.
  [[nodiscard]] double ties_left_over() const {
    if (found_.runs.empty()) return 0;
    double left = -found_.counts.coincidences;
    auto taken = found_.runs.begin();
    for_each([&](const TieRun& run) {
      if (taken != found_.runs.end() && taken->track == run.track && taken->first == run.first) {
        ++taken;
      } else if (run.ties > 0 && !lies_on_a_coarse_grid(run, tracks_[run.track].values)) {
        left += static_cast<double>(run.ties);
      }
    });
    return std::max(0.0, left);
  }

  std::span<const Track> tracks_;
  const Rules& rules_;
  double places_ = 0;
  FrozenRuns found_;
};

}  // namespace

FrozenRuns find_frozen_runs(std::span<const Track> tracks, const Rules& rules) {
  return RunSearch(tracks, rules).run();
}

}  // namespace monorun
