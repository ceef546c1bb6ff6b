#include "estimate/explain.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/text.hpp"
#include "estimate/pool/state_results.hpp"

namespace monorun {
namespace {

Message with_times(const Scale& scale, const Notation& notation) {
  return Message("A = {:.4g} +- {:.2g}{} at times {}", scale.A, scale.A_se, notation.of_A,
                 notation.time.of_lags(scale.k_low, scale.k_high));
}

// Each end of the window has a mend of its own.
Message mend_of_short_window(const Estimate& e, const TimeText& time, bool has_tracks) {
  const Message start = e.k_low <= 1 ? Message("It starts at the first lag, so sample faster.")
                                     : Message(
                                           "It starts at {}, as noise or correlations dominate shorter "
                                           "times, so lower the noise if you can.",
                                           time.of_lag(e.k_low));
  const bool ends_with_data = e.local.empty() || 1.5 * e.k_high > e.local.back().k;
  if (ends_with_data)
    return Message("{} It ends with the data, so {}.", start,
                   has_tracks ? "link longer tracks" : "record longer");
  return Message("{} At {} the motion itself changes, so a longer recording does not widen it.", start,
                 time.of_lag(e.k_high));
}

Message without_plateau(const Estimate& e, const Notation& notation) {
  if (!e.tone_periods.empty())
    return Message("It oscillates with the period {}. Subtract the oscillation, or record many more periods.",
                   notation.time.of_lag(e.tone_periods[0]));
  if (e.local.size() < 4) return Message("Sample faster, and record longer.");
  const auto slope = [&](std::size_t first) {
    const LocalA &one = e.local[first], &other = e.local[first + 2];
    return std::abs(std::log(other.A / one.A) / std::log(other.k / one.k));
  };
  const LocalA &first = e.local.front(), &last = e.local.back();
  return Message(
      "The local A (A at a single lag) goes from {:.2g} at the time {} to {:.2g} at {}. It is flatter at the "
      "{}.",
      first.A, notation.time.of_lag(first.k), last.A, notation.time.of_lag(last.k),
      slope(0) < slope(e.local.size() - 3) ? "shortest times, so sample faster"
                                           : "longest times, so record longer");
}

Message explain_with_numbers(const Estimate& e, const Notation& notation, bool has_tracks) {
  Message general = reason_for(e.cause);
  const Message why = general.first_sentence();
  std::vector<Message> each;
  switch (e.cause) {
    case Cause::short_window:
      return Message("{} {}", why, mend_of_short_window(e, notation.time, has_tracks));
    case Cause::runs_off:
      if (e.may_have_ties) return general;
      return Message(
          "{} No value repeats, so rare events are the likely cause. Treat A as rough, and record longer.",
          why);
    case Cause::not_diffusive: return Message("{} {}", why, without_plateau(e, notation));
    case Cause::jumps: return Message("{} {}", general, with_and_without_jumps(e));
    case Cause::anomalous:
      return Message("{} Here the exponent is {:.3f} +- {:.3f}.", general, e.exponent, e.exponent_se);
    case Cause::confined:
      return Message(
          "{} Here that bound is {:.2g}, and the standard deviation of the position is {:.3g}{}. Inside the "
          "trap, {}.",
          general, e.A_upper_bound, e.trap_size, notation.of_length, with_times(e.scales.back(), notation));
    case Cause::unsettled:
      return Message("{} Here {}, and about {:.2g} near the time {}.", general,
                     with_times({e.A_corrected, e.A_se, e.k_low, e.k_high}, notation), e.local.back().A,
                     notation.time.of_lag(e.local.back().k, 2));
    case Cause::several_scales:
      for (const Scale& scale : e.scales) each.push_back(with_times(scale, notation));
      return Message(
          "The series is a diffusion on {} time scales: {}. <A_corrected> is the short-time A. Choose it "
          "with <scale=finest>, or <scale=coarsest> for the long-time A.",
          each.size(), Message::joined(each, "; "));
    default: return general;
  }
}

}  // namespace

Message with_and_without_jumps(const Estimate& e) {
  return Message("A is {:.4g} with the {} jump(s), and {:.4g} without.", e.A_corrected, e.jumps,
                 e.A_without_jumps);
}

Message reason_for(Cause cause) {
  switch (cause) {
    case Cause::diffusive:
      return Message(
          "The series behaves as a diffusion over a wide range of time scales. Quote <A_corrected> with its "
          "confidence interval.");
    case Cause::short_window:
      return Message(
          "The window of diffusive time scales is short, so the confidence interval may be too narrow. "
          "Faster sampling, less noise or a longer recording may widen it.");
    case Cause::runs_off:
      return Message(
          "The mean squared displacement grows as in a diffusion, but the lengths of the monotone runs "
          "(stretches that only rise or only fall) do not fit one, so rare events, rounding or repeated "
          "values may bias A. Treat it as rough, and record longer or with more digits.");
    case Cause::imprecise:
      return Message(
          "There are too few samples at the diffusive scale to give A within 10%. Record a longer series.");
    case Cause::smooth:
      return Message(
          "The series is still smooth at k_max, and is not diffusive at longer lags either. It keeps its "
          "direction for much longer than a diffusion does. Record longer; if that does not help, the series "
          "is not a diffusion.");
    case Cause::noise:
      return Message(
          "The series looks like uncorrelated noise at this sampling interval. Sample faster, or record "
          "longer if the noise hides a slow diffusion.");
    case Cause::not_diffusive:
      return Message(
          "The series does not behave as a diffusion on any range of time scales. Look for an oscillation, a "
          "wrapped coordinate or anomalous diffusion, or sample faster.");
    case Cause::constant:
      return Message(
          "The series is constant or a straight line, so it has no noise to measure. Check the column.");
    case Cause::several_scales:
      return Message(
          "The series is a diffusion on several time scales, each with an A of its own. <A_corrected> is the "
          "short-time A. Choose with <scale=finest> or coarsest; in a study, with analysis.scale.");
    case Cause::unsettled:
      return Message(
          "The local A (A at a single lag) still changes at the longest lag, or may follow a power law. So "
          "<A_corrected> holds only for the times at which it was measured, and is not the long-time A. "
          "Record longer, or give <scale=finest> if short times are what you want.");
    case Cause::jumps:
      return Message(
          "A few lasting jumps change A by more than its error. If they are artefacts, quote "
          "<A_without_jumps>. If they belong to the process, record longer, as they are too few to measure.");
    case Cause::mixed_tracks:
      return Message(
          "The tracks are a mixture, in which long and short tracks differ in their step sizes. So D is the "
          "mean over all steps, from the first two lags alone.");
    case Cause::common_drift:
      return Message(
          "The tracks share a motion that is large enough to bias A. If it is a flow, or a drift of the "
          "stage, add <remove-drift>.");
    case Cause::wrapped:
      return Message(
          "The coordinates seem to be wrapped into a box, and could not be unwrapped reliably. Give <box>, "
          "or write unwrapped coordinates, or write frames more often.");
    case Cause::diverged:
      return Message(
          "The path overflowed, or left a function's domain, so the means use only the other paths. Check "
          "the signs in the equations, raise path.substeps, or guard a root as in sqrt(max(x, 0)).");
    case Cause::confined:
      return Message(
          "The motion is confined: at the longest times it spreads far more slowly than on its last "
          "diffusive scale, so the long-time A is known only to be under <A_upper_bound>. Record for long "
          "enough to see many escapes from the trap, or give <scale=finest> for the A at short times.");
    case Cause::anomalous:
      return Message(
          "The mean squared displacement grows as a power of time other than 1. That is anomalous diffusion, "
          "which has no A. Quote <exponent> with its error. In short tracks, confinement in a trap or a cell "
          "can look the same.");
    case Cause::too_coarse:
      return Message(
          "The fiber's points are so far apart that A can be estimated neither from its angles nor from its "
          "chord lengths. Sample the fiber more finely; in a study, lower path.dt.");
    case Cause::unused_input:
      return Message(
          "The input's times, tracks, box or units are ambiguous in a way that could change A. The warnings "
          "say what is unclear, and how to settle it.");
    case Cause::few_samples: break;
  }
  return Message("There are too few samples to test for a diffusion. Record a longer series.");
}

Message explain_verdict(const Estimate& e, const Notation& notation) {
  return explain_with_numbers(e, notation, false);
}

Message explain_verdict(const PoolEstimate& e, const Notation& notation) {
  std::vector<std::string_view> means;
  if (e.mixed_tracks && e.pooled.cause != Cause::mixed_tracks) means.emplace_back("a mixture of tracks");
  if (e.anisotropic) means.emplace_back("coordinates that differ");
  if (e.state && !e.state->dependence.empty()) means.emplace_back("the values of x, on which it depends");
  const std::string mean = fmt::format("{}", fmt::join(means, ", and over "));
  if (e.pooled.cause == Cause::diffusive) {
    return mean.empty() ? Message("D may be quoted: the motion is a diffusion over a wide range of times.")
                        : Message("D may be quoted, but only as the mean over {}.", mean);
  }
  Message reason = explain_with_numbers(e.pooled, notation, e.tracks.size() > 1);
  if (mean.empty() || e.pooled.verdict() == Verdict::no_scale) return reason;
  return Message("{} Also, D is the mean over {}.", reason, mean);
}

}  // namespace monorun
