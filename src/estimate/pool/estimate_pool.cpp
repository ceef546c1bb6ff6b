#include "estimate/pool/estimate_pool.hpp"

#include <algorithm>
#include <cmath>

#include "base/threads.hpp"
#include "estimate/assemble.hpp"
#include "estimate/pool/drift.hpp"
#include "estimate/pool/moving_pool.hpp"
#include "estimate/pool/pool_sums.hpp"
#include "estimate/pool/state_results.hpp"
#include "estimate/scales/judge.hpp"
#include "estimate/uneven/even_views.hpp"

namespace monorun {
namespace {

// Where long tracks are of other particles than short ones, each lag describes another population, and only
// the first two hold for all. Tracks of three points have no others.
void fall_back_on_first_lags(const PoolSums& sums, const Rules& rules, Correction& found) {
  if (sums.first_lags.empty()) return;
  std::vector<FirstLags> tracks(sums.first_lags[0].size());
  for (const std::vector<FirstLags>& coordinate : sums.first_lags) {
    for (std::size_t i = 0; i < tracks.size(); ++i) tracks[i] += coordinate[i];
  }
  const bool length_matters = length_effect_z(tracks) > rules.length_effect_z;
  const Scale scale = covariance_estimate(tracks);
  const bool is_too_short = sums.lags.octaves.by_lag[0].triples == 0;
  if (!(length_matters || is_too_short) || !(scale.A_se < rules.largest_error * scale.A)) return;
  found = {
      length_matters ? Cause::mixed_tracks : Cause::short_window, scale, scale.A_se, {scale}, found.local};
  found.noise = white_noise_of(tracks);
  for (const std::vector<FirstLags>& coordinate : sums.first_lags)
    found.coordinates.push_back(covariance_estimate(coordinate));
}

bool differ(std::span<const Scale> coordinates, const Rules& rules) {
  double weights = 0;
  double mean = 0;
  const auto weight_of = [](const Scale& scale) { return 1 / square(2 * scale.A * scale.A_se); };
  for (const Scale& scale : coordinates) {
    weights += weight_of(scale);
    mean += weight_of(scale) * square(scale.A);
  }
  double misfit = 0;
  for (const Scale& scale : coordinates)
    misfit += weight_of(scale) * square(square(scale.A) - mean / weights);
  const auto freedom = static_cast<double>(coordinates.size()) - 1;
  return freedom > 0 && normal_equivalent((misfit - freedom) / std::sqrt(2 * freedom),
                                          std::sqrt(8 / freedom)) > rules.anisotropy_z;
}

std::size_t count_values(const Track& track) {
  if (!track.known_gaps.empty() || !track.extremes().has_gaps)
    return track.values.size() - places_in(track.known_gaps);
  return std::ranges::count_if(track.values, [](double x) { return !std::isnan(x); });
}

// Two passes over the pool: the first for the sums, and the second for what needs the chosen scale.
class PoolEstimator {
 public:
  PoolEstimator(Survey survey, const Analysis& analysis, const PoolOptions& options)
      : survey_(std::move(survey)),
        analysis_(analysis),
        options_(options),
        sums_(survey_, analysis, options.rules) {}

  PoolEstimate run(double dt) {
    pass(0, 0.9, [&](const PoolBatch& batch) { sums_.add(batch); });
    if (sums_.cross_terms) sums_.cross_terms->mark_redundancy(sums_.lags.octaves, options_.rules);
    result_.drift_was_removed = options_.removes_drift;
    Estimate& e = result_.pooled;
    e.curves = sums_.curves.finish(dt);
    choose_tube(analysis_.indicator, sums_.runs, e);
    const Correction found = corrected();
    read_at_chosen_scale(found, dt);
    set_correction(found, dt, e);
    set_localisation_error(found);
    rescale(e, survey_.exponent);
    if (const std::optional<Track>& series = survey_.pool.only_series) {
      result_.coordinates = {{0, e.A_corrected, e.A_se}};
      result_.tracks = {
          {count_values(*series), e.A_naive, square(e.A_corrected) / 2, e.A_corrected * e.A_se}};
    } else {
      describe_coordinates(found);
      restore_units(dt);
    }
    return std::move(result_);
  }

