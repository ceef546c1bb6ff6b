#include "equations/probe.hpp"

#include <algorithm>
#include <cmath>

namespace monorun::equations {
namespace {

constexpr std::size_t paths = trial_paths;
constexpr std::size_t window = 32;  // steps

// Tolerances for the difference between one step and two half steps, over the size of the step. Each keeps
// the bias of a variance under about 0.5%. For a relaxation at the rate r, the ratio of the drift alone is
// r h / 4 for Euler, whose bias is r h / 2, and (r h)^2 / 8 for Platen, whose bias is (r h)^2 / 4.
constexpr double drift_tolerance = 0.002;
// With no noise to blur it, chaos magnifies each error. This is r h = 0.06 for Runge-Kutta.
constexpr double rk4_tolerance = 1e-7;
// With the noise the ratio is r h / 4, or 0.4 s sqrt(h) for Euler on a noise s x dW, whose bias is s^2 h.
constexpr double noise_tolerance = 0.03;
// The integral of a process that forgets in the time T has the ratio sqrt(h / 8 T), and the bias (h / T)^2
// / 12.
constexpr double integral_tolerance = 0.1;
// A jump in a coefficient gives some bad windows at any step, so none counts for more tolerances than this.
constexpr double worst_window = 16;
// Of a variance, and in standard errors. With 16 paths, chance exceeds 6 of them once in 40000 times.
constexpr double spread_tolerance = 0.01;
constexpr double spread_errors = 6;
constexpr std::array<std::size_t, 3> spread_lags{1, 8, 64};  // windows

// The probe's state has each of these for each variable, and then the number of steps.
enum Part : std::size_t { fine, coarse, error, size, drift_error, drift_size, parts };

Program compile_probe(const System& system, Scheme scheme) {
  Graph graph;
  const std::size_t n = system.variables.size();
  Nodes next = inputs(graph, Op::state, parts * n + 1);
  const Nodes x = inputs(graph, Op::state, n);
  const NodeId h = graph.input(Op::fixed, system.parameters);
  const NodeId half = graph.multiply(h, graph.constant(0.5));
  const NodeId t = graph.multiply(next.back(), h);
  const auto compare = [&](const Nodes& first, const Nodes& second, const Nodes& both, Part errors,
                           Part sizes) {
    const Nodes whole = advance(graph, system, scheme, {x, t}, h, both);
    Nodes halves =
        advance(graph, system, scheme,
                {advance(graph, system, scheme, {x, t}, half, first), graph.add(t, half)}, half, second);
    const auto distance = [&](NodeId a, NodeId b) { return graph.apply(Op::abs, {graph.subtract(a, b)}); };
    for (std::size_t i = 0; i < n; ++i) {
      const NodeId rounding = graph.multiply(graph.apply(Op::abs, {halves[i]}), graph.constant(0x1p-50));
      const NodeId beyond =
          graph.apply(Op::max, {graph.subtract(distance(whole[i], halves[i]), rounding), graph.constant(0)});
      next[errors * n + i] = graph.add(next[errors * n + i], beyond);
      next[sizes * n + i] = graph.add(next[sizes * n + i], distance(halves[i], x[i]));
    }
    return halves;
  };
  Nodes halves = compare({}, {}, {}, drift_error, drift_size);
  const Nodes first = inputs(graph, Op::noise, system.noises);
  const Nodes second = inputs(graph, Op::noise, system.noises, system.noises);
  Nodes both;
  for (std::size_t j = 0; j < system.noises; ++j)
    both.push_back(graph.multiply(graph.add(first[j], second[j]), graph.constant(std::sqrt(0.5))));
  if (system.noises > 0) halves = compare(first, second, both, error, size);
  std::ranges::copy(halves, next.begin());
  std::ranges::copy(advance(graph, system, scheme, {inputs(graph, Op::state, n, n), t}, h, both), &next[n]);
  next.back() = graph.add(next.back(), graph.constant(1));
  return compile(graph, next, system.parameters + 1, 2 * system.noises);
}

// One variable's errors of one kind, in tolerances.
class LocalErrors {
 public:
  explicit LocalErrors(double tolerance) : tolerance_(tolerance) {}

