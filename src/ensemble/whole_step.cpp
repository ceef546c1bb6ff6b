#include "ensemble/whole_step.hpp"

#include "equations/dynamics.hpp"
#include "equations/walls.hpp"

namespace monorun::ensemble {
namespace {

// A count jumps once the integral of its rate has used up an exponential number. A second jump that falls due
// waits for the next half step, so that each sees the state that the last one left.
void jump_for_half_a_step(PathGraph& path, std::size_t count, NodeId t, WholeStep& step) {
  const Term zero = path.number(0);
  const System::Jump& jump = path.system.jumps[count];
  const Instant now{step.x, t};
  const Term rate = greatest(path.at(now, jump.rate), zero);
  const Term left = path.term(step.clocks[count]) - rate * (path.h() * 0.5);
  const Term is_due = less(left, zero) * less(zero, rate);
  for (const auto& [variable, size] : jump.sizes)
    step.x[variable] = (path.term(now.x[variable]) + choose(is_due, path.at(now, size), zero)).id;
  confine(path, step.x);
  // The time since the jump counts at the new rate.
  const Term new_rate = greatest(path.at({step.x, t}, jump.rate), zero);
  const Term overdue = new_rate.id == rate.id ? left : left * (new_rate / rate);
  const Term made = path.term(step.jumps_made[count]) + is_due;
  step.clocks[count] = choose(is_due, overdue + path.exponential(Purpose::jump, made, count), left).id;
  step.jumps_made[count] = made.id;
}

// A wall pushes by as much as the bridge between the step's ends has passed it (Lepingle 1995). That is exact
// for a constant drift and noise.
void reflect(PathGraph& path, const Instant& before, Nodes& x) {
  const Term zero = path.number(0);
  for (const System::Wall& wall : path.system.walls) {
    Term variance = zero;
    std::size_t noise = 0;  // variables that share it share their bridge
    for (const System::NoiseTerm& term : path.system.noise) {
      if (term.variable != wall.variable) continue;
      const Term size = path.at(before, term.coefficient);
      variance = variance + size * size;
      noise = term.noise;
    }
    const Term from = path.term(before.x[wall.variable]);
    const Term to = path.term(x[wall.variable]);
    const Term excess = path.exponential(Purpose::wall, path.state(path.registers.steps_made()), noise);
    const Term reach = root_of((to - from) * (to - from) + variance * path.h() * 2 * excess) * 0.5;
    const Term middle = (from + to) * 0.5;
    const Term low = path.at(before, wall.low);
    const Term high = path.at(before, wall.high);
    Term moved = to;
    if (!path.graph.is(low.id, -infinity)) moved = moved + greatest(low - (middle - reach), zero);
    if (!path.graph.is(high.id, infinity)) moved = moved - greatest(middle + reach - high, zero);
    x[wall.variable] = moved.id;
  }
  confine(path, x);
}

}  // namespace

void confine(PathGraph& path, Nodes& x) {
  for (const System::Wall& wall : path.system.walls) {
    const Nodes ends = path.at({x, 0}, {wall.low, wall.high});
    x[wall.variable] = equations::within(path.graph, x[wall.variable], ends[0], ends[1]);
  }
}

WholeStep::WholeStep(PathGraph& path, equations::Scheme scheme, const Nodes& normals)
    : before{}, after{}, x(inputs(path.graph, Op::state, path.registers.variables)) {
  for (std::size_t i = 0; i < path.registers.jumps; ++i) {
    clocks.push_back(path.state(path.registers.clock(i)).id);
    jumps_made.push_back(path.state(path.registers.jumps_made(i)).id);
  }
  const Term made = path.state(path.registers.steps_made());
  const NodeId start = (made * path.h()).id;
  const NodeId end = ((made + 1) * path.h()).id;
  for (std::size_t i = 0; i < clocks.size(); ++i) jump_for_half_a_step(path, i, start, *this);
  before = {x, start};
  x = advance(path.graph, path.system, scheme, before, path.h().id, normals);
  reflect(path, before, x);
  after = {x, end};
  // The reverse order cancels the error that either has.
  for (std::size_t i = clocks.size(); i-- > 0;) jump_for_half_a_step(path, i, end, *this);
}

}  // namespace monorun::ensemble
