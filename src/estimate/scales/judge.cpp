#include "estimate/scales/judge.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/scales/confinement.hpp"
#include "estimate/scales/hidden_steps.hpp"
#include "estimate/scales/level.hpp"
#include "estimate/scales/power_law.hpp"
#include "estimate/scales/rivals.hpp"
#include "estimate/scales/run_checks.hpp"
#include "estimate/scales/short_stretches.hpp"

namespace monorun {
namespace {

// Neighbouring plateaus of one level are one scale, with a resonance between them.
struct Joined {
  Flat first, last;
};

// The bands by half octaves, and wider where those would be known to less than a quarter in A.
std::vector<LocalA> local_curve(std::span<const Band> bands) {
  std::vector<LocalA> curve;
  double count = 0;
  double power = 0;
  double logarithms = 0;
  double low = 0;
  for (const Band& band : bands) {
    if (count == 0) low = band.low;
    count += band.count;
    power += band.count * band.power;
    logarithms += band.count * std::log(omega_of(band.x));
    if (&band != &bands.back() && (count < 8 || band.high < 1.4 * low)) continue;
    const double A = std::sqrt(power / count);
    curve.push_back({pi / std::exp(logarithms / count), A, A / std::sqrt(2 * count)});
    count = power = logarithms = 0;
  }
  std::ranges::reverse(curve);
  return curve;
}

class Judge {
 public:
  Judge(const LagSums& sums, const Rules& rules, const Parts& parts)
      : spectrum_(sums.spectrum),
        octaves_(sums.octaves),
        rules_(rules),
        parts_(parts),
        bands_(make_bands(sums, rules, parts.lag_times.has_value())) {
    bands_.is_pool = parts.groups.size() > 1;
    bands_.has_short_tracks = parts.has_short_tracks;
    mark_ends(parts.lengths, sums.spectrum, bands_);
  }

  [[nodiscard]] Correction run(ScaleChoice choice) {
    Correction result;
    result.local = local_curve(bands_.all);
    for (const double omega : bands_.tones) result.tone_periods.push_back(2 * pi / omega);
    if (bands_.all.size() < 3 || bands_.slowest > pi / 2) {
      result.cause = bands_.tones.empty() ? Cause::few_samples : cause_of_failure(octaves_);
      return result;
    }
    std::vector<Flat> flats = find_flats(bands_, rules_);
    const IncrementSums& steps = octaves_.by_lag[0];
    enclosure_ = enclosure_of(
        parts_.positions, bands_, steps,
        flats.empty() ? steps.variance() / parts_.samples_a_step() : flats.front().level, rules_);
    const bool is_held = enclosure_.is_stationary() || enclosure_.shows_walls();
    const Anomaly anomaly = is_held ? Anomaly() : find_anomaly(bands_, spectrum_, parts_, rules_);
    if (anomaly.is_shown) {
      // Noise and a smooth path are power laws too, with exponents that no motion has.
      const bool is_motion = std::abs(anomaly.exponent.value - 1) < 0.9;
      result.cause = is_motion ? Cause::anomalous : cause_of_failure(octaves_);
      if (is_motion) result.exponent = anomaly.exponent;
      return result;
    }
    choose_laws(bands_, enclosure_, rules_, flats);
    const std::vector<Joined> scales = scales_among(flats);
    if (scales.empty()) {
      result.cause = cause_of_failure(octaves_);
      const auto is_guess = [&](const Flat& flat) { return share_of_motion(flat) >= rules_.least_share; };
      if (result.cause == Cause::not_diffusive && std::ranges::any_of(flats, is_guess))
        result.cause = Cause::few_samples;
      return result;
    }
    quote(scales, choice, result);
    result.cause = cause_of(scales, choice, anomaly.is_possible, result);
    // The A inside a trap is no long-time A. But among several scales, no other choice gives the last.
    if (result.cause == Cause::confined && scales.size() == 1) {
      result.quoted = {};
      result.coordinates.clear();
    }
    return result;
  }

 private:
  [[nodiscard]] double samples() const { return octaves_.by_lag[0].count() * parts_.samples_a_step(); }

  // The true time of the modes at a frequency, over their lag.
  [[nodiscard]] double stretch_at(double omega) const {
    return parts_.lag_times ? parts_.lag_times->time_of(pi / omega) * parts_.samples_a_step() * omega / pi
                            : 1;
  }

