#include "tasks/paths/study_advice.hpp"

#include "estimate/explain.hpp"

namespace monorun {
namespace {

// Empty where the sentence for measured data serves.
std::string_view mend_in_study(Cause cause, bool is_at_first_lag, ScaleChoice scale,
                               const ModelFacts& model) {
  constexpr std::string_view finer = "Lower path.dt, and raise path.samples to keep the length.";
  constexpr std::string_view longer =
      "The long-time A needs longer paths: raise path.dt or path.samples, tenfold or more.";
  // Closer samples show nothing new of long times.
  const bool is_long_time = scale == ScaleChoice::coarsest;
  switch (cause) {
    case Cause::short_window: return is_at_first_lag ? finer : model.if_window_is_short;
    case Cause::smooth: return model.if_smooth;
    case Cause::imprecise:
      return is_at_first_lag && !is_long_time ? "Raise path.samples, and lower path.dt."
                                              : "Raise path.samples.";
    case Cause::noise:
      if (scale != ScaleChoice::automatic) return is_long_time ? longer : finer;
      return "For the short-time A, lower path.dt. For the long-time A, raise path.dt or path.samples, "
             "tenfold or more.";
    case Cause::not_diffusive:
      if (is_long_time) return longer;
      return "The report's figure of the local A shows whether it flattens at short times or at long times. "
             "Lower path.dt in the first case, and raise path.samples in the second.";
    case Cause::constant: return "Check that the noise acts on the observed quantity.";
    case Cause::several_scales:
      return "A_corrected is the short-time A. Set analysis.scale to finest or coarsest.";
    case Cause::unsettled:
      return "So A_corrected is not the long-time A. Raise path.samples, or set analysis.scale to finest.";
    case Cause::confined:
      return "Raise path.samples until escapes from the trap are common, or set analysis.scale to finest for "
             "the A at short times.";
    case Cause::runs_off:
    case Cause::jumps:
    case Cause::few_samples: return "Raise path.samples.";
    default: return "";
  }
}

}  // namespace

Message advice_on_paths(Cause cause, bool is_at_first_lag, ScaleChoice scale, const ModelFacts& model) {
  const std::string_view mend = mend_in_study(cause, is_at_first_lag, scale, model);
  return mend.empty() ? reason_for(cause) : Message("{} {}", reason_for(cause).first_sentence(), mend);
}

}  // namespace monorun
