#include "estimate/runs/runs.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/numbers.hpp"

namespace monorun {

Runs& Runs::operator+=(const Runs& other) {
  std::ranges::transform(histogram, other.histogram, histogram.begin(), std::plus{});
  for (const auto sum :
       {&Runs::count, &Runs::lengths, &Runs::squared_lengths, &Runs::squared_rises, &Runs::increments})
    this->*sum += other.*sum;
  return *this;
}

double Runs::indicator(Indicator which) const {
  switch (which) {
    case Indicator::mean: return lengths / count;
    case Indicator::remaining: return (squared_lengths + lengths) / (2 * lengths);
    case Indicator::variance: return squared_lengths / count - square(lengths / count);
    case Indicator::frequency: break;
  }
  // The last bin holds all longer runs too, whose shares 2^-m add up to that of the bin before it.
  double distance = 0;
  for (std::size_t m = 1; m <= histogram_bins; ++m) {
    const double geometric = std::ldexp(1.0, -static_cast<int>(std::min(m, histogram_bins - 1)));
    distance += std::abs(histogram[m - 1] / count - geometric);
  }
  return distance;
}

// For Brownian motion, the squared rises and falls tend to (1 + 4 / pi) A^2 times the time that they cover.
double Runs::extrema_estimate(double spacing) const {
  return std::sqrt(squared_rises / (increments * (1 + 4 / pi))) / std::sqrt(spacing);
}

}  // namespace monorun