  // After `run`. The curves count them anyway, which spares data without ties a pass.
  [[nodiscard]] bool may_have_ties() const {
    return sums_.curves.skipped_ties() > 0 || analysis_.ties == Ties::strict || options_.removes_drift;
  }

 private:
  template <class Add>
  void pass(double from, double to, Add add) const {
    for_each_batch(survey_.pool, [&](const PoolBatch& batch) {
      add(batch);
      if (options_.progress && !survey_.is_lone_series())
        options_.progress(from + (to - from) * batch.share_done);
    });
  }

  Correction corrected() {
    const Rules& rules = options_.rules;
    const Octaves& octaves = sums_.lags.octaves;
    Correction found;
    if (octaves.by_lag.empty()) return found;
    if (is_constant(octaves, sums_.steepest_trend)) {
      found.cause = Cause::constant;
      if (!survey_.is_lone_series()) return found;
    } else {
      if (sums_.cross_terms && !options_.removes_drift)
        result_.common_share = sums_.cross_terms->common_share(octaves, infinity, rules);
      sums_.parts.has_common_drift = result_.common_share > 0;
      found = sums_.uneven ? judge_uneven(sums_.lags, analysis_.scale, rules, sums_.parts)
                           : judge(sums_.lags, analysis_.scale, rules, sums_.parts);
      fall_back_on_first_lags(sums_, rules, found);
      result_.follows_sampling = sums_.uneven && sums_.uneven->time_means().apply(rules, found);
    }
    result_.mixed_tracks = found.cause == Cause::mixed_tracks;
    result_.anisotropic = differ(found.coordinates, rules);
    Faults all;
    for (const Faults& own : sums_.faults) {
      all.outliers += own.outliers;
      all.jumps.insert(all.jumps.end(), own.jumps.begin(), own.jumps.end());
    }
    add_faults(all, octaves.by_lag[0].count(), found);
    if (std::isnan(found.quoted.A)) return found;
    if (result_.common_share > 0 && drift_in_level(found) / 2 > found.sampling_error / found.quoted.A)
      found.cause = Cause::common_drift;
    if (survey_.pool.may_be_wrapped) found.cause = Cause::wrapped;
    return found;
  }

  // The share of the quoted A^2 that all tracks may have in common.
  [[nodiscard]] double drift_in_level(const Correction& found) const {
    if (analysis_.scale == ScaleChoice::coarsest) return result_.common_share;
    const auto up_to = [&](double multiple) {
      return sums_.cross_terms->common_share(sums_.lags.octaves, multiple * std::max(1.0, found.quoted.k_low),
                                             options_.rules);
    };
    // A level rests mostly on its first few lags.
    constexpr double slow = 0.05;
    if (!found.speeds_up) return up_to(4);
    const double at_start = up_to(1);
    if (at_start > slow) return up_to(4);
    // A slow drift's share grows as the lag, and the flank has taken that part.
    const auto odds = [](double share) { return share / (1 - share); };
    return 2 * odds(at_start) - odds(up_to(2));
  }

  void describe_coordinates(const Correction& found) {
    const auto count = static_cast<double>(survey_.kept.size());
    // The pooled error holds what the coordinates have in common: differing tracks, and hidden steps.
    double common = square(2 * found.quoted.A * found.quoted.A_se);
    for (const Scale& scale : found.coordinates) common -= square(2 * scale.A * scale.A_se / count);
    for (std::size_t c = 0; c < survey_.kept.size(); ++c) {
      CoordinateEstimate& coordinate = result_.coordinates.emplace_back();
      coordinate.place = survey_.kept[c];
      if (found.coordinates.empty()) continue;
      const Scale own = with_jumps(found.coordinates[c], sums_.faults[c].jumps, survey_.steps[c]);
      coordinate.A = own.A;
      coordinate.A_se =
          std::hypot(own.A_se, own.A * std::sqrt(std::max(0.0, common)) / (2 * square(found.quoted.A)));
      double widest = survey_.variances[c];
      for (const LocalA& local : found.local) widest = std::max(widest, square(local.A));
      const double z = std::abs(survey_.trends[c]) / std::sqrt(widest / survey_.steps[c]);
      if (z > options_.rules.finding_z && survey_.pool.tracks() > 1) coordinate.drift = survey_.trends[c];
    }
  }

