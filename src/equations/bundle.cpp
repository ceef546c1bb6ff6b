#include "equations/bundle.hpp"

#include <algorithm>

#include "random/normals.hpp"

namespace monorun::equations {
namespace {

// For each lane. More would crowd the registers out of the first cache.
constexpr std::size_t normals_a_round = 128;

}  // namespace

// A start needs all 53 bits, or two replicates of a chaotic system could be the same.
double uniform_draw(const Stream& stream, std::uint64_t draw) {
  const std::uint64_t path =
      mix_bits(stream.key + mix_bits(std::uint64_t{stream.tag} << 32U | stream.replicate));
  return uniform_from(mix_bits(path + mix_bits(draw + 1)));
}

void set_parameters(const Machine& machine, std::span<const Point> points) {
  for (std::size_t lane = 0; lane < machine.lanes(); ++lane) {
    const Point point = points[std::min(lane, points.size() - 1)];
    for (std::size_t i = 0; i < point.size(); ++i) machine.fixed(i)[lane] = point[i];
  }
}

Bundle::Bundle(const Dynamics& dynamics, const Program& program, const std::vector<Point>& points,
               std::vector<Stream> streams, std::span<const double> h, const KeepGoing& keep_going)
    : keep_going_(keep_going),
      streams_(std::move(streams)),
      machine_(program, streams_.size()),
      noises_(program.noises),
      round_(normals_per_block *
             divide_up(normals_a_round / normals_per_block, std::max<std::size_t>(noises_, 1))),
      rounds_a_poll_(1 + static_cast<std::size_t>(
                             1e6 / (program.nanoseconds_a_step() * static_cast<double>(round_ * lanes())))),
      normals_(round_ * noises_ * std::max(max_lanes, lanes())) {
  const System& system = dynamics.system;
  const Machine start(dynamics.start, lanes());
  set_parameters(start, points);
  for (std::size_t draw = 0; draw < system.draws.size(); ++draw) {
    for (std::size_t lane = 0; lane < lanes(); ++lane)
      start.fixed(system.parameters + draw)[lane] =
          uniform_draw(streams_[std::min(lane, streams_.size() - 1)], system.draws[draw]);
  }
  start.set_up();
  start.run();
  for (std::size_t i = 0; i < system.variables.size(); ++i)
    std::ranges::copy(start.state(i), state(i).begin());
  set_parameters(machine_, points);
  for (std::size_t lane = 0; lane < lanes(); ++lane)
    machine_.fixed(system.parameters)[lane] = h[std::min(lane, h.size() - 1)];
  machine_.set_up();
}

bool Bundle::begin_round() {
  const std::size_t a_group = round_ * noises_ * max_lanes;
  for (std::size_t first = 0; noises_ > 0 && first < streams_.size(); first += max_lanes) {
    draw_across(std::span(streams_).subspan(first, std::min(max_lanes, streams_.size() - first)),
                static_cast<std::int64_t>(rounds_ * (round_ / normals_per_block) * noises_),
                std::span(normals_).subspan(first / max_lanes * a_group, a_group));
  }
  steps_left_ = round_;
  return ++rounds_ % rounds_a_poll_ != 0 || keep_going_();
}

bool Bundle::advance(std::uint64_t steps) {
  while (steps > 0) {
    if (steps_left_ == 0 && !begin_round()) return false;
    const std::size_t now = std::min<std::uint64_t>(steps, steps_left_);
    machine_.run(
        now, {normals_.data() + (round_ - steps_left_) * noises_ * max_lanes, round_ * noises_ * max_lanes});
    steps_left_ -= now;
    steps -= now;
  }
  return true;
}

}  // namespace monorun::equations
