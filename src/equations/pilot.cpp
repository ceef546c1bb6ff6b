#include "equations/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equations/simulate.hpp"

namespace monorun::equations {
namespace {

// A glance rules out most steps. A trial of 1/256 of a path then costs about half a path.
constexpr double glance_steps = 256;
constexpr double trial_share = 1.0 / 256;
constexpr double fewest_trial_steps = 2048;
constexpr double most_trial_steps = 1U << 18U;
// Once each step is good, whole paths may ask for this much more.
constexpr double most_refinement = 32;
// Powers of two leave `auto` up to four times inside the tolerance, so a given step gets some room too.
constexpr double slack_for_given = 2.5;

struct Abandoned {};

class Pilot {
 public:
  Pilot(const Probes& probes, const Recipe& recipe, Point point, const KeepGoing& keep_going)
      : probes_(probes), recipe_(recipe), point_(point), keep_going_(keep_going) {}

  [[nodiscard]] StepCount choose() const {
    if (!recipe_.substeps) {
      const double substeps = for_decay(search(), 1);
      return {substeps, substeps};
    }
    const auto given = static_cast<double>(*recipe_.substeps);
    const Halving found = run(given, trial_steps(given));
    const bool will_do = found.local <= slack_for_given && paths_agree(given, found, slack_for_given) &&
                         for_decay(given, slack_for_given) == given;
    return {given, will_do ? given : std::clamp(for_decay(search(), 1), given, most_substeps)};
  }

 private:
  [[nodiscard]] double search() const {
    bool any_finite = false;
    double first_good = infinity;
    for (std::uint64_t power = 1;; power *= 2) {
      const auto substeps = static_cast<double>(power);
      if (substeps > most_refinement * first_good) return first_good;  // the step is not the cause
      if (substeps > most_substeps) return any_finite ? std::min(first_good, substeps) : 1;
      Halving found = run(substeps, std::min(glance_steps, trial_steps(substeps)));
      any_finite |= std::isfinite(found.local);
      if (found.local <= 1) found = run(substeps, trial_steps(substeps));
      if (found.local > 1) continue;
      if (paths_agree(substeps, found, 1)) return substeps;
      first_good = std::min(first_good, substeps);
    }
  }

  // An error that a shorter step does not cut, as at a jump of the drift, is not the step's.
  [[nodiscard]] double for_decay(double substeps, double slack) const {
    // A shorter step has to see as many swings.
    const auto error_at = [&, samples = trial_steps(substeps) / substeps](double count) {
      const double steps = std::min(samples * count, 4 * most_trial_steps);
      return unless_abandoned(probes_.ring_down.run(trial(count, steps), keep_going_));
    };
    if (substeps > most_substeps) return substeps;
    for (double error = error_at(substeps); error > slack && 2 * substeps <= most_substeps;) {
      const double halved = error_at(2 * substeps);
      if (halved > 0.7 * std::exchange(error, halved)) break;
      substeps *= 2;
    }
    return substeps;
  }

  // Paths that diverge at a much shorter step too do so by their equations.
  [[nodiscard]] bool paths_agree(double substeps, const Halving& found, double slack) const {
    return found.spread <= slack &&
           (found.lost == 0 || 2 * run(16 * substeps, 16 * trial_steps(substeps)).lost >= found.lost);
  }

  [[nodiscard]] double path_steps(double substeps) const {
    return (burn_in_samples(recipe_) + static_cast<double>(recipe_.samples)) * substeps;
  }

  [[nodiscard]] double trial_steps(double substeps) const {
    return std::min(path_steps(substeps),
                    std::clamp(trial_share * path_steps(substeps), fewest_trial_steps, most_trial_steps));
  }

  [[nodiscard]] Trial trial(double substeps, double steps) const {
    return {recipe_.seed, point_, recipe_.dt / substeps, steps, path_steps(substeps)};
  }

  template <class Result>
  [[nodiscard]] Result unless_abandoned(const std::optional<Result>& found) const {
    if (!found || !keep_going_()) throw Abandoned();
    return *found;
  }

  [[nodiscard]] Halving run(double substeps, double steps) const {
    return unless_abandoned(probes_.halving.run(trial(substeps, steps), keep_going_));
  }

  const Probes& probes_;
  const Recipe& recipe_;
  Point point_;
  const KeepGoing& keep_going_;
};

}  // namespace

std::optional<StepCount> run_pilot(const Probes& probes, const Recipe& recipe, Point point,
                                   const KeepGoing& keep_going) {
  try {
    return Pilot(probes, recipe, point, keep_going).choose();
  } catch (const Abandoned&) {
    return std::nullopt;
  }
}

}  // namespace monorun::equations
