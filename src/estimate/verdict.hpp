#pragma once

#include <string_view>

#include "base/names.hpp"

namespace monorun {

enum class Verdict { ok, marginal, no_scale };
template <>
inline constexpr auto names_of<Verdict> = std::array<std::string_view, 3>{"ok", "marginal", "no_scale"};

// Why a series got its verdict. Files store the codes, so new ones go last.
enum class Cause {
  diffusive,
  short_window,
  runs_off,
  imprecise,
  smooth,
  noise,
  not_diffusive,
  constant,
  few_samples,
  several_scales,
  unsettled,
  jumps,
  mixed_tracks,
  common_drift,
  wrapped,
  diverged
};
template <>
inline constexpr auto names_of<Cause> = std::array<std::string_view, 16>{
    "diffusive",     "short_window", "runs_off",    "imprecise",      "smooth",    "noise",
    "not_diffusive", "constant",     "few_samples", "several_scales", "unsettled", "jumps",
    "mixed_tracks",  "common_drift", "wrapped",     "diverged"};

constexpr Verdict verdict_of(Cause cause) {
  if (cause == Cause::diffusive) return Verdict::ok;
  if (cause == Cause::diverged) return Verdict::no_scale;
  return cause <= Cause::imprecise || cause >= Cause::several_scales ? Verdict::marginal : Verdict::no_scale;
}

// A sentence that says why, and what to do.
constexpr std::string_view reason_for(Cause cause) {
  switch (cause) {
    case Cause::diffusive:
      return "The series behaves as a diffusion over a wide window of scales. Quote A_corrected with its "
             "interval.";
    case Cause::short_window:
      return "The window of diffusive scales is short, so the error may exceed the interval. Sample faster "
             "if "
             "it starts at k = 1.";
    case Cause::runs_off:
      return "The variance grows as a diffusion's, but the monotone runs are not a diffusion's, so rare "
             "events "
             "or rounding carry it. Treat A as rough, and record longer or with more digits.";
    case Cause::imprecise:
      return "There are too few samples at the diffusive scale to give A within 10%. Record a longer series.";
    case Cause::smooth:
      return "The series is still smooth at k_max, and no longer lag shows its diffusion. Its runs are much "
             "longer than a diffusion's. Record longer; if that does not help, the series is no diffusion.";
    case Cause::noise:
      return "The series looks like uncorrelated noise at this spacing. Sample faster, or record longer if "
             "the noise hides a slow diffusion.";
    case Cause::not_diffusive:
      return "On no window of scales does the series behave as a diffusion. Look for an oscillation, a "
             "wrapped coordinate or anomalous diffusion, or sample faster.";
    case Cause::constant:
      return "The series is constant or a straight line, so it has no noise to measure. Check the column.";
    case Cause::several_scales:
      return "The series is a diffusion on several time scales, each with an A of its own. A_corrected is "
             "that of the finest. Choose with --scale finest or coarsest; in a study, with analysis.scale.";
    case Cause::unsettled:
      return "The local A still moves at the longest lag, so A_corrected holds for its own times only, and "
             "is not the long-time A. Record longer, or give --scale finest if short times are what you "
             "want.";
    case Cause::jumps:
      return "A few lasting jumps move A by more than its error. If they are faults, quote A_without_jumps. "
             "If they belong to the process, record longer, as they are too few to measure.";
    case Cause::mixed_tracks:
      return "Long tracks take other steps than short ones, so each lag describes other particles. A is the "
             "root mean square over all steps, from the first two lags alone. Split the tracks by kind, with "
             "the help of --per-track.";
    case Cause::common_drift:
      return "The tracks share a motion that is large enough to move A. If it is a flow, or a drift of the "
             "stage, add --remove-drift.";
    case Cause::wrapped:
      return "The coordinates seem to be wrapped into a box, and could not be unwrapped for sure. Give "
             "--box, or write unwrapped coordinates, or write frames more often.";
    case Cause::diverged:
      return "The path overflowed, or left a function's domain, so the means rest on the other paths alone. "
             "Check "
             "the signs in the equations, raise path.substeps, or guard a root as in sqrt(max(x, 0)).";
    case Cause::few_samples: break;
  }
  return "There are too few samples to test for a diffusion. Record a longer series.";
}

inline constexpr std::string_view note_tube_at_k_max =
    "The paper's rule reached its largest lag, k_max, so its estimate A_star may change with a larger one.";
inline constexpr std::string_view note_estimates_disagree =
    "A_star and A_corrected differ by more than 10%. A_star keeps the bias of its scale, or describes "
    "another; where the verdict is ok, prefer A_corrected.";

}  // namespace monorun