  void quote(std::span<const Joined> scales, ScaleChoice choice, Correction& result) const {
    const bool wants_limit = choice == ScaleChoice::coarsest;
    for (const Joined& scale : scales)
      result.scales.push_back(
          describe(scale, &scale == &scales.back() && (wants_limit || scales.size() > 1)));
    result.quoted = wants_limit ? result.scales.back() : result.scales.front();
    const Flat& last = scales.back().last;
    const Flat& quoted = wants_limit ? last : scales.front().first;
    result.sampling_error = result.quoted.A * full_error(quoted) / 2;
    result.coordinates = each_coordinate(bands_, quoted, parts_.coordinates, excess_of(quoted));
    result.levels_off = levels_off(last);
    if (result.levels_off)
      result.confinement = confinement_of(bands_, last, enclosure_, samples(), stretch_at(last.low));
    result.speeds_up = speeds_up(last);
    result.noise = white_noise_of(bands_, scales.front().first);
  }

  [[nodiscard]] Cause cause_of(std::span<const Joined> scales, ScaleChoice choice, bool may_be_anomalous,
                               const Correction& result) const {
    const Joined& finest = scales.front();
    const Flat& last = scales.back().last;
    if (choice == ScaleChoice::finest) {
      if (may_be_anomalous || hides_finer_scale(finest.first)) return Cause::short_window;
    } else if (choice == ScaleChoice::coarsest) {
      if (result.levels_off) return Cause::confined;
      return may_be_anomalous || !last.is_open ? Cause::unsettled
                                               : soundness({last, last}, result.quoted, true);
    } else {
      if (scales.size() > 1) return Cause::several_scales;
      const bool ends_as_known = result.levels_off || result.speeds_up || enclosure_.shows_walls();
      if (may_be_anomalous || !(last.is_open || ends_as_known)) return Cause::unsettled;
    }
    return soundness(finest, result.quoted, false);
  }

  [[nodiscard]] bool levels_off(const Flat& last) const {
    if (!last.is_open && bands_.slow_power < rules_.levelled_off * last.level) return true;
    // The edge of a field of view makes positions stationary too, but lies far beyond any track's reach.
    const double reach = last.level * pi / bands_.slowest;
    return enclosure_.is_stationary() && reach > rules_.levelled_off * square(enclosure_.size);
  }

  // A drift adds to the long lags alone, and leaves a scale that ends well before them as it is.
  [[nodiscard]] bool speeds_up(const Flat& last) const {
    return !last.is_open && bands_.slow_power > last.level &&
           (last.width() > rules_.clear_width || parts_.has_common_drift);
  }

  // Its fine flank ends in a higher level, which was too narrow for a scale.
  [[nodiscard]] bool hides_finer_scale(const Flat& flat) const {
    const auto [terms, amplitude, pole] = flat.widest.flanks[fine];
    if (flat.widest.law != Law::memory || !(pole > 0 && amplitude > rules_.faint_step * pole * flat.level))
      return false;
    Flat finer = flat;
    finer.low = omega_of(1 / pole);
    finer.high = bands_.all[flat.widest.last].high;
    return finer.width() > rules_.narrowest_scale * 2 / 3 && !runs_are_off(octaves_, finer, rules_);
  }

  [[nodiscard]] double excess_of(const Flat& flat) const {
    const IncrementSums* at_lag = &increments_at(octaves_, flat.high / 2);
    const double excess = excess_variance(*at_lag);
    // A level that comes from a few hops is as unsure as their number, which shows fully only at lags where
    // they outweigh the motion between them.
    const auto share = [&] {
      return std::ldexp(flat.level, static_cast<int>(at_lag - octaves_.by_lag.data())) / at_lag->variance();
    };
    while (share() < 0.75 && at_lag != &octaves_.by_lag.back() && at_lag->count() > 2 * IncrementSums::blocks)
      ++at_lag;
    const double of_hops = excess_variance(*at_lag);
    const bool is_sure = of_hops > 3 * at_lag->redundancy / at_lag->count() && share() > rules_.least_share;
    return is_sure ? std::max(excess, of_hops / square(std::min(1.0, share()))) : excess;
  }

