#include "fiber/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fiber/angles.hpp"

namespace monorun {
namespace {

struct Trend {
  double slope = 0;
  bool stands_out = false;
};

// A stationary coordinate with the spread s and the memory tau shows a slope of about s sqrt(24 tau / T^3).
Trend trend_of(std::span<const double> xi, double mean, double dt, double A) {
  double count = 0;
  double times = 0;
  double squared_times = 0;
  double products = 0;
  double squares = 0;
  for (std::size_t n = 0; n < xi.size(); ++n) {
    if (std::isnan(xi[n])) continue;
    const double t = dt * static_cast<double>(n);
    ++count;
    times += t;
    squared_times += t * t;
    products += t * (xi[n] - mean);
    squares += square(xi[n] - mean);
  }
  const double slope = products / (squared_times - times * times / count);
  const double spread = std::sqrt(std::max(0.0, squares - slope * products) / count);
  const double length = dt * static_cast<double>(xi.size());
  const double memory = std::isnan(A) ? length : square(A * spread) + 2 / square(A);
  return {slope,
          std::abs(slope) * length > spread * std::clamp(7 * std::sqrt(24 * memory / length), 1.0, 16.0)};
}

std::optional<std::string> travel_warning(const std::array<Trend, 2>& trends,
                                          const std::array<double, 2>& travel, double v) {
  if (!trends[0].stands_out && !trends[1].stands_out) return std::nullopt;
  std::string advice = fmt::format("That suggests --v {:.2g}, or the other --frame.", std::abs(travel[0]));
  if (trends[1].stands_out) {
    advice = "The belt must run along the first coordinate: swap the --columns, or rotate the points.";
  } else if (travel[0] > v / 2) {
    advice =
        "The belt's direction seems reversed: reverse the rows, or change the sign of the first coordinate.";
  }
  return fmt::format(
      "The fiber's mean travel on the belt is ({:.3g}, {:.3g}), which contradicts ({:.3g}, 0) for this v, so "
      "the throwing ranges are wrong. {}",
      travel[0], travel[1], 0 - v, advice);
}

}  // namespace

Calibration calibrate(EvenFiber& fiber, double v, std::optional<std::array<double, 2>> origin,
                      const Analysis& analysis) {
  const std::array<std::span<double>, 2> xi{fiber.xi1, fiber.xi2};
  const auto move_by = [&](std::size_t i, double shift) {
    for (double& value : xi[i]) value -= shift;
  };
  for (std::size_t i = 0; origin && i < 2; ++i) move_by(i, (*origin)[i]);
  std::vector<double> angles(fiber.xi1.size() - 1);
  reconstruct_angles(fiber.xi1, fiber.xi2, v * fiber.dt, angles);

  Calibration result;
  result.estimate = estimate_fiber({fiber.xi1, fiber.xi2, fiber.dt, v}, angles, analysis,
                                   origin ? Origin::at_zero : Origin::fitted);
  std::array<Trend, 2> trends;
  for (std::size_t i = 0; i < 2; ++i) {
    ThrowingRange& range = result.estimate.ranges[i];
    trends[i] = trend_of(xi[i], range.mean, fiber.dt, result.estimate.angle.A_corrected);
    result.travel[i] = trends[i].slope - (i == 0 ? v : 0);
    result.sigma[i] = std::isnan(range.drift) ? range.std : range.drift;
    result.origin[i] = origin ? (*origin)[i] : (std::isnan(range.origin) ? range.mean : range.origin);
    if (origin) continue;
    move_by(i, result.origin[i]);
    range.mean -= result.origin[i];
  }
  result.travel_warning = travel_warning(trends, result.travel, v);
  return result;
}

}  // namespace monorun
