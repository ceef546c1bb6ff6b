#include "fiber/travel.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

constexpr double sure_log_odds = 4;
constexpr double relaxations_a_section =
    100;  // its own origin then costs 2% of the variance, which is made up for

struct StraightLine {
  double slope, spread;  // about the line
};

// Of the values against their places, which are `step` apart.
StraightLine line_through(std::span<const double> values, double step) {
  double count = 0;
  std::array<double, 2> means{};
  double squared_times = 0;
  double products = 0;
  double squares = 0;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (std::isnan(values[n])) continue;
    const double t = step * static_cast<double>(n) - means[0];
    const double x = values[n] - means[1];
    const double weight = count / (count + 1);
    ++count;
    means = {means[0] + t / count, means[1] + x / count};
    squared_times += weight * t * t;
    products += weight * t * x;
    squares += weight * x * x;
  }
  const double slope = products / squared_times;
  return {slope, std::sqrt(std::max(0.0, squares - slope * products) / count)};
}

double memory_of(double spread, double A) { return square(A * spread) + 2 / square(A); }

// A stationary coordinate with the spread s and the memory tau shows a slope of about s sqrt(24 tau / T^3).
TravelTrend trend_of(const EvenFibers& fibers, std::vector<double> EvenFiber::*xi, double A) {
  double weights = 0;
  double slopes = 0;
  double squared_limits = 0;
  double variances = 0;
  for (const EvenFiber& fiber : fibers.each) {
    const auto [slope, spread] = line_through(fiber.*xi, fibers.dt);
    if (std::isnan(slope)) continue;
    const double length = fibers.dt * static_cast<double>(fiber.xi1.size());
    const double memory = std::isnan(A) ? length : memory_of(spread, A);
    const double in_spreads = std::sqrt(24 * memory / length);
    // A fiber that has no time to relax diffuses, and its spread about the line hides half of that.
    const double weight = length * length;
    weights += weight;
    slopes += weight * slope;
    variances += square(weight * spread / length * in_spreads * std::min(2.0, 1 + in_spreads / 2));
    const double diffused = in_spreads > 1 ? 3.5 * std::sqrt(2 * length) / A : 0;
    squared_limits +=
        square(weight / length * std::fmax(diffused, spread * std::clamp(7 * in_spreads, 1.0, 16.0)));
  }
  return {slopes / weights, std::sqrt(variances) / weights, std::abs(slopes) > std::sqrt(squared_limits)};
}

}  // namespace

std::array<TravelTrend, 2> trends_of(const EvenFibers& fibers, double A) {
  return {trend_of(fibers, &EvenFiber::xi1, A), trend_of(fibers, &EvenFiber::xi2, A)};
}

LengthCheck check_length(const EvenFibers& fibers, double v, double A, double error) {
  const TravelTrend trend = trend_of(fibers, &EvenFiber::xi1, A);
  // No error of the length is that large: v is wrong, or the belt has not yet carried the fiber along.
  if (std::abs(trend.slope) > std::max(0.1 * v, 4 * std::hypot(v * error, trend.se))) return {1, error};
  const double weight = std::fmax(0, square(error) / (square(error) + square(trend.se / v)));
  return {weight < 0.01 ? 1 : 1 - std::clamp(weight * trend.slope / v, -4 * error, 4 * error),
          error * std::sqrt(1 - weight)};
}

bool warn_of_travel(const std::array<TravelTrend, 2>& trends, double v, Findings& findings) {
  if (!trends[0].stands_out && !trends[1].stands_out) return false;
  const double along = trends[0].slope - v;
  Message advice(
      "That suggests <v={:.3g}>, or the other <frame>. If both are right, the fiber is too short to have "
      "settled behind its nozzle.",
      std::abs(along));
  if (trends[1].stands_out) {
    advice =
        Message("The belt must run along the first coordinate: swap the <columns>, or rotate the points.");
  } else if (along > v / 2) {
    advice = Message(
        "The belt's direction seems reversed: reverse the rows, or change the sign of the first coordinate.");
  }
  warn(findings, "belt_contradicted",
       "The fiber's mean travel on the belt is ({:.3g}, {:.3g}), which contradicts ({:.3g}, 0) for this v, "
       "so there are no throwing ranges. {}",
       along, trends[1].slope, 0 - v, advice);
  return true;
}

void cut_into_sections(EvenFibers& fibers, double A) {
  std::vector<EvenFiber> sections;
  for (const EvenFiber& fiber : fibers.each) {
    const double spread = std::max(line_through(fiber.xi1, 1).spread, line_through(fiber.xi2, 1).spread);
    const std::size_t steps = fiber.angles.size();
    const double wanted = static_cast<double>(steps) /
                          std::max(1000.0, relaxations_a_section * memory_of(spread, A) / fibers.dt);
    const auto count = static_cast<std::size_t>(std::fmax(1, std::isnan(A) ? 1 : wanted));
    for (std::size_t i = 0; i < count; ++i) {
      const auto part = [&](const std::vector<double>& all, std::size_t more) {
        return std::vector(all.data() + steps * i / count, all.data() + steps * (i + 1) / count + more);
      };
      EvenFiber section{part(fiber.xi1, 1), part(fiber.xi2, 1), part(fiber.angles, 0)};
      if (!std::ranges::all_of(section.xi1, [](double x) { return std::isnan(x); }))
        sections.push_back(std::move(section));
    }
  }
  fibers.each = std::move(sections);
}

std::vector<std::size_t> listed_backwards(const std::vector<Trace>& traces, double v, double A) {
  std::vector<std::size_t> likely;
  const double sure = sure_log_odds + std::log(static_cast<double>(traces.size()));
  bool is_any_sure = false;
  double without_rule = 0;  // the log of the odds that a coin chose each direction
  for (std::size_t i = 0; i < traces.size(); ++i) {
    const auto& [x, y] = traces[i];
    const double moved = x.back() - x.front();
    const Segments segments({&traces[i], 1}, 0);
    if (segments.sorted.empty()) continue;
    const double length = segments.mean() * static_cast<double>(x.size());
    // The ends differ by -v length or v length, and by what xi1 has diffused, which its range limits.
    const double spread = std::max(line_through(x, 1).spread, line_through(y, 1).spread);
    const bool has_relaxed = !(length < 24 * memory_of(spread, A));
    const double variance = std::fmin(2 * length / square(A), has_relaxed ? 16 * square(spread) : infinity);
    const double log_odds = 2 * moved * v * length / variance;
    if (std::isnan(log_odds)) continue;
    // A fiber that hardly moves along the belt has another fault.
    const double counted = moved > v * length / 4 ? log_odds : std::min(0.0, log_odds);
    is_any_sure = is_any_sure || counted > sure;
    without_rule += std::log((1 + std::exp(counted)) / 2);
    if (log_odds > 0) likely.push_back(i);
  }
  // Where some are backwards, each is best taken as it seems.
  return is_any_sure || without_rule > sure_log_odds ? likely : std::vector<std::size_t>();
}

bool is_even_backwards(const Trace& trace, double v) {
  const auto unevenness = [&](double speed) {
    const Segments segments({&trace, 1}, speed);
    return segments.sorted.size() < 30 ? missing : segments.quantile(0.9) / segments.quantile(0.1) - 1;
  };
  return unevenness(-v) < unevenness(v) / 2;
}

}  // namespace monorun
