#pragma once

#include "base/names.hpp"
#include "slices/slice.hpp"

namespace monorun {

enum class FitLaw { line, power };
template <>
inline constexpr auto names_of<FitLaw> = std::array<std::string_view, 2>{"line", "power"};

// y = offset + slope x; or for a power law, the same of their natural logarithms.
struct CurveFit {
  double slope = missing, slope_error = missing, offset = missing, offset_error = missing;
  double misfit = missing;  // chi-squared for each degree of freedom
  std::size_t points = 0;
};

// By least squares, over the points that have a value, and for a power law a positive one. Where the law
// misses them by more than their errors, its own errors grow by as much.
CurveFit fit_curve(FitLaw law, std::span<const double> x, std::span<const Average> y);

}  // namespace monorun
