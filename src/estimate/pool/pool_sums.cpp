#include "estimate/pool/pool_sums.hpp"

#include <algorithm>
#include <deque>
#include <memory>

#include "base/threads.hpp"

namespace monorun {
namespace {

// Their scatter gives an error to 6%. Neighbouring tracks share one, as the atoms of a molecule should.
constexpr std::size_t most_groups = 128;
// The ends of a longer stretch hardly bend a power law.
constexpr std::size_t longest_counted = 256;

// Spares a series that spreads freely the pass over its positions.
bool may_level_off(const Octaves& octaves) {
  const std::size_t lags = octaves.by_lag.size();
  if (lags < 9) return true;
  return octaves.by_lag[lags - 4].variance() < 0.6 * 32 * octaves.by_lag[lags - 9].variance();
}

}  // namespace

PoolSums::PoolSums(const Survey& survey, const Analysis& analysis, const Rules& rules)
    : curves(analysis.k_max),
      runs(analysis.indicator == Indicator::mean ? 0 : analysis.k_max),
      faults(survey.pool.coordinates),
      survey_(survey),
      ties_(analysis.ties),
      indicator_(analysis.indicator),
      rules_(rules),
      frames_(survey.pool.frames()) {
  if (!survey.is_lone_series()) prepare_for_tracks();
  if (!survey.pool.times) return;
  uneven.emplace(survey.pool, rules_, lags, parts);
  for (std::size_t c = 0; c < survey.pool.coordinates; ++c)
    steepest_trend = std::ranges::max(steepest_trend, uneven->sizes().velocity(c), {}, square);
}

void PoolSums::prepare_for_tracks() {
  const Pool& pool = survey_.pool;
  steepest_trend = std::ranges::max(survey_.trends, {}, square);
  parts = {std::vector<Spectrum>(std::min(most_groups, pool.tracks())),
           std::vector<Spectrum>(pool.coordinates), survey_.typical_length < rules_.short_track_length};
  parts.positions.resize(pool.coordinates);
  parts.lengths.resize(longest_counted + 1);
  cross_terms.emplace(pool);
  if (!parts.has_short_tracks || pool.times) return;
  first_lags.assign(pool.coordinates, std::vector<FirstLags>(pool.tracks()));
  rules_.longest_gap = 0;  // a bridged gap is no white noise, and short tracks are taken to have no other
}

// One coordinate of a batch, without its faults.
struct PoolSums::Cleaned {
  Cleaned(std::span<const Track> tracks, const Rules& rules)
      : stretches(tracks, rules),
        faults(take_out_faults(stretches, rules)),
        trend(trend_of(stretches.all())) {}

  // With the stretch, its piece and its first frame.
  template <class Visit>
  void for_each(const PoolBatch& batch, Visit visit) const {
    for (std::size_t i = 0; i < stretches.all().size(); ++i) {
      const Piece& piece = batch.pieces[stretches.origin(i).track];
      visit(stretches.all()[i], piece,
            static_cast<std::size_t>(piece.first_frame) + stretches.origin(i).place);
    }
  }

  Stretches stretches;
  Faults faults;
  Trend trend;
};

void PoolSums::add(const PoolBatch& batch) {
  Tasks tasks;
  if (!runs.empty()) tasks.emplace_back([&] { add_runs(batch); });
  if (uneven) {
    tasks.emplace_back([&] {
      for (std::size_t c = 0; c < batch.tracks.size(); ++c)
        add_faults(c, uneven->add(batch, c, cross_terms ? &*cross_terms : nullptr));
    });
  } else if (survey_.is_lone_series()) {
    tasks.emplace_back([&] { add_series(batch); });
  }
  const std::vector<std::size_t> cuts = cut_by_values(batch.pieces, values_a_task);
  std::deque<CurveTerms> terms;
  for (const std::span<const Track> coordinate : batch.tracks) {
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
      tasks.emplace_back(
          [this, tracks = coordinate.subspan(cuts[i], cuts[i + 1] - cuts[i]), &own = terms.emplace_back()] {
            for (const Track& track : tracks) own.add(track.values, curves.k_max(), ties_, track.known_gaps);
          });
    }
  }
  if (uneven || survey_.is_lone_series()) {
    in_parallel(tasks.size(), [&](std::size_t task) { tasks[task](); });
  } else {
    add_tracks(batch, std::move(tasks));
  }
  for (const CurveTerms& own : terms) curves.add(own);
}

