#include "ensemble/lanes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "equations/bundle.hpp"
#include "random/normals.hpp"

namespace monorun::ensemble {
namespace {

using equations::Machine;
using equations::widest_machine;

// A lane waits for the end of the round in which its path stops, so a round is short where paths do.
std::size_t steps_a_round(const PathPrograms& programs) {
  const std::size_t normals = programs.system.stop ? 64 : 128;
  return normals_per_block *
         divide_up(normals / normals_per_block, std::max<std::size_t>(programs.system.noises, 1));
}

Stream stream_of(const Members& group, std::uint64_t place) {
  Stream stream = group.stream;
  if (const std::uint64_t number = group.first + place; number > 0)
    stream.key = mix_bits(stream.key + mix_bits(number));
  return stream;
}

void copy_lane(const Machine& from, std::size_t its_lane, const Machine& to, std::size_t lane,
               std::size_t states) {
  for (std::size_t i = 0; i < states; ++i) to.state(i)[lane] = from.state(i)[its_lane];
}

// A machine whose lanes hold paths of several groups.
class SharedMachine {
 public:
  SharedMachine(const equations::Program& program, std::span<const Members> groups, std::size_t lanes,
                bool takes_h)
      : machine(program, lanes), groups_(groups), takes_h_(takes_h) {}

  void place(Member path, std::size_t lane) {
    const bool is_as_before = is_used_[lane] && paths[lane].group == path.group;
    paths[lane] = path;
    if (is_as_before) return;
    const Members& group = groups_[path.group];
    for (std::size_t i = 0; i < group.point.size(); ++i) machine.fixed(i)[lane] = group.point[i];
    if (takes_h_) machine.fixed(group.point.size())[lane] = group.h;
    is_used_[lane] = is_stale = true;
  }

  void set_up() {
    if (std::exchange(is_stale, false)) machine.set_up();
  }

  Machine machine;
  std::array<Member, widest_machine> paths{};
  bool is_stale = true;

 private:
  std::span<const Members> groups_;
  bool takes_h_;
  std::array<bool, widest_machine> is_used_{};
};

// Makes the starts of the next paths, a machine full at a time.
class Starts {
 public:
  Starts(const PathPrograms& programs, std::span<const Members> groups, std::size_t lanes)
      : programs_(programs), groups_(groups), begin_(programs.begin, groups, lanes, false) {}

  std::optional<Member> take(const Machine& to, std::size_t lane) {
    if (taken_ == ready_) prepare();
    if (ready_ == 0) return std::nullopt;
    copy_lane(begin_.machine, taken_, to, lane, programs_.registers.shared());
    return begin_.paths[taken_++];
  }

 private:
  void prepare() {
    const equations::System& system = programs_.system;
    for (taken_ = ready_ = 0; ready_ < begin_.machine.lanes() && next_.group < groups_.size(); ++ready_) {
      begin_.place(next_, ready_);
      const Stream stream = stream_of(groups_[next_.group], next_.place);
      for (std::size_t i = 0; i < system.draws.size(); ++i)
        begin_.machine.fixed(system.parameters + i)[ready_] =
            equations::uniform_draw(stream, system.draws[i]);
      // A whole number, with room for the purposes that are added to it.
      begin_.machine.state(programs_.registers.key())[ready_] =
          std::floor(equations::uniform_draw(stream, ~1ULL) * 0x1p52);
      if (++next_.place == groups_[next_.group].count) next_ = {next_.group + 1, 0};
    }
    if (ready_ == 0) return;
    begin_.machine.set_up();
    begin_.machine.run();
  }

  const PathPrograms& programs_;
  std::span<const Members> groups_;
  SharedMachine begin_;
  Member next_{0, 0};
  std::size_t taken_ = 0, ready_ = 0;
};

class Lanes {
 public:
  Lanes(const PathPrograms& programs, const Course& course, std::span<const Members> groups,
        std::size_t lanes, Watcher& watcher)
      : programs_(programs),
        registers_(programs.registers),
        course_(course),
        groups_(groups),
        watcher_(watcher),
        starts_(programs, groups, lanes),
        step_(programs.step, groups, lanes, true),
        finish_(programs.finish, groups, lanes, true),
        lanes_(step_.machine.lanes()),
        round_(steps_a_round(programs)),
        a_group_(round_ * registers_.noises * max_lanes),
        normals_(a_group_ * divide_up(lanes_, max_lanes)),
        fine_normals_(course.coarsening > 1 ? course.coarsening * a_group_ : 0),
        outputs_(programs.outputs) {
    std::ranges::fill(finish_.machine.fixed(programs.system.parameters + 1),
                      static_cast<double>(course.burn_in));
    left_.reserve(groups.size());
    for (const Members& group : groups) left_.push_back(group.count);
  }

