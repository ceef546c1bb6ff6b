#pragma once

#include <string_view>

#include "base/names.hpp"

namespace monorun {

enum class Verdict { ok, marginal, no_scale };
template <>
inline constexpr auto names_of<Verdict> = std::array<std::string_view, 3>{"ok", "marginal", "no_scale"};

// Why a series got its verdict.
enum class Cause {
  diffusive,
  short_window,
  runs_off,
  imprecise,
  smooth,
  noise,
  not_diffusive,
  constant,
  few_samples
};
template <>
inline constexpr auto names_of<Cause> =
    std::array<std::string_view, 9>{"diffusive", "short_window",  "runs_off", "imprecise",  "smooth",
                                    "noise",     "not_diffusive", "constant", "few_samples"};

constexpr Verdict verdict_of(Cause cause) {
  if (cause == Cause::diffusive) return Verdict::ok;
  return cause <= Cause::imprecise ? Verdict::marginal : Verdict::no_scale;
}

// A sentence that says why, and what to do.
constexpr std::string_view reason_for(Cause cause) {
  switch (cause) {
    case Cause::diffusive:
      return "The series behaves as a diffusion over a wide window of scales. Quote A_corrected with its "
             "interval.";
    case Cause::short_window:
      return "The window of diffusive scales is short, so the error may exceed the interval. Raise k_max if "
             "the window ends there; otherwise sample faster or record longer.";
    case Cause::runs_off:
      return "The variance grows as a diffusion's, but the mean run length never stays near 2, so treat A as "
             "rough. Raise k_max, or sample faster.";
    case Cause::imprecise:
      return "There are too few samples at the diffusive scale to give A within 10%. Record a longer series.";
    case Cause::smooth:
      return "The series is still smooth at k_max: its runs are much longer than a diffusion's. Raise k_max; "
             "if that does not help, the series is no diffusion.";
    case Cause::noise:
      return "The series looks like uncorrelated noise at this spacing. Sample faster; if L is still rising "
             "at k_max, raise k_max.";
    case Cause::not_diffusive:
      return "On no window of scales does the series behave as a diffusion. Look for an oscillation or a "
             "wrapped coordinate, or sample faster.";
    case Cause::constant:
      return "The series is constant or a straight line, so it has no noise to measure. Check the column.";
    case Cause::few_samples: break;
  }
  return "There are too few samples, or too few scales up to k_max, to test for a diffusion. Record a longer "
         "series, or raise k_max.";
}

inline constexpr std::string_view note_tube_at_k_max =
    "The chosen tube ends at k_max, so k_star and A_star may change with a larger k_max.";
inline constexpr std::string_view note_estimates_disagree =
    "A_star and A_corrected differ by more than 10%. A_star keeps the bias of its scale; prefer A_corrected.";

}  // namespace monorun