  // Of A^2, which is twice that of A.
  [[nodiscard]] double relative_error(const Flat& flat) const {
    return std::sqrt(square(flat.error / flat.level) + excess_of(flat));
  }

  // Tracks that differ make A uncertain, but not the scale.
  [[nodiscard]] double full_error(const Flat& flat) const {
    return with_scatter(bands_, flat, parts_.groups, relative_error(flat), rules_);
  }

  // Of the mean squared increment at the flat's longest lag, beside all faster motion but tones.
  [[nodiscard]] double share_of_motion(const Flat& flat) const {
    const double lowest = std::max(flat.low, bands_.slowest);
    const double own = flat.level * pi / lowest * stretch_at(lowest);
    double faster = 0;
    for (const Band& band : bands_.all) {
      // Uneven times have few modes at their highest frequencies.
      const double width = parts_.lag_times ? pi * band.count / samples() : band.high - band.low;
      if (band.low > flat.high) faster += 2 * band.power / band.x * width / pi;
    }
    return own / (own + faster);
  }

  [[nodiscard]] bool continues(const Flat& finer, const Flat& flat) const {
    const double step = std::abs(flat.level / finer.level - 1);
    const double error = std::hypot(relative_error(flat) * flat.level / finer.level, relative_error(finer));
    // A form that reaches the lowest frequency has measured the step between the two.
    if (finer.reaches_slowest && step > rules_.faint_step) return false;
    // To pass over a large step would do more harm than to list one that is chance.
    return step < (step > 3 * rules_.faint_step ? 2 : rules_.misfit_z) * error;
  }

  [[nodiscard]] std::vector<Joined> scales_among(std::span<const Flat> flats) const {
    std::vector<Joined> scales;
    for (const Flat& flat : flats) {
      if (!(relative_error(flat) < 2 * rules_.largest_error) || share_of_motion(flat) < rules_.least_share)
        continue;
      // Coarse rounding flips to and fro, with a flat spectrum but not with a diffusion's runs.
      if (!scales.empty() && runs_are_off(octaves_, scales.back().first, rules_)) scales.pop_back();
      if (!scales.empty() && continues(scales.back().last, flat)) {
        scales.back().last = flat;
      } else {
        scales.push_back({flat, flat});
      }
    }
    return scales;
  }

  [[nodiscard]] Scale describe(const Joined& scale, bool as_limit) const {
    const Flat& flat = as_limit ? scale.last : scale.first;
    const double error = with_hidden_steps(bands_, flat, full_error(flat), as_limit, rules_);
    const double A = std::sqrt(flat.level);
    const double longest = bands_.has_short_tracks ? std::round(pi / bands_.all[0].omega) - 1 : infinity;
    const double k_low = std::max(1.0, std::min(std::round(pi / scale.first.high), std::floor(longest / 2)));
    const double k_high = std::min(longest, std::round(pi / std::max(bands_.slowest, scale.last.low)));
    // The cap keeps the interval above 0.
    return {A, A * std::min(1.0, error) / 2, k_low, std::max(2 * k_low, k_high)};
  }

  [[nodiscard]] Cause soundness(const Joined& joined, const Scale& scale, bool as_limit) const {
    const auto& [flat, sequel] = joined;
    // The same level again past a resonance bears a narrow plateau out.
    const bool is_borne_out = sequel.high < flat.high && relative_error(sequel) < 2 * rules_.precise_error;
    if (flat.may_be_trap || (!flat.is_open && !is_borne_out && flat.width() < rules_.sound_width))
      return Cause::short_window;
    if (runs_are_off(octaves_, flat, rules_) || dead_share(octaves_.by_lag[0]) > relative_error(flat) / 2)
      return Cause::runs_off;
    const double room = rules_.allowance_room;
    const double error =
        std::max(full_error(flat) / 2 / (as_limit ? room : 1), scale.A_se / scale.A / (as_limit ? 2 : room));
    return error > rules_.precise_error ? Cause::imprecise : Cause::diffusive;
  }

  const Spectrum& spectrum_;
  const Octaves& octaves_;
  const Rules& rules_;
  const Parts& parts_;
  Bands bands_;
  Enclosure enclosure_;
};

}  // namespace

Correction judge(const LagSums& sums, ScaleChoice choice, const Rules& rules, const Parts& parts) {
  return Judge(sums, rules, parts).run(choice);
}

}  // namespace monorun
