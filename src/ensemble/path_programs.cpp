#include "ensemble/path_programs.hpp"

#include <algorithm>

#include "ensemble/crossing.hpp"
#include "equations/dynamics.hpp"

namespace monorun::ensemble {
namespace {

using equations::Program;
using equations::Scheme;

constexpr std::size_t most_watched_variables = 4;

// The system's own, and then the moments.
Nodes integrands_at(PathGraph& path, const Instant& instant) {
  Nodes values = path.at(instant, path.system.integrands);
  if (values.size() == path.registers.integrands) return values;
  for (std::size_t i = 0; i < std::min(instant.x.size(), most_watched_variables); ++i)
    values.insert(values.end(), {instant.x[i], path.graph.multiply(instant.x[i], instant.x[i])});
  if (path.system.jumps.empty()) return values;
  Term rates = path.number(0);
  Term squares = rates;
  for (const System::Jump& jump : path.system.jumps) {
    const Term rate = greatest(path.at(instant, jump.rate), path.number(0));
    rates = rates + rate;
    squares = squares + rate * rate;
  }
  values.insert(values.end(), {rates.id, squares.id});
  return values;
}

Program compile_begin(const System& system, const Registers& registers) {
  PathGraph path(system, registers);
  const Term zero = path.number(0);
  Instant start{path.at({}, system.start), zero.id};
  confine(path, start.x);
  Nodes next = start.x;
  next.resize(registers.shared(), zero.id);
  const Term survival = path.number(1) / path.uniform(Purpose::survival, zero);
  next[registers.survival()] =
      (system.stop ? choose(path.at(start, system.stop->holds), zero, survival) : path.number(2)).id;
  next[registers.key()] = path.state(registers.key()).id;
  for (std::size_t i = 0; i < registers.jumps; ++i)
    next[registers.clock(i)] = path.exponential(Purpose::jump, zero, i).id;
  const Nodes values = integrands_at(path, start);
  for (std::size_t i = 0; i < values.size(); ++i) next[registers.latest(i)] = values[i];
  return compile(path.graph, next, system.parameters + system.draws.size());
}

Program compile_step(const System& system, const Registers& registers, Scheme scheme) {
  PathGraph path(system, registers);
  const WholeStep step(path, scheme, inputs(path.graph, Op::noise, system.noises));
  Nodes next = inputs(path.graph, Op::state, registers.shared());
  Term goes_on = path.number(1);
  if (system.stop) {
    const Term before = path.state(registers.survival());
    const Term survival = before - before * chance_of_stop(path, *system.stop, step);
    next[registers.survival()] = survival.id;
    goes_on = less(path.number(1), survival);
  }
  const auto move = [&](std::size_t state, NodeId to) {
    next[state] = system.stop ? choose(goes_on, path.term(to), path.state(state)).id : to;
  };
  for (std::size_t i = 0; i < registers.variables; ++i) move(i, step.x[i]);
  for (std::size_t i = 0; i < registers.jumps; ++i) {
    move(registers.clock(i), step.clocks[i]);
    move(registers.jumps_made(i), step.jumps_made[i]);
  }
  const Term made = path.state(registers.steps_made()) + goes_on;
  next[registers.steps_made()] = made.id;
  const Nodes values =
      integrands_at(path, {Nodes(next.data(), next.data() + registers.variables), (made * path.h()).id});
  for (std::size_t i = 0; i < values.size(); ++i) {
    next[registers.latest(i)] = values[i];
    next[registers.sum(i)] = (path.state(registers.sum(i)) + goes_on * path.term(values[i])).id;
  }
  return compile(path.graph, next, system.parameters + 1, system.noises);
}

// Where a path ends, and how much of one more step that took.
struct Ending {
  Instant instant;
  Term share, has_stopped;
};

Ending ending_of(PathGraph& path, Scheme scheme) {
  const Registers& registers = path.registers;
  Ending end{{inputs(path.graph, Op::state, registers.variables),
              (path.state(registers.steps_made()) * path.h()).id},
             path.number(0),
             path.number(0)};
  if (!path.system.stop) return end;
  const equations::Stop& stop = *path.system.stop;
  const WholeStep step(path, scheme, inputs(path.graph, Op::state, registers.noises, registers.normal(0)));
  const Crossing crossing(path, stop, step);
  const Term is_running = less(path.number(1), path.state(registers.survival()));
  // The last half step's jump may have met the condition, and then the path goes no further.
  const Term stays = greatest(is_running, path.at(end.instant, stop.holds));
  end.has_stopped = choose(is_running, path.at(end.instant, stop.holds), path.number(1));
  for (std::size_t i = 0; i < registers.variables; ++i)
    end.instant.x[i] = choose(stays, path.state(i), path.term(crossing.instant.x[i])).id;
  end.instant.t = choose(stays, path.term(end.instant.t), path.term(crossing.instant.t)).id;
  end.share = choose(stays, path.number(0), path.term(crossing.share));
  return end;
}

// By the trapezoidal rule. A path that stops within its burn-in has none.
Nodes time_averages(PathGraph& path, const Ending& end) {
  const Registers& registers = path.registers;
  const Term zero = path.number(0);
  const Term whole_steps =
      path.state(registers.steps_made()) - path.term(path.graph.input(Op::fixed, path.system.parameters + 1));
  const Term steps = whole_steps + end.share;
  Nodes averages = integrands_at(path, end.instant);
  for (std::size_t i = 0; i < averages.size(); ++i) {
    const Term latest = path.state(registers.latest(i));
    const Term integral =
        path.state(registers.sum(i)) - latest * 0.5 + end.share * (latest + path.term(averages[i])) * 0.5;
    averages[i] =
        choose(less(whole_steps, zero), path.number(missing), choose(steps, integral / steps, latest)).id;
  }
  return averages;
}

Program compile_finish(const System& system, const Registers& registers, Scheme scheme) {
  PathGraph path(system, registers);
  const Ending end = ending_of(path, scheme);
  const Nodes averages = time_averages(path, end);
  Nodes roots;
  for (const equations::Measure& measure : system.measures) roots.push_back(measure.of_path);
  Nodes outputs = path.graph.import(system.graph, roots, [&](const equations::Node& input) {
    const equations::StateNumbers states = system.states();
    const std::size_t i = input.index();
    if (input.op == Op::fixed) return path.graph.input(Op::fixed, i);
    if (i >= states.time_average(0)) return averages[i - states.time_average(0)];
    return i == states.last(system.time()) ? end.instant.t : end.instant.x[i - states.last(0)];
  });
  Term is_finite = path.number(1);
  const auto check = [&](NodeId value) {
    is_finite = is_finite * less(size_of(path.term(value)), path.number(infinity));
  };
  std::ranges::for_each(end.instant.x, check);
  for (std::size_t i = 0; i < registers.jumps; ++i) check(path.state(registers.clock(i)).id);
  outputs.insert(outputs.end(), {(end.has_stopped * is_finite).id, (path.number(1) - is_finite).id});
  outputs.insert(outputs.end(), averages.begin() + std::ssize(system.integrands), averages.end());
  Nodes next = inputs(path.graph, Op::state, registers.output(0));
  next.insert(next.end(), outputs.begin(), outputs.end());
  return compile(path.graph, next, system.parameters + 2);
}

}  // namespace

PathPrograms::PathPrograms(const System& equations, Scheme scheme, Outputs wanted) : system(equations) {
  const std::size_t pairs =
      std::min(system.variables.size(), most_watched_variables) + (system.jumps.empty() ? 0 : 1);
  const std::size_t moments = wanted == Outputs::with_moments ? 2 * pairs : 0;
  registers = {system.variables.size(), system.jumps.size(), system.integrands.size() + moments,
               system.noises};
  outputs = diverged() + 1 + moments;
  begin = compile_begin(system, registers);
  step = compile_step(system, registers, scheme);
  finish = compile_finish(system, registers, scheme);
}

}  // namespace monorun::ensemble