  bool run(const KeepGoing& keep_going) {
    const auto rounds_a_poll = 1 + static_cast<std::size_t>(1e6 / (programs_.step.nanoseconds_a_step() *
                                                                   static_cast<double>(round_ * lanes_)));
    for (std::size_t round = 1; fill(); ++round) {
      draw();
      for (done_ = 0; done_ < round_ && busy_ > 0;) {
        const std::size_t steps = steps_to_next_event();
        step_.machine.run(steps, {normals_.data() + done_ * registers_.noises * max_lanes, a_group_});
        done_ += steps;
        attend();
      }
      for (std::uint64_t& age : ages_) age += round_;
      if (is_abandoned_ || (round % rounds_a_poll == 0 && !keep_going())) return false;
    }
    return !is_abandoned_;
  }

 private:
  [[nodiscard]] double& state(std::size_t i, std::size_t lane) const { return step_.machine.state(i)[lane]; }
  [[nodiscard]] bool has_stopped(std::size_t lane) const { return !(state(registers_.survival(), lane) > 1); }

  // False once there is no more to do.
  bool fill() {
    done_ = 0;
    for (std::size_t lane = 0; lane < lanes_ && busy_ < lanes_; ++lane) {
      const std::optional<Member> path = is_busy_[lane] ? std::nullopt : starts_.take(step_.machine, lane);
      if (!path) continue;
      step_.place(*path, lane);
      streams_[lane] = stream_of(groups_[path->group], path->place);
      ages_[lane] = 0;
      events_[lane] = course_.burn_in;
      samples_[lane] = 0;
      is_busy_[lane] = true;
      ++busy_;
      if (course_.burn_in == 0 && !has_stopped(lane)) pass_event(lane);
    }
    show_samples();
    step_.set_up();
    return busy_ > 0;
  }

  void draw() {
    const std::size_t noises = registers_.noises;
    for (std::size_t first = 0; noises > 0 && first < lanes_; first += max_lanes) {
      const std::size_t count = std::min(max_lanes, lanes_);
      std::array<std::uint64_t, max_lanes> blocks{};
      for (std::size_t i = 0; i < count; ++i)
        blocks[i] = ages_[first + i] / normals_per_block * noises * course_.coarsening;
      const std::span own = std::span(normals_).subspan(first / max_lanes * a_group_, a_group_);
      draw_apart(std::span(streams_).subspan(first, count), std::span(blocks).first(count),
                 fine_normals_.empty() ? own : fine_normals_);
      if (!fine_normals_.empty()) coarsen(own);
    }
  }

  void coarsen(std::span<float> normals) const {
    const std::size_t a_step = registers_.noises * max_lanes;
    const float scale = 1 / std::sqrt(static_cast<float>(course_.coarsening));
    std::ranges::fill(normals, 0);
    for (std::size_t step = 0; step < round_ * course_.coarsening; ++step) {
      float* sums = &normals[step / course_.coarsening * a_step];
      for (std::size_t i = 0; i < a_step; ++i) sums[i] += scale * fine_normals_[step * a_step + i];
    }
  }

  [[nodiscard]] std::size_t steps_to_next_event() const {
    std::uint64_t end = round_;
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      if (is_busy_[lane]) end = std::min(end, events_[lane] - ages_[lane]);
    }
    return end - done_;
  }

  // The end of the burn-in, or a sample.
  void pass_event(std::size_t lane) {
    for (std::size_t i = 0; i < registers_.integrands && events_[lane] == course_.burn_in; ++i)
      state(registers_.sum(i), lane) = state(registers_.latest(i), lane) / 2;
    if (course_.a_sample > 0) due_[samples_due_++] = {step_.paths[lane], samples_[lane]++, lane};
    events_[lane] = course_.a_sample > 0 ? events_[lane] + course_.a_sample : course_.end;
  }

