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

  // Of the samples taken, so many go to the path's channels.
  void hand_over(std::size_t lane, std::size_t skipped, std::size_t first, std::size_t count) {
    const std::size_t lanes = bundle_.lanes();
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const std::span<double> channel = orders_[lane].channels[wanted_[i]];
      if (channel.empty()) continue;
      const double* from = row(i, skipped) + lane;
      for (std::size_t sample = 0; sample < count; ++sample) channel[first + sample] = from[sample * lanes];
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

// The samples that a path keeps, counted from its start.
struct Kept {
  std::size_t first, end;
};

Bundle bundle_of(const Dynamics& dynamics, std::span<const Order> orders, const KeepGoing& keep_going) {
  std::vector<Point> points;
  std::vector<Stream> streams;
  std::vector<double> steps;
  for (const Order& path : orders) {
    points.push_back(path.point);
    streams.push_back(stream_of(dynamics.system, path.recipe.seed, path.point, path.replicate));
    steps.push_back(path.recipe.dt / static_cast<double>(path.substeps));
  }
  return {dynamics, dynamics.step, points, std::move(streams), steps, keep_going};
}

// A block of samples ends where a path does, so that its last state can be judged.
std::size_t end_of_block(std::span<const Kept> kept, std::size_t first) {
  std::size_t end = first + samples_at_once;
  for (const Kept& own : kept) end = own.end > first ? std::min(end, own.end) : end;
  return end;
}

void evaluate_along(const Dynamics& dynamics, const Order& path, std::span<double> series) {
  const Recipe& recipe = path.recipe;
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

bool simulate(const Dynamics& dynamics, std::span<const Order> orders, const KeepGoing& keep_going) {
  std::vector<Kept> kept;
  for (const Order& path : orders) {
    const auto first = static_cast<std::size_t>(burn_in_samples(path.recipe));
    kept.push_back({first, first + path.recipe.samples + 1});
  }
  const std::size_t begin = std::ranges::min(kept, {}, &Kept::first).first;
  const std::size_t end = std::ranges::max(kept, {}, &Kept::end).end;
  const std::uint64_t substeps = orders[0].substeps;
  const std::size_t variables = dynamics.system.variables.size();
  Bundle bundle = bundle_of(dynamics, orders, keep_going);
  if (!bundle.advance(begin * substeps)) return false;
  Recorder recorder(bundle, orders);
  std::size_t made = begin;
  while (made < end && any_is_finite(bundle, variables, orders.size())) {
    const std::size_t next = end_of_block(kept, made);
    for (std::size_t sample = made; sample < next; ++sample) {
      if (sample > begin && !bundle.advance(substeps)) return false;
      recorder.take(sample - made);
    }
    for (std::size_t lane = 0; lane < orders.size(); ++lane) {
      const std::size_t from = std::max(made, kept[lane].first);
      if (from >= next || next > kept[lane].end) continue;
      recorder.hand_over(lane, from - made, from - kept[lane].first, next - from);
      if (next == kept[lane].end && finite_variables(bundle, variables, lane) < variables)
        mark_diverged(orders[lane], next - kept[lane].first);
    }
    made = next;
  }
  for (std::size_t lane = 0; lane < orders.size(); ++lane) {
    if (made < kept[lane].end) mark_diverged(orders[lane], made - std::min(made, kept[lane].first));
  }
  return true;
}

std::span<const double> observe(const Dynamics& dynamics, const Order& path, std::span<double> scratch) {
  const std::span<const double> first = path.channels[dynamics.observed[0]];
  if (!is_finite(first.back())) return {};
  if (dynamics.system.graph[dynamics.system.observe].op == Op::state) return first;
  evaluate_along(dynamics, path, scratch);
  return std::ranges::all_of(scratch, is_finite) ? scratch : std::span<double>();
}

}  // namespace monorun::equations
