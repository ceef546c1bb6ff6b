#include "equations/simulate.hpp"

#include <algorithm>
#include <cmath>

#include "equations/bundle.hpp"

namespace monorun::equations {
namespace {

// Samples wait side by side until each path has whole cache lines to write.
constexpr std::size_t samples_at_once = 32;

bool is_finite(double value) { return std::isfinite(value); }

// Every scheme adds to a variable, so one that is not finite stays so.
std::size_t finite_variables(const Bundle& bundle, std::size_t variables, std::size_t lane) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < variables; ++i) count += is_finite(bundle.state(i)[lane]) ? 1 : 0;
  return count;
}

bool any_is_finite(const Bundle& bundle, std::size_t variables, std::size_t paths) {
  for (std::size_t lane = 0; lane < paths; ++lane) {
    if (finite_variables(bundle, variables, lane) > 0) return true;
  }
  return false;
}

// One bit pattern for all that is lost, as the sign of a NaN depends on the target.
void mark_diverged(const Order& path, std::size_t samples_made) {
  for (const std::span<double> channel : path.channels) {
    if (channel.empty()) continue;
    const auto first_lost = std::ranges::find_if_not(channel.first(samples_made), is_finite);
    std::fill(std::min(first_lost, channel.end() - 1), channel.end(), missing);
  }
}

class Recorder {
 public:
  Recorder(const Bundle& bundle, std::span<const Order> orders) : bundle_(bundle), orders_(orders) {
    for (std::size_t i = 0; i < orders[0].channels.size(); ++i) {
      if (std::ranges::any_of(orders, [&](const Order& path) { return !path.channels[i].empty(); }))
        wanted_.push_back(i);
    }
    waiting_.resize(wanted_.size() * samples_at_once * bundle.lanes());
  }

  void take(std::size_t sample) {
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      std::ranges::copy(bundle_.state(wanted_[i]), row(i, sample));
  }

  void hand_over(std::size_t first, std::size_t count) {
    const std::size_t lanes = bundle_.lanes();
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      for (std::size_t lane = 0; lane < orders_.size(); ++lane) {
        const std::span<double> channel = orders_[lane].channels[wanted_[i]];
        if (channel.empty()) continue;
        const double* from = row(i, 0) + lane;
        for (std::size_t sample = 0; sample < count; ++sample) channel[first + sample] = from[sample * lanes];
      }
    }
  }

 private:
  double* row(std::size_t i, std::size_t sample) {
    return &waiting_[(i * samples_at_once + sample) * bundle_.lanes()];
  }

  const Bundle& bundle_;
  std::span<const Order> orders_;
  std::vector<std::size_t> wanted_;
  std::vector<double> waiting_;
};

void evaluate_along(const Dynamics& dynamics, const Recipe& recipe, const Order& path,
                    std::span<double> series) {
  const Machine machine(dynamics.observe, most_lanes);
  set_parameters(machine, {&path.point, 1});
  machine.set_up();
  const double dropped = burn_in_samples(recipe);
  for (std::size_t first = 0; first < series.size(); first += most_lanes) {
    const std::size_t count = std::min(most_lanes, series.size() - first);
    for (std::size_t i = 0; i < count; ++i)
      machine.state(1)[i] = (dropped + static_cast<double>(first + i)) * recipe.dt;
    for (std::size_t i = 0; i < dynamics.observed.size(); ++i)
      std::copy_n(&path.channels[dynamics.observed[i]][first], count, machine.state(2 + i).begin());
    machine.run();
    std::copy_n(machine.state(0).begin(), count, &series[first]);
  }
}

}  // namespace

// The margin keeps a burn-in that is a whole number of samples from being rounded up.
double burn_in_samples(const Recipe& recipe) {
  return std::ceil(recipe.burn_in.value() / recipe.dt * (1 - 1e-14));
}

bool simulate(const Dynamics& dynamics, const Recipe& recipe, std::span<const Order> orders,
              const KeepGoing& keep_going) {
  std::vector<Point> points;
  std::vector<Stream> streams;
  for (const Order& path : orders) {
    points.push_back(path.point);
    streams.push_back(dynamics.stream_of(recipe.seed, path.point, path.replicate));
  }
  const std::uint64_t substeps = orders[0].substeps;
  const std::size_t variables = dynamics.system.variables.size();
  Bundle bundle(dynamics, dynamics.step, points, std::move(streams),
                recipe.dt / static_cast<double>(substeps), keep_going);
  if (!bundle.advance(static_cast<std::uint64_t>(burn_in_samples(recipe)) * substeps)) return false;
  Recorder recorder(bundle, orders);
  std::size_t made = 0;
  while (made <= recipe.samples && any_is_finite(bundle, variables, orders.size())) {
    const std::size_t count = std::min<std::size_t>(samples_at_once, recipe.samples + 1 - made);
    for (std::size_t i = 0; i < count; ++i) {
      if (made + i > 0 && !bundle.advance(substeps)) return false;
      recorder.take(i);
    }
    recorder.hand_over(made, count);
    made += count;
  }
  for (std::size_t lane = 0; lane < orders.size(); ++lane) {
    if (finite_variables(bundle, variables, lane) < variables) mark_diverged(orders[lane], made);
  }
  return true;
}

std::span<const double> observe(const Dynamics& dynamics, const Recipe& recipe, const Order& path,
                                std::span<double> scratch) {
  const std::span<const double> first = path.channels[dynamics.observed[0]];
  if (!is_finite(first.back())) return {};
  if (dynamics.system.graph[dynamics.system.observe].op == Op::state) return first;
  evaluate_along(dynamics, recipe, path, scratch);
  return std::ranges::all_of(scratch, is_finite) ? scratch : std::span<double>();
}

}  // namespace monorun::equations