  [[nodiscard]] bool has_diverged(std::size_t lane) const {
    for (std::size_t i = 0; i < registers_.variables; ++i) {
      if (!std::isfinite(state(i, lane))) return true;
    }
    return false;
  }

  void show_samples() {
    if (samples_due_ > 0)
      watcher_.sample(std::span(due_).first(std::exchange(samples_due_, 0)), step_.machine);
  }

  void attend() {
    std::uint64_t ended = 0;  // a bit for each lane
    const std::span<const double> survival = step_.machine.state(registers_.survival());
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      if (!is_busy_[lane]) continue;
      const std::uint64_t age = ages_[lane] + done_;
      const bool goes_on = survival[lane] > 1;
      if (goes_on && age == events_[lane]) pass_event(lane);
      // At ages of the path's own, so that its samples do not depend on its neighbours.
      if (!goes_on || age == course_.end || (done_ == round_ && age % 4096 < round_ && has_diverged(lane)))
        ended |= std::uint64_t{1} << lane;
    }
    show_samples();
    for (; ended != 0; ended &= ended - 1) retire(static_cast<std::size_t>(std::countr_zero(ended)));
  }

  void retire(std::size_t lane) {
    const Member path = step_.paths[lane];
    watcher_.leave(path, lane, has_diverged(lane));
    finish_.place(path, waiting_);
    copy_lane(step_.machine, lane, finish_.machine, waiting_, registers_.shared());
    if (has_stopped(lane)) {
      const auto step = static_cast<std::uint64_t>(state(registers_.steps_made(), lane)) - ages_[lane];
      const std::size_t first =
          lane / max_lanes * a_group_ + step * registers_.noises * max_lanes + lane % max_lanes;
      for (std::size_t i = 0; i < registers_.noises; ++i)
        finish_.machine.state(registers_.normal(i))[waiting_] = normals_[first + i * max_lanes];
    }
    is_busy_[lane] = false;
    --busy_;
    const bool ends_group = --left_[path.group] == 0;
    if (++waiting_ == lanes_ || ends_group) finish_waiting();
  }

  void finish_waiting() {
    finish_.set_up();
    finish_.machine.run();
    for (std::size_t lane = 0; lane < waiting_ && !is_abandoned_; ++lane) {
      for (std::size_t i = 0; i < outputs_.size(); ++i)
        outputs_[i] = finish_.machine.state(registers_.output(i))[lane];
      is_abandoned_ = !watcher_.finish(finish_.paths[lane], outputs_,
                                       finish_.machine.state(registers_.steps_made())[lane]);
    }
    waiting_ = 0;
  }

  const PathPrograms& programs_;
  const Registers& registers_;
  Course course_;
  std::span<const Members> groups_;
  Watcher& watcher_;
  Starts starts_;
  SharedMachine step_, finish_;
  std::size_t lanes_, round_;
  std::size_t a_group_;  // a round's normals for 16 lanes
  std::vector<float> normals_, fine_normals_;
  std::vector<double> outputs_;
  std::vector<std::uint64_t> left_;  // by group: the paths that have not ended
  // By lane. The ages are those at the round's start, and the events are the ages of the next ones.
  std::array<Stream, widest_machine> streams_{};
  std::array<std::uint64_t, widest_machine> ages_{}, events_{}, samples_{};
  std::array<bool, widest_machine> is_busy_{};
  std::array<Sample, widest_machine> due_{};
  std::size_t busy_ = 0, waiting_ = 0, samples_due_ = 0;
  std::size_t done_ = 0;  // steps of this round
  bool is_abandoned_ = false;
};

}  // namespace

bool run_paths(const PathPrograms& programs, const Course& course, std::span<const Members> groups,
               Watcher& watcher, const KeepGoing& keep_going) {
  std::uint64_t paths = 0;
  for (const Members& group : groups) paths += group.count;
  // More lanes share the cost of each instruction, but idle longer at the end, and take more of the cache.
  const bool is_wide = paths >= 16 * widest_machine && programs.step.registers <= 64;
  return Lanes(programs, course, groups,
               is_wide ? widest_machine : std::min<std::uint64_t>(paths, equations::most_lanes), watcher)
      .run(keep_going);
}

}  // namespace monorun::ensemble
