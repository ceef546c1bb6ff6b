#include "estimate/sums/faults.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>

#include "base/numbers.hpp"
#include "base/selection.hpp"
#include "estimate/sums/large_steps.hpp"

namespace monorun {
namespace {

// Steps further than `limit` from `centre` are large.
struct UsualSteps {
  double centre = 0, limit = infinity, count = 0;
};

double quantile(std::vector<double>& values, double share) {
  return nth_smallest(values, static_cast<std::size_t>(share * static_cast<double>(values.size())));
}

// From quantiles of some steps, which neither the faults nor ties can move.
UsualSteps usual_steps(std::span<const Stretch> stretches, const Rules& rules) {
  constexpr std::size_t wanted = 2048;        // give the size to 2%
  constexpr std::size_t fewest = 64;          // give it to 12%
  constexpr double normal_quantile = 1.1503;  // three quarters of a normal law lie this close
  std::size_t total = 0;
  for (const Stretch& stretch : stretches) total += stretch.x.size() - 1;
  const std::size_t stride = total / wanted + 1;
  std::vector<double> steps;
  steps.reserve(std::min(total, 2 * wanted));
  std::size_t n = 0;
  for (const Stretch& stretch : stretches) {
    const std::span x = stretch.x;
    // An uneven stride, which no period of the series can match.
    for (; n + 1 < x.size(); n += stride == 1 ? 1 : 1 + mix_bits(steps.size() + n) % (2 * stride - 1)) {
      if (std::abs(x[n + 1] - x[n]) > 0) steps.push_back(x[n + 1] - x[n]);
    }
    n -= x.size() - 1;
  }
  if (steps.size() < fewest) return {};
  // Steps of +-1 have their median at either, and their middle between the quartiles.
  const double centre = (quantile(steps, 0.25) + quantile(steps, 0.75)) / 2;
  for (double& step : steps) step = std::abs(step - centre);
  const double size = quantile(steps, 0.75) / normal_quantile;
  const auto count = static_cast<double>(total);
  return {centre, size > 0 ? size * (std::sqrt(2 * std::log(count)) + rules.large_step_margin) : infinity,
          count};
}

// Large steps that follow each other closely.
struct Event : Jump {
  std::size_t steps = 0;
  double largest = 0;
  bool returns = false;
};

void find_events(std::span<const double> x, std::size_t stretch, const UsualSteps& usual, const Rules& rules,
                 std::vector<Event>& events) {
  for (std::size_t before = 0, n = 1; n < x.size(); ++n) {
    if (before + 1 == n) {
      n = next_large_step(x, n, usual.centre, usual.limit);
      if (n == x.size()) return;
      before = n - 1;
    }
    if (std::isnan(x[n])) continue;
    const auto span = static_cast<double>(n - before);
    const double step = x[n] - x[before] - usual.centre * span;
    if (std::abs(step) > usual.limit * std::sqrt(span) && x[n] != x[before]) {
      if (events.empty() || events.back().stretch != stretch || events.back().returns ||
          before >= events.back().first + rules.longest_glitch + 1)
        events.push_back({{stretch, before}});
      Event& event = events.back();
      event.last = n;
      event.size = x[n] - x[event.first] - usual.centre * static_cast<double>(n - event.first);
      event.largest = std::max(event.largest, std::abs(step));
      event.returns = ++event.steps > 1 && std::abs(event.size) < event.largest / 2;
    }
    before = n;
  }
}

// Where large steps are common, some are undone at once by chance. As many are then doubled at once, so the
// glitches are the largest returns down to where chance would explain too many (Barber and Candes 2015).
double smallest_glitch(std::span<const Event> by_falling_size, double steps, const Rules& rules) {
  double smallest = infinity;
  double returns = 0;
  double doubled = 0;
  double lasting = 0;
  auto alike = by_falling_size.begin();
  for (const Event& event : by_falling_size) {
    if (!event.returns) continue;
    ++returns;
    for (; alike != by_falling_size.end() && alike->largest > event.largest / 2; ++alike) {
      lasting += alike->returns ? 0 : 1;
      doubled += !alike->returns && alike->steps > 1 ? 1 : 0;
    }
    const double by_chance = std::max(doubled, square(lasting) / steps);
    if (by_chance <= rules.false_glitch_share * returns) smallest = event.largest;
  }
  return smallest;
}

// Under heavy noise one step can be large, though the values around it are the same on both sides.
bool lasts(std::span<const double> x, const Jump& jump, const UsualSteps& usual, const Rules& rules) {
  constexpr std::size_t neighbours = 5;
  const auto middle_of = [&](std::size_t first, std::size_t end) {
    std::vector<double> values;
    for (std::size_t n = first; n < end; ++n) {
      if (!std::isnan(x[n]))
        values.push_back(x[n] - usual.centre * (static_cast<double>(n) - static_cast<double>(jump.first)));
    }
    return quantile(values, 0.5);
  };
  const double shift = middle_of(jump.last, std::min(x.size(), jump.last + neighbours)) -
                       middle_of(jump.first + 1 - std::min(jump.first + 1, neighbours), jump.first + 1);
  return shift / jump.size > rules.lasting_share;
}

// The size of the step that this many others exceed.
double common_step(std::span<const Stretch> stretches, double centre, std::size_t larger) {
  std::priority_queue<double, std::vector<double>, std::greater<>> largest({},
                                                                           std::vector<double>(larger + 1));
  for (const Stretch& stretch : stretches) {
    const std::span x = stretch.x;
    for (std::size_t n = 1; (n = next_large_step(x, n, centre, largest.top())) < x.size(); ++n) {
      const double size = std::abs(x[n] - x[n - 1] - centre);
      if (std::isnan(size)) continue;
      largest.pop();
      largest.push(size);
    }
  }
  return largest.top();
}

std::vector<Jump> few_jumps(std::vector<Jump> lasting, std::span<const Stretch> stretches, double centre,
                            const Rules& rules) {
  if (lasting.empty()) return lasting;
  std::ranges::stable_sort(lasting, std::greater{}, [](const Jump& jump) { return std::abs(jump.size); });
  // A jump across a gap is no step between neighbours.
  const double common =
      std::max(common_step(stretches, centre, rules.most_jumps),
               lasting.size() > rules.most_jumps ? std::abs(lasting[rules.most_jumps].size) : 0);
  std::erase_if(lasting,
                [&](const Jump& jump) { return std::abs(jump.size) <= rules.jump_contrast * common; });
  return lasting;
}

void close_over(const Jump& jump, std::span<double> x) {
  for (std::size_t n = jump.last; n < x.size(); ++n) x[n] -= jump.size;
  for (std::size_t n = jump.first + 1; n < jump.last; ++n) x[n] = std::isnan(x[n]) ? x[n] : x[jump.first];
}

}  // namespace

Faults take_out_faults(Stretches& stretches, const Rules& rules) {
  const UsualSteps usual = usual_steps(stretches.all(), rules);
  if (std::isinf(usual.limit)) return {};
  std::vector<Event> events;
  for (std::size_t i = 0; i < stretches.all().size(); ++i)
    find_events(stretches.all()[i].x, i, usual, rules, events);
  std::vector<Event> by_size = events;
  std::ranges::stable_sort(by_size, std::greater{}, &Event::largest);
  const double smallest = smallest_glitch(by_size, usual.count, rules);

  Faults faults;
  std::vector<Jump> lasting;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < events.size(); ++i) {
    const Event& event = events[i];
    const std::span x = stretches.all()[event.stretch].x;
    if (event.returns && event.largest >= smallest) {
      for (std::size_t n = event.first + 1; n < event.last; ++n) {
        if (!std::isnan(x[n])) places.push_back(n);
      }
    } else if (!event.returns && lasts(x, event, usual, rules)) {
      lasting.push_back(event);
    }
    if (i + 1 < events.size() && events[i + 1].stretch == event.stretch) continue;
    faults.outliers += places.size();
    stretches.set_aside(event.stretch, places);
    places.clear();
  }
  for (const Jump& jump : few_jumps(std::move(lasting), stretches.all(), usual.centre, rules)) {
    const std::span x = stretches.edit(jump.stretch);
    close_over(jump, x);
    // A first or last value has no chance to come back.
    if (jump.last == 1 || jump.first + 2 == x.size()) {
      ++faults.outliers;
    } else {
      faults.jumps.push_back(jump);
    }
  }
  return faults;
}

}  // namespace monorun
