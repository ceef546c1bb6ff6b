#include "ensemble/step_error.hpp"

#include <algorithm>
#include <cmath>

#include "base/moments.hpp"
#include "ensemble/forcing.hpp"
#include "equations/simulate.hpp"

namespace monorun::ensemble {
namespace {

constexpr std::uint64_t coarsening = 4;
// A trial costs an eighth of an ensemble, within these numbers of steps: about 10 ms, and a second.
constexpr double trial_share = 1.0 / 8;
constexpr double fewest_trial_steps = 4e6;
constexpr double most_trial_steps = 3e8;
constexpr double fewest_trial_paths = 32;
// The step may move a measure by a fifth of a replicate's standard error, within these shares of its size.
// Small ensembles come in many replicates, and count as 16 paths.
constexpr double share_of_error = 0.2;
constexpr double least_ensemble = 16;
constexpr double loosest = 2e-3;
constexpr double tightest = 2e-5;
// So many tolerances draw a warning before the run: 1% of a measure's size, or a replicate's standard error.
constexpr double plainly = 5;
// The moments only stand guard where the measures are blind, as while no path has stopped.
constexpr double moment_tolerance = 0.01;
// Of a count, in a step. A count makes two at most, and two runs that both fall behind may still agree.
constexpr double most_jumps_a_step = 0.25;
// Paths of fewer steps may agree with still coarser ones by chance, so a finer pair has to confirm them.
constexpr double fewest_trusted_steps = 256;
// Chaos parts two paths at any step, so without chance or events the search ends this far past the step of
// the equations.
constexpr double most_refinement = 32;
constexpr double most_refinement_if_all_diverge = 4096;

struct Abandoned {};

class Outputs : public Watcher {
 public:
  Outputs(const PathPrograms& programs, std::uint64_t paths)
      : programs_(programs), values_(paths * programs.outputs) {}

  bool finish(Member path, std::span<const double> outputs, double steps_made) override {
    const bool is_lost = outputs[programs_.diverged()] == 1;
    std::ranges::transform(outputs, &values_[path.place * outputs.size()],
                           [&](double value) { return is_lost || !std::isfinite(value) ? missing : value; });
    steps += steps_made;
    lost += is_lost ? 1 : 0;
    stopped += outputs[programs_.stopped()];
    return true;
  }

  [[nodiscard]] double at(std::size_t path, std::size_t output) const {
    return values_[path * programs_.outputs + output];
  }

  double steps = 0, lost = 0, stopped = 0;

 private:
  const PathPrograms& programs_;
  std::vector<double> values_;
};

// Pairs of paths with the same noise, at a fine and a coarse step.
struct Pairs {
  std::vector<Moments> fine, differences;  // by output
  double paths = 0, steps = 0, stopped = 0, lost = 0, lost_if_coarse = 0;
  double share_of_path = 1, h = 0;
  bool is_cut_short = false;
};

class Pilot {
 public:
  Pilot(const PilotOrder& order, const KeepGoing& keep_going)
      : order_(order),
        programs_(order.programs),
        keep_going_(keep_going),
        gain_(std::pow(coarsening, weak_order(programs_.system, order.scheme)) - 1) {}

  [[nodiscard]] StepChoice run() const {
    const Recipe& recipe = order_.recipe;
    const double fewest =
        substeps_for_forcing(programs_.system, order_.point, recipe.dt, whole_steps(recipe.dt));
    if (!recipe.substeps) return search(std::max(order_.fewest_steps, fewest));
    StepChoice choice = judge(static_cast<double>(*recipe.substeps));
    if (fewest <= choice.substeps) return choice;
    std::ranges::fill(choice.errors, StepError());
    choice.advised = search(fewest).substeps;
    return choice;
  }

 private:
  [[nodiscard]] StepChoice search(double first) const {
    std::optional<StepChoice> at_first;
    double first_excess = 0;
    const bool may_be_chaos = !programs_.system.has_events() && !programs_.system.is_random();
    for (std::uint64_t factor = 1;; factor *= 2) {
      const double substeps = first * static_cast<double>(factor);
      const Pairs pairs = compare(substeps);
      const double excess = excess_in(pairs);
      if (excess <= 1 && is_confirmed(substeps, pairs)) return choice_of(substeps, pairs);
      if (!at_first) std::tie(at_first, first_excess) = std::pair(choice_of(substeps, pairs), excess);
      if (pairs.lost == pairs.paths && substeps >= most_refinement_if_all_diverge * first) return *at_first;
      if (2 * substeps > most_substeps || (may_be_chaos && substeps >= most_refinement * first))
        return excess < first_excess / 4 ? choice_of(substeps, pairs) : *at_first;
    }
  }