  // Takes a window's sums, and clears them.
  void add(std::span<double> errors, std::span<double> sizes) {
    for (std::size_t lane = 0; lane < paths; ++lane) {
      if (std::isfinite(errors[lane] + sizes[lane])) {
        // A variable that comes to rest moves by rounding alone, so its earlier motion sets a floor.
        floor_[lane] = std::max(floor_[lane], 1e-6 * sizes[lane]);
        if (errors[lane] > 0)
          sum_ += std::min(errors[lane] / std::max(sizes[lane], floor_[lane]) / tolerance_, worst_window);
        ++count_;
      }
      errors[lane] = sizes[lane] = 0;
    }
  }

  [[nodiscard]] double mean() const { return count_ > 0 ? sum_ / count_ : infinity; }

 private:
  double tolerance_, sum_ = 0, count_ = 0;
  std::array<double, paths> floor_{};
};

// One variable's squared increments at one lag, for the two steps.
class Spreads {
 public:
  void add(std::span<const double> at_half, std::span<const double> at_whole) {
    for (std::size_t i = 0; i < 2 * paths; ++i) {
      const double value = i < paths ? at_half[i] : at_whole[i - paths];
      if (has_last_) squares_[i] += square(value - last_[i]);
      last_[i] = value;
    }
    has_last_ = true;
  }

  [[nodiscard]] double difference() const {
    std::array<double, paths> shares{};
    for (std::size_t i = 0; i < paths; ++i)
      shares[i] = 2 * (squares_[i] - squares_[paths + i]) / (squares_[i] + squares_[paths + i]);
    return mean_beyond_chance(shares, spread_errors) / spread_tolerance;
  }

 private:
  std::array<double, 2 * paths> last_{}, squares_{};
  bool has_last_ = false;
};

struct Watch {
  LocalErrors of_drift, with_noise;
  std::array<Spreads, spread_lags.size()> spreads{};
};

std::vector<Watch> watches_for(const Dynamics& dynamics) {
  const LocalErrors of_drift(dynamics.scheme == Scheme::rk4 ? rk4_tolerance : drift_tolerance);
  std::vector<Watch> watches(dynamics.system.variables.size(), {of_drift, LocalErrors(integral_tolerance)});
  for (const auto& term : dynamics.system.noise)
    watches[term.variable].with_noise = LocalErrors(noise_tolerance);
  return watches;
}

std::size_t count_lost(const Bundle& bundle, std::size_t variables) {
  std::array<bool, paths> is_lost{};
  for (std::size_t i = 0; i < 2 * variables; ++i) {
    for (std::size_t lane = 0; lane < paths; ++lane) is_lost[lane] |= !std::isfinite(bundle.state(i)[lane]);
  }
  return static_cast<std::size_t>(std::ranges::count(is_lost, true));
}

}  // namespace

Probe::Probe(const Dynamics& dynamics)
    : dynamics_(dynamics), program_(compile_probe(dynamics.system, dynamics.scheme)) {}

std::optional<Halving> Probe::run(const Trial& trial, const KeepGoing& keep_going) const {
  const std::size_t n = dynamics_.system.variables.size();
  Bundle bundle = trial.bundle(dynamics_, program_, keep_going);
  const auto state = [&](Part part, std::size_t i) { return bundle.state(part * n + i); };
  for (std::size_t i = 0; i < n; ++i) std::ranges::copy(state(fine, i), state(coarse, i).begin());
  for (std::size_t lane = 0; lane < paths; ++lane)
    state(parts, 0)[lane] = (trial.path_steps - trial.steps) * static_cast<double>(lane) / (paths - 1);

  std::vector<Watch> watches = watches_for(dynamics_);
  Halving found;
  for (std::size_t done = 0; static_cast<double>(done * window) < trial.steps && found.lost < paths; ++done) {
    if (!bundle.advance(window)) return std::nullopt;
    for (std::size_t i = 0; i < n; ++i) {
      watches[i].of_drift.add(state(drift_error, i), state(drift_size, i));
      watches[i].with_noise.add(state(error, i), state(size, i));
      for (std::size_t lag = 0; lag < spread_lags.size() && done % spread_lags.at(lag) == 0; ++lag)
        watches[i].spreads.at(lag).add(state(fine, i), state(coarse, i));
    }
    found.lost = count_lost(bundle, n);
  }
  for (const Watch& watch : watches) {
    found.local = std::max({found.local, watch.of_drift.mean(), watch.with_noise.mean()});
    for (const Spreads& spreads : watch.spreads) {
      if (dynamics_.system.noises > 0) found.spread = std::max(found.spread, spreads.difference());
    }
  }
  return found;
}

}  // namespace monorun::equations
