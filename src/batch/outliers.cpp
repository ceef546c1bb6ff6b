#include "batch/outliers.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {
namespace {

template <class Of>
double median_over(std::span<const Measured> values, Of of) {
  std::vector<double> sorted(values.size());
  std::ranges::transform(values, sorted.begin(), of);
  std::ranges::sort(sorted);
  return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
}

double relative_error(const Measured& one) { return std::fmax(one.error / one.value, 0); }

}  // namespace

std::vector<std::size_t> outliers_among(std::span<const Measured> values) {
  if (values.size() < 4) return {};
  const double middle = median_over(values, [](const Measured& one) { return std::log(one.value); });
  const auto distance = [&](const Measured& one) { return std::abs(std::log(one.value) - middle); };
  const double scatter =
      std::max(1.4826 * median_over(values, distance), median_over(values, relative_error));
  // The farthest of n normal values seldom passes the root. The second term allows for a scatter that is
  // itself known only from n values.
  const auto count = static_cast<double>(values.size());
  const double reach = std::sqrt(2 * std::log(10 * count)) + 40 / count;
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (distance(values[i]) > std::max(reach * scatter, 4 * relative_error(values[i]))) found.push_back(i);
  }
  return found;
}

}  // namespace monorun