  [[nodiscard]] StepChoice judge(double substeps) const {
    const Pairs pairs = compare(substeps, true);
    StepChoice choice = choice_of(substeps, pairs);
    const double excess = excess_in(pairs);
    if (excess <= 1 && is_confirmed(substeps, pairs)) return choice;
    std::vector<StepError> errors;
    for (std::size_t i = 0; i < programs_.rates(); ++i) errors.push_back(error_of(pairs, i, gain_));
    // Only Euler's error is known to fall as it is taken to, and four times the step may be far too long.
    const bool is_gross = excess > 100 || excess <= 1 || jumps_a_step(pairs) > most_jumps_a_step;
    const bool loses_paths =
        (is_gross || order_.scheme != equations::Scheme::euler) && measure_again(substeps, errors);
    for (std::size_t i = 0; i < choice.errors.size(); ++i)
      choice.errors[i] = is_measured(pairs, i) ? errors[i] : StepError();
    double worst = loses_paths ? infinity : plainly * jumps_a_step(pairs) / (2 * most_jumps_a_step);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (tolerance(pairs, i) > 0)
        worst = std::fmax(worst, (std::abs(errors[i].value) - 3 * errors[i].error) / tolerance(pairs, i));
    }
    if (worst <= plainly) return choice;
    const double factor =
        std::exp2(std::ceil(std::log2(worst) / std::max(1.0, weak_order(programs_.system, order_.scheme))));
    choice.advised = is_gross ? search(2 * substeps).substeps : std::min(factor * substeps, most_substeps);
    return choice;
  }

  [[nodiscard]] bool is_confirmed(double substeps, const Pairs& pairs) const {
    return pairs.steps >= fewest_trusted_steps * pairs.paths ||
           excess_in(compare(coarsening * substeps)) <= 1;
  }

  // Against a quarter of the step, where that tells more. Returns whether the step itself loses paths.
  bool measure_again(double substeps, std::vector<StepError>& errors) const {
    const Pairs finer = compare(coarsening * substeps, true);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const StepError direct = error_of(finer, i, gain_ / (gain_ + 1));
      if (!(direct.error > std::max(std::abs(errors[i].value), std::abs(direct.value)) / 2))
        errors[i] = direct;
    }
    if (jumps_a_step(finer) > 2 * most_jumps_a_step) std::ranges::fill(errors, StepError());
    return finer.lost_if_coarse > 2 * finer.lost;
  }

  [[nodiscard]] double burn_in() const { return equations::burn_in_samples(order_.recipe); }
  [[nodiscard]] double whole_steps(double substeps) const {
    return (burn_in() + static_cast<double>(order_.recipe.samples)) * substeps;
  }
  [[nodiscard]] double budget(double steps_a_path) const {
    return std::clamp(trial_share * static_cast<double>(order_.ensemble) * steps_a_path, fewest_trial_steps,
                      most_trial_steps);
  }

  void add_pairs(const Course& coarse, std::uint64_t count, Pairs& pairs) const {
    const auto outputs_of = [&](const Course& course, double step) {
      Outputs outputs(programs_, count);
      const Members members{order_.point, step, order_.stream, static_cast<std::uint64_t>(pairs.paths),
                            count};
      if (!run_paths(programs_, course, {&members, 1}, outputs, keep_going_) || !keep_going_())
        throw Abandoned();
      return outputs;
    };
    const Outputs rough = outputs_of(coarse, coarsening * pairs.h);
    const Outputs fine = outputs_of({coarsening * coarse.burn_in, coarsening * coarse.end}, pairs.h);
    for (std::size_t path = 0; path < count; ++path) {
      for (std::size_t i = 0; i < programs_.outputs; ++i) {
        pairs.fine[i].add(fine.at(path, i));
        pairs.differences[i].add(rough.at(path, i) - fine.at(path, i));
      }
    }
    pairs.paths += static_cast<double>(count);
    pairs.steps += fine.steps;
    pairs.stopped += fine.stopped;
    pairs.lost += fine.lost;
    pairs.lost_if_coarse += rough.lost;
  }

  // More paths join until the answer is plain, or the budget is spent.
  [[nodiscard]] Pairs compare(double substeps, bool wants_errors = false) const {
    const double whole = whole_steps(substeps);
    const double end = std::min(whole, budget(whole) / fewest_trial_paths);
    const auto coarse_steps = [](double steps) {
      return static_cast<std::uint64_t>(std::ceil(steps / coarsening));
    };
    Course coarse{coarse_steps(burn_in() * substeps * end / whole), coarse_steps(end), 0, coarsening};
    coarse.end = std::max(coarse.end, coarse.burn_in + 1);
    Pairs pairs{std::vector<Moments>(programs_.outputs), std::vector<Moments>(programs_.outputs)};
    pairs.h = order_.recipe.dt / substeps;
    if (!programs_.system.stop) pairs.share_of_path = end / whole;
    for (double count = fewest_trial_paths; count >= fewest_trial_paths;) {
      add_pairs(coarse, static_cast<std::uint64_t>(count), pairs);
      if (is_settled(pairs, wants_errors) || (!wants_errors && excess_in(pairs, 5) > 2)) break;
      const double a_path = std::max(pairs.steps / pairs.paths, 32.0);
      count = std::min({pairs.paths, 8192.0, budget(a_path) / a_path - pairs.paths});
    }
    pairs.is_cut_short = end < whole && pairs.stopped < 0.95 * pairs.paths;
    return pairs;
  }