  void set_localisation_error(const Correction& found) {
    const WhiteNoise& noise = found.noise;
    if (!(noise.variance > options_.rules.finding_z * noise.error)) return;
    const double size = std::sqrt(noise.variance);
    result_.localisation_error = std::ldexp(size, survey_.exponent);
    result_.localisation_error_se = std::ldexp(noise.error / (2 * size), survey_.exponent);
    if (survey_.pool.times) return;
    // An open shutter takes a sixth of a step's variance off (Berglund 2010).
    result_.localisation_error_blurred =
        std::ldexp(std::sqrt(noise.variance + square(found.scales.front().A) / 6), survey_.exponent);
  }

  // Up to the end of the last scale, and for a tenth of a track at least.
  [[nodiscard]] DisplacementSums displacement_sums(const Correction& found) const {
    const Pool& pool = survey_.pool;
    const double length =
        survey_.is_lone_series() ? static_cast<double>(pool.longest()) : survey_.typical_length;
    const double reach = std::max({20.0, length / 10, found.scales.empty() ? 0 : found.scales.back().k_high});
    const bool are_known = !pool.times && found.outliers == 0;
    return {survey_, std::min(static_cast<std::size_t>(reach), pool.longest() - 1),
            are_known ? sums_.curves.finish(1).A_hat : std::vector<double>()};
  }

  void read_at_chosen_scale(const Correction& found, double dt) {
    Estimate& e = result_.pooled;
    const double k = std::max(
        1.0, std::min(std::isnan(found.quoted.A) ? 1 : found.quoted.k_low, survey_.typical_length / 8));
    std::optional<EachTrack> each;
    if (!survey_.is_lone_series())
      each.emplace(survey_.pool.tracks(), static_cast<std::size_t>(k), survey_.trends, survey_.variances);
    std::optional<DisplacementSums> msd;
    if (options_.wants_msd) msd.emplace(displacement_sums(found));
    const bool has_glitches = found.outliers > 0 && !sums_.uneven;
    Runs runs;
    pass(0.9, 1, [&](const PoolBatch& batch) {
      in_parallel(3, [&](std::size_t task) {
        if (task == 0 && each && !sums_.uneven) each->add(batch);
        if (task == 1) add_runs(batch, runs);
        if (task == 2 && msd)
          has_glitches ? msd->add_without_glitches(batch, options_.rules) : msd->add(batch);
      });
    });
    if (msd) result_.msd = msd->finish(dt);
    if (!std::isnan(e.k_star)) take_runs(runs, dt, e);
    if (!each) return;
    if (sums_.uneven)
      for_each_batch(at_common_mean_step(survey_.pool), [&](const PoolBatch& batch) { each->add(batch); });
    result_.tracks = each->estimates(found.quoted.A);
    result_.spread = sums_.uneven ? uneven_spread(static_cast<std::size_t>(k)) : each->spread(options_.rules);
    result_.mixed_tracks = result_.mixed_tracks || result_.spread > 0;
  }

  void add_runs(const PoolBatch& batch, Runs& runs) const {
    const double k_star = result_.pooled.k_star;
    for (const std::vector<Track>& coordinate : batch.tracks) {
      for (const Track& track : coordinate) {
        if (k_star < static_cast<double>(track.values.size()))
          runs += measure_runs(track.values, static_cast<std::size_t>(k_star), analysis_.ties);
      }
    }
  }

  // Tracks that are only seen at other rates are no mixture.
  [[nodiscard]] double uneven_spread(std::size_t k) const {
    EachTrack each(survey_.pool.tracks(), k, std::vector<double>(survey_.kept.size()), survey_.variances);
    for_each_batch(with_standard_steps(survey_.pool, sums_.uneven->sizes()),
                   [&](const PoolBatch& batch) { each.add(batch); });
    return each.spread(options_.rules);
  }

