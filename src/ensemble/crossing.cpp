#include "ensemble/crossing.hpp"

#include <algorithm>
#include <map>

namespace monorun::ensemble {
namespace {

using equations::Boundary;

constexpr double tiny = 1e-300;

Term variance_of_step(PathGraph& path, const Boundary& boundary, const WholeStep& step) {
  return boundary.variance ? path.at(step.before, *boundary.variance) * path.h() : path.number(0);
}

// Only the product of two distances counts, so both may lose their sign.
NodeId distance_at(PathGraph& path, const Boundary& boundary, const Instant& instant) {
  const equations::Node& node = path.system.graph[boundary.distance];
  return path.at(instant, node.op == Op::negate ? node.operands[0] : boundary.distance).id;
}

// Without jumps, and without `and`, a path that is still running is short of every boundary.
bool may_start_beyond(const System& system, const equations::Stop& stop) {
  return !system.jumps.empty() ||
         std::ranges::any_of(stop.joints, [&](NodeId joint) { return system.graph[joint].op != Op::max; });
}

Term chance_of(PathGraph& path, const equations::Stop& stop, const Boundary& boundary,
               const WholeStep& step) {
  if (!boundary.variance) {
    const Term at_end = path.at(step.after, boundary.comparison);
    return path.system.jumps.empty() ? at_end : greatest(path.at(step.before, boundary.comparison), at_end);
  }
  const Term steepness = path.number(2) / (variance_of_step(path, boundary, step) + tiny);
  const Term chance =
      path.term(path.graph.apply(Op::crossing, {distance_at(path, boundary, step.before),
                                                distance_at(path, boundary, step.after), steepness.id}));
  return may_start_beyond(path.system, stop) ? greatest(path.at(step.before, boundary.comparison), chance)
                                             : chance;
}

// When a bridge from a to b or -b first meets 0, as a share s of the step: s / (1 - s) has an inverse
// Gaussian law, which is drawn as by Michael, Schucany and Haas (1976). Without noise, this interpolates
// linearly.
Term share_before_crossing(PathGraph& path, Term a, Term b, Term variance) {
  const auto uniform = [&](double number) {
    return path.uniform(Purpose::time_of_crossing, path.number(number));
  };
  const Term cosine = path.term(path.graph.call(Function::cos, (uniform(0) * pi).id));
  const Term half_chi_squared = path.exponential(Purpose::time_of_crossing, path.number(1)) * cosine * cosine;
  const Term one = path.number(1);
  const Term spread =
      least(half_chi_squared * variance / greatest(a * b, path.number(tiny)), path.number(1e100));
  const Term larger_root = spread + 1 + root_of(spread * (spread + 2));
  const Term takes_smaller = less(uniform(2) * (larger_root + 1), larger_root);
  const Term weight = a * choose(takes_smaller, one / larger_root, larger_root);
  return weight / greatest(weight + b, path.number(tiny));
}

Instant between(PathGraph& path, const Instant& from, const Nodes& direction, Term share) {
  const auto moved = [&](NodeId value, NodeId by) {
    return path.graph.is(by, 0) ? value : (path.term(value) + share * path.term(by)).id;
  };
  Instant to{from.x, moved(from.t, direction.back())};
  for (std::size_t i = 0; i < to.x.size(); ++i) to.x[i] = moved(from.x[i], direction[i]);
  return to;
}

Instant either(PathGraph& path, Term condition, Instant one, const Instant& other) {
  for (std::size_t i = 0; i < one.x.size(); ++i)
    one.x[i] = choose(condition, path.term(one.x[i]), path.term(other.x[i])).id;
  one.t = choose(condition, path.term(one.t), path.term(other.t)).id;
  return one;
}

// Newton's method, to just beyond the boundary. A step that does not help is not taken.
Instant onto(PathGraph& path, const Boundary& boundary, Instant place, const Nodes& direction,
             Term step_size) {
  const Term margin = step_size * 1e-9 + path.at(place, boundary.size) * 1e-15;
  for (int iteration = 0; iteration < 3; ++iteration) {
    const Term miss = path.at(place, boundary.distance) + margin;
    const Term slope = path.term(path.at(place, {boundary.slope}, direction)[0]);
    const Instant nearer = between(path, place, direction, (path.number(0) - miss) / slope);
    const Term helps = less(path.number(0), size_of(slope)) *
                       less(size_of(path.at(nearer, boundary.distance) + margin), size_of(miss));
    place = either(path, helps, nearer, place);
  }
  return place;
}

std::pair<Instant, Term> crossing_of(PathGraph& path, const Boundary& boundary, const WholeStep& step) {
  Nodes chord;
  for (std::size_t i = 0; i < step.x.size(); ++i)
    chord.push_back((path.term(step.after.x[i]) - path.term(step.before.x[i])).id);
  chord.push_back(path.h().id);
  const Term a = size_of(path.at(step.before, boundary.distance));
  const Term b = size_of(path.at(step.after, boundary.distance));
  const Term share = share_before_crossing(path, a, b, variance_of_step(path, boundary, step));
  Nodes direction = chord;
  if (boundary.variance) {
    direction = path.at(step.before, boundary.across);
    direction.push_back(path.number(0).id);
  }
  return {onto(path, boundary, between(path, step.before, chord, share), direction, a + b), share};
}

}  // namespace

// The comparisons are taken as independent, which holds but for corners.
Term chance_of_stop(PathGraph& path, const equations::Stop& stop, const WholeStep& step) {
  std::map<NodeId, Term> chances;
  for (const Boundary& boundary : stop.boundaries)
    chances.emplace(boundary.comparison, chance_of(path, stop, boundary, step));
  for (const NodeId joint : stop.joints) {
    const equations::Node& node = path.system.graph[joint];
    const Term a = chances.at(node.operands[0]);
    const Term b = chances.at(node.operands[1]);
    chances.emplace(joint, node.op == Op::max ? a + b * (path.number(1) - a) : a * b);
  }
  return chances.at(stop.holds);
}

Crossing::Crossing(PathGraph& path, const equations::Stop& stop, const WholeStep& step)
    : instant(step.after) {
  Term passed = path.number(1);
  Term total = path.number(0);
  // Each boundary that lay ahead replaces the earlier choice in proportion to its chance.
  for (std::size_t i = 0; i < stop.boundaries.size(); ++i) {
    const Boundary& boundary = stop.boundaries[i];
    if (!boundary.is_surface) continue;
    const Term chance = choose(path.at(step.before, boundary.comparison), path.number(0),
                               chance_of(path, stop, boundary, step));
    total = total + chance;
    const Term is_chosen =
        less(path.uniform(Purpose::boundary, path.number(static_cast<double>(i))) * total, chance);
    const auto [place, own_share] = crossing_of(path, boundary, step);
    instant = either(path, is_chosen, place, instant);
    passed = choose(is_chosen, own_share, passed);
  }
  // At the start of a path, or after a jump.
  const Term at_once = path.at(step.before, stop.holds);
  instant = either(path, at_once, step.before, instant);
  share = choose(at_once, path.number(0), passed).id;
  confine(path, instant.x);
}

}  // namespace monorun::ensemble
