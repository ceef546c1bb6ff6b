#include "slices/curve_fit.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

struct FitPoint {
  double x, y, error, freedom;
  double weight = 1;
};

std::vector<FitPoint> points_for(FitLaw law, std::span<const double> x, std::span<const Average> y) {
  std::vector<FitPoint> points;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const FitPoint point = law == FitLaw::line ? FitPoint{x[i], y[i].mean, y[i].error, y[i].freedom}
                                               : FitPoint{std::log(x[i]), std::log(y[i].mean),
                                                          y[i].error / y[i].mean, y[i].freedom};
    if (std::isfinite(point.x + point.y)) points.push_back(point);
  }
  // An error from few replicates is too rough for a weight.
  if (std::ranges::all_of(points,
                          [](const FitPoint& point) { return point.error > 0 && point.freedom >= 7; })) {
    for (FitPoint& point : points) point.weight = 1 / square(point.error);
  }
  return points;
}

}  // namespace

CurveFit fit_curve(FitLaw law, std::span<const double> x, std::span<const Average> y) {
  const std::vector<FitPoint> points = points_for(law, x, y);
  const auto sum = [&](auto term) {
    double total = 0;
    for (const FitPoint& point : points) total += point.weight * term(point);
    return total;
  };
  const double weight = sum([](const FitPoint&) { return 1.0; });
  const double middle = sum([](const FitPoint& p) { return p.x; }) / weight;
  const double spread = sum([&](const FitPoint& p) { return square(p.x - middle); });
  CurveFit fit{.points = points.size()};
  if (!(spread > 0)) return fit;
  fit.slope = sum([&](const FitPoint& p) { return (p.x - middle) * p.y; }) / spread;
  fit.offset = sum([](const FitPoint& p) { return p.y; }) / weight - fit.slope * middle;
  const double freedom = static_cast<double>(points.size()) - 2;
  const double scatter =
      freedom > 0
          ? sum([&](const FitPoint& p) { return square(p.y - fit.offset - fit.slope * p.x); }) / freedom
          : missing;
  fit.misfit =
      scatter / (sum([](const FitPoint& p) { return square(p.error); }) / static_cast<double>(points.size()));
  // The greater of what the points' errors and their scatter about the law give.
  const auto error_of = [&](auto influence) {
    const double own = sum([&](const FitPoint& p) { return p.weight * square(influence(p) * p.error); });
    return std::sqrt(std::fmax(own, scatter * sum([&](const FitPoint& p) { return square(influence(p)); })));
  };
  fit.slope_error = error_of([&](const FitPoint& p) { return (p.x - middle) / spread; });
  fit.offset_error =
      error_of([&](const FitPoint& p) { return 1 / weight - middle * (p.x - middle) / spread; });
  return fit;
}

}  // namespace monorun