  // Of the coordinates and the tracks.
  void restore_units(double dt) {
    const double unit = std::ldexp(1 / std::sqrt(dt), survey_.exponent);
    for (CoordinateEstimate& c : result_.coordinates)
      c = {c.place, c.A * unit, c.A_se * unit, c.drift * unit / std::sqrt(dt)};
    for (TrackEstimate& t : result_.tracks)
      t = {t.points, t.A_naive * unit, t.D * unit * unit, t.D_se * unit * unit};
  }

  Survey survey_;
  Analysis analysis_;
  const PoolOptions& options_;
  PoolSums sums_;
  PoolEstimate result_;
};

Survey survey_of(const Pool& pool, const PoolOptions& options) {
  Pool compact = without_idle_frames(pool);
  return survey(options.removes_drift ? without_drift(std::move(compact)) : std::move(compact));
}

// Estimates again from what moves. The paper's rule stays that of all values.
PoolEstimate estimate_moving(const MovingPool& moving, Estimate of_all, double dt, Analysis analysis,
                             PoolOptions options) {
  analysis = {.k_max = 1, .scale = analysis.scale};
  options.progress = {};
  PoolEstimate found = PoolEstimator(survey_of(moving.pool, options), analysis, options).run(dt);
  take_curves(std::move(of_all), found.pooled);
  found.pooled.frozen = moving.frozen;
  return found;
}

// Whether values that stand still, or the rounding, may move an A that is otherwise sound.
bool is_swayed_by_ties(const MovingPool& moving, bool may_have_ties, const Estimate& e, double dt,
                       const Rules& rules) {
  if (e.cause != Cause::diffusive) return false;
  if (moving.doubt / 2 > e.A_se / e.A_corrected) return true;
  return (may_have_ties || moving.pool.only_series) && is_below_rounding(e, dt, grid_of(moving.pool), rules);
}

}  // namespace

bool PoolEstimate::has_common_drift() const {
  return common_share > 0 || std::ranges::any_of(coordinates, [](const auto& c) { return c.drift != 0; });
}

// NOLINTNEXTLINE(misc-no-recursion): the test of the state estimates the logarithms, without that test
PoolEstimate estimate_pool(const Pool& pool, double dt, const Analysis& analysis,
                           const PoolOptions& options) {
  check_settings(pool.longest(), dt, analysis.k_max);
  PoolEstimator of_all(survey_of(pool, options), analysis, options);
  PoolEstimate found = of_all.run(dt);
  const MovingPool moving = of_all.may_have_ties() ? without_frozen(pool, options.rules) : MovingPool{pool};
  if (moving.frozen > 0) found = estimate_moving(moving, std::move(found.pooled), dt, analysis, options);
  if (is_swayed_by_ties(moving, of_all.may_have_ties(), found.pooled, dt, options.rules))
    found.pooled.cause = Cause::runs_off;
  found.pooled.may_have_ties =
      of_all.may_have_ties() || (found.pooled.cause == Cause::runs_off && grid_of(moving.pool).cell > 0);
  if (options.state == StateAnalysis::none) return found;
  if (pool.times) {
    // A(x) and F(x) are fitted to steps of one duration.
    const std::optional<EvenPart> part = even_part_of(moving.pool);
    found.state = part ? estimate_pool(part->pool, dt * part->step, {.k_max = 1, .scale = analysis.scale},
                                       {options.removes_drift, options.state, {}, options.rules})
                             .state
                       : std::make_shared<const StateResults>();
    return found;
  }
  StateResults state{find_state_dependence(moving.pool, dt, found), {}};
  if (options.state == StateAnalysis::fit) state.by_state = estimate_by_state(moving.pool, dt, found);
  if (state.by_state) state.by_state->dt = dt;
  found.state = std::make_shared<const StateResults>(std::move(state));
  return found;
}

std::size_t default_k_max(const Pool& pool) {
  const auto has_pairs = [&](std::size_t k) {
    std::size_t pairs = 0;
    for (const Piece& piece : pool.pieces) pairs += piece.length - std::min(piece.length, 2 * k);
    return pairs * pool.coordinates >= 18 * k;
  };
  std::size_t k = 8;
  for (std::size_t step = 256; step > 0; step /= 2) k += has_pairs(k + step) ? step : 0;
  return std::min({k, Analysis().k_max, k_max_allowed(pool.longest())});
}

}  // namespace monorun