  [[nodiscard]] static StepError error_of(const Pairs& pairs, std::size_t output, double divisor) {
    const Moments& differences = pairs.differences[output];
    // Where the outcome is yes or no, the next pair may be the first to differ.
    const double error =
        differences.sd() == 0 ? 2 * pairs.fine[output].sd() / pairs.paths : differences.standard_error();
    return {differences.mean() / divisor, error / divisor};
  }

  [[nodiscard]] double tolerance(const Pairs& pairs, std::size_t output) const {
    const Moments& values = pairs.fine[output];
    const double size = std::hypot(values.mean(), values.sd(), pairs.differences[output].mean());
    // A variable's mean may be 0, so the root of its mean square gives its size.
    if (output > programs_.diverged())
      return moment_tolerance *
             ((output - programs_.diverged()) % 2 == 1 ? std::sqrt(pairs.fine[output + 1].mean()) : size);
    // A time average scatters less over the whole path than over the pilot's share of it.
    const double paths = std::max(static_cast<double>(order_.ensemble), least_ensemble) / pairs.share_of_path;
    return std::clamp(share_of_error * values.sd() / std::sqrt(paths), tightest * size, loosest * size);
  }

  // As a jump sees it, so that bursts count in full.
  [[nodiscard]] double jumps_a_step(const Pairs& pairs) const {
    if (programs_.system.jumps.empty()) return 0;
    const double rates = pairs.fine[programs_.rates()].mean();
    return rates > 0 ? pairs.fine[programs_.rates() + 1].mean() / rates * pairs.h : 0;
  }

  // The largest error that chance does not explain, in tolerances.
  [[nodiscard]] double excess_in(const Pairs& pairs, double errors = 2.5) const {
    if (pairs.lost == pairs.paths || pairs.lost_if_coarse > 2 * pairs.lost) return infinity;
    double excess = jumps_a_step(pairs) / most_jumps_a_step;
    for (std::size_t i = 0; i < programs_.rates(); ++i) {
      const StepError found = error_of(pairs, i, gain_);
      // Next to a tolerance of 0, as for a value that no path has shown yet, nothing can be judged.
      if (const double allowed = tolerance(pairs, i); allowed > 0)
        excess = std::fmax(excess, (std::abs(found.value) - errors * found.error) / allowed);
    }
    return excess;
  }

  // Each error is plainly within its tolerance, or else known to a fifth. A few paths may have met no rare
  // event.
  [[nodiscard]] bool is_settled(const Pairs& pairs, bool may_be_off) const {
    for (std::size_t i = 0; i < programs_.rates(); ++i) {
      const auto [value, error] = error_of(pairs, i, gain_);
      if (std::abs(value) + 3 * error > tolerance(pairs, i) && !(may_be_off && std::abs(value) > 5 * error))
        return false;
    }
    return pairs.paths >= 512;
  }

  // Paths that were cut short tell nothing of their ends, nor of chaos that would have parted them later.
  [[nodiscard]] bool is_measured(const Pairs& pairs, std::size_t output) const {
    const equations::System& system = programs_.system;
    if (!pairs.is_cut_short) return true;
    if (system.stop || !system.is_random()) return false;
    return output == programs_.stopped() ||
           system.graph.inputs_of({system.measures[output].of_path}, equations::Op::state)[0] >=
               system.states().time_average(0);
  }

  [[nodiscard]] StepChoice choice_of(double substeps, const Pairs& pairs) const {
    const double whole = whole_steps(substeps);
    const double steps =
        pairs.is_cut_short ? std::min(whole, pairs.steps / pairs.stopped) : pairs.steps / pairs.paths;
    StepChoice choice{substeps, programs_.system.stop ? std::max(steps, 1.0) : whole, {}};
    for (std::size_t i = 0; i <= programs_.stopped(); ++i)
      choice.errors.push_back(is_measured(pairs, i) ? error_of(pairs, i, gain_) : StepError());
    return choice;
  }

  const PilotOrder& order_;
  const PathPrograms& programs_;
  const KeepGoing& keep_going_;
  double gain_;  // the difference between the two steps, over the error of the finer
};

}  // namespace

double weak_order(const equations::System& system, equations::Scheme scheme) {
  // The bridge knows no wall, and no noise that fades towards the boundary.
  const auto misleads_bridge = [&](const equations::Boundary& boundary) {
    return boundary.variance &&
           (!system.walls.empty() || std::ranges::any_of(system.noise, [&](const auto& term) {
             return system.graph[term.coefficient].varies;
           }));
  };
  if (system.stop && std::ranges::any_of(system.stop->boundaries, misleads_bridge)) return 0.5;
  // Runge-Kutta's is higher, but not that of a time average.
  equations::Nodes formulas = system.coefficients();
  formulas.insert(formulas.end(), system.drift.begin(), system.drift.end());
  const bool is_rough = system.has_events() || !system.steps_in(formulas).empty();
  return is_rough || scheme == equations::Scheme::euler ? 1 : 2;
}

std::optional<StepChoice> choose_step(const PilotOrder& order, const KeepGoing& keep_going) {
  try {
    return Pilot(order, keep_going).run();
  } catch (const Abandoned&) {
    return std::nullopt;
  }
}

}  // namespace monorun::ensemble