void PoolSums::add_runs(const PoolBatch& batch) {
  for (const std::vector<Track>& coordinate : batch.tracks) {
    for (const Track& track : coordinate) {
      const std::span x = track.values;
      if (x.size() < 2) continue;
      const std::vector<Runs> own = runs_by_lag(x, std::min(runs.size(), x.size() - 1), ties_, indicator_);
      for (std::size_t i = 0; i < own.size(); ++i) runs[i] += own[i];
    }
  }
}

void PoolSums::add_faults(std::size_t coordinate, const Faults& own) {
  faults[coordinate].outliers += own.outliers;
  faults[coordinate].jumps.insert(faults[coordinate].jumps.end(), own.jumps.begin(), own.jumps.end());
}

void PoolSums::add_series(const PoolBatch& batch) {
  const Cleaned series(batch.tracks[0], rules_);
  add_faults(0, series.faults);
  steepest_trend = series.trend.slope;
  lags = measure_lags(series.stretches.all(), series.trend, rules_);
  if (!may_level_off(lags.octaves)) return;
  parts.positions.resize(1);
  for (const Stretch& stretch : series.stretches.all()) parts.positions[0].add(stretch);
}

std::size_t PoolSums::group_of(const Piece& piece) const {
  return piece.track * parts.groups.size() / survey_.pool.tracks();
}

// The sums of measure_lags, placed by frame and shared out among the parts.
void PoolSums::add_tracks(const PoolBatch& batch, Tasks others) {
  std::vector<std::unique_ptr<const Cleaned>> cleaned(batch.tracks.size());
  in_parallel(cleaned.size(),
              [&](std::size_t c) { cleaned[c] = std::make_unique<const Cleaned>(batch.tracks[c], rules_); });
  Tasks tasks{
      [&] {
        for (std::size_t c = 0; c < cleaned.size(); ++c) {
          cleaned[c]->for_each(batch, [&](const Stretch& stretch, const Piece& piece, std::size_t frame) {
            cross_terms.value().add(stretch.x, piece.track, c, frame, survey_.trends[c]);
          });
        }
      },
      [&] {
        for (std::size_t c = 0; c < cleaned.size(); ++c) {
          add_faults(c, cleaned[c]->faults);
          cleaned[c]->for_each(batch, [&](const Stretch& stretch, const Piece& piece, std::size_t frame) {
            lags.octaves.add(stretch, cleaned[c]->trend.slope, {frame, frames_});
            parts.positions[c].add(stretch);
            if (stretch.x.size() - 1 < parts.lengths.size()) ++parts.lengths[stretch.x.size() - 1];
            if (parts.has_short_tracks) first_lags[c][piece.track].add(stretch.x, survey_.trends[c]);
          });
        }
      }};
  struct GroupSpectrum {
    std::size_t coordinate, group, first, end;  // of the stretches
    Spectrum spectrum = {};
  };
  std::deque<GroupSpectrum> spectra;
  for (std::size_t c = 0; c < cleaned.size(); ++c) {
    cleaned[c]->for_each(batch,
                         [&, i = std::size_t{0}](const Stretch&, const Piece& piece, std::size_t) mutable {
                           if (i == 0 || spectra.back().group != group_of(piece))
                             spectra.push_back({c, group_of(piece), i, i});
                           spectra.back().end = ++i;
                         });
  }
  for (GroupSpectrum& own : spectra) {
    tasks.emplace_back([this, &own, &of = *cleaned[own.coordinate]] {
      for (std::size_t i = own.first; i < own.end; ++i)
        own.spectrum.add(of.stretches.all()[i], of.trend.slope, of.trend.leverages[i], rules_);
    });
  }
  tasks.insert(tasks.end(), others.begin(), others.end());
  in_parallel(tasks.size(), [&](std::size_t task) { tasks[task](); });
  for (const GroupSpectrum& own : spectra) {
    for (Spectrum* sum : {&lags.spectrum, &parts.groups[own.group], &parts.coordinates[own.coordinate]})
      *sum += own.spectrum;
  }
}

}  // namespace monorun
