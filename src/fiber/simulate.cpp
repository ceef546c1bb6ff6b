#include "fiber/simulate.hpp"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

#include "fiber/integrator.hpp"

namespace monorun {
namespace {

constexpr std::size_t noise_room = 4096;  // 16 KiB of normals stay in the first-level cache
constexpr std::size_t channels = 3;
static_assert(Lanes::sample_room <= Digester::most_at_once);
constexpr std::size_t steps_between_calls = 1U << 15U;

// Time counts in samples from the first stored one. A path starts at minus its burn-in, and its noise is
// indexed by that time, so lanes with different burn-ins still draw the same block together.
class Simulation {
 public:
  Simulation(const Sampling& sampling, std::span<const PathOrder> orders)
      : orders_(orders),
        lanes_(make_step(orders[0].own_sampling.value_or(sampling), orders[0].parameters).kernel,
               orders.size()) {
    for (const PathOrder& order : orders) {
      const Sampling own = order.own_sampling.value_or(sampling);
      steps_.push_back(make_step(own, order.parameters));
      if (steps_.back().kernel != lanes_.kernel)
        throw std::logic_error("The paths of a batch need one kernel.");
      streams_.push_back(order.stream);
      starts_.push_back(-static_cast<std::int64_t>(burn_in_samples(own, order.parameters)));
      ends_.push_back(static_cast<std::int64_t>(own.samples));
    }
  }

  bool run(const KeepGoing& keep_going) {
    const std::int64_t begin = *std::ranges::min_element(starts_);
    const std::int64_t end = std::ranges::max(ends_);
    const auto substeps = static_cast<std::int64_t>(lanes_.kernel.substeps);
    std::size_t steps_since_call = 0;
    for (std::int64_t time = begin; time < end;) {
      const std::int64_t stop = time < -1 ? -1 : end;  // the step from -1 makes the first stored sample
      const std::int64_t until = start_lanes(time, std::min<std::int64_t>(stop, time + Lanes::sample_room));
      for (std::int64_t step = time * substeps; step < until * substeps;) {
        const std::size_t taken = advance(step, static_cast<std::size_t>(until * substeps - step));
        step += static_cast<std::int64_t>(taken);
        steps_since_call += taken;
        if (steps_since_call < steps_between_calls) continue;
        steps_since_call = 0;
        if (!keep_going()) return false;
      }
      copy_out(time + 1);
      time = until;
    }
    return true;
  }

 private:
  // Starts the lanes that are due, and returns when the next one starts or ends, if before `until`.
  std::int64_t start_lanes(std::int64_t time, std::int64_t until) {
    for (std::size_t lane = 0; lane < orders_.size(); ++lane) {
      if (starts_[lane] > time) until = std::min(until, starts_[lane]);
      if (ends_[lane] > time) until = std::min(until, ends_[lane]);
      if (starts_[lane] != time) continue;
      lanes_.start(lane, steps_[lane], orders_[lane].parameters);
      for (std::size_t channel = 0; channel < channels; ++channel) {
        if (double* first = target(lane, channel, 0)) *first = 0;
      }
    }
    return until;
  }

  // Takes as many of the wanted steps as one buffer of normals allows.
  std::size_t advance(std::int64_t step, std::size_t wanted) {
    const std::size_t per_step = lanes_.kernel.normals_per_step();
    const std::size_t stride = orders_.size() == 1 ? 1 : max_lanes;
    const std::int64_t first_normal = step * static_cast<std::int64_t>(per_step);
    const std::size_t skipped = static_cast<std::size_t>(first_normal) % normals_per_block;
    const std::int64_t block =
        (first_normal - static_cast<std::int64_t>(skipped)) / std::int64_t{normals_per_block};
    const std::size_t steps = std::min(wanted, (noise_room / stride - skipped) / per_step);
    const std::span normals =
        std::span(noise_).first(divide_up((skipped + steps * per_step) * stride, 64) * 64);
    if (stride == 1) {
      draw_along(streams_[0], block, normals);
    } else {
      draw_across(streams_, block, normals);
    }
    lanes_.advance(&normals[skipped * stride], steps);
    return steps;
  }

  // Null where the channel is not wanted.
  [[nodiscard]] double* target(std::size_t lane, std::size_t channel, std::size_t sample) const {
    const PathOrder& order = orders_[lane];
    if (order.digester != nullptr && channel < 2) return order.digester->room(channel, sample);
    const std::span<double> to = std::array{order.out.xi1, order.out.xi2, order.out.alpha}[channel];
    return to.empty() ? nullptr : &to[sample];
  }

  // The rows are all of the burn-in, or none of them is.
  void copy_out(std::int64_t first_sample) {
    if (first_sample >= 0) {
      const auto first = static_cast<std::size_t>(first_sample);
      const std::array from{&lanes_.xi1, &lanes_.xi2, &lanes_.alpha};
#pragma GCC unroll 3
      for (std::size_t channel = 0; channel < channels; ++channel) {
        Lanes::Targets targets{};
        for (std::size_t lane = 0; lane < orders_.size(); ++lane) {
          if (starts_[lane] < first_sample && first_sample <= ends_[lane])
            targets[lane] = target(lane, channel, first);
        }
        lanes_.copy_rows(*from[channel], targets);
      }
      for (std::size_t lane = 0; lane < orders_.size(); ++lane) {
        if (orders_[lane].digester != nullptr && first_sample <= ends_[lane])
          orders_[lane].digester->take_until(first + lanes_.rows);
      }
    }
    lanes_.rows = 0;
  }

  alignas(64) std::array<float, noise_room> noise_{};
  std::span<const PathOrder> orders_;
  std::vector<Step> steps_;
  std::vector<Stream> streams_;
  std::vector<std::int64_t> starts_, ends_;
  Lanes lanes_;
};

}  // namespace

bool simulate(const Sampling& sampling, std::span<const PathOrder> orders, const KeepGoing& keep_going) {
  return std::make_unique<Simulation>(sampling, orders)->run(keep_going);
}

}  // namespace monorun
