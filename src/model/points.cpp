#include "model/points.hpp"

#include <algorithm>
#include <utility>

#include "base/numbers.hpp"

namespace monorun {

double count_points(const Axes& axes) {
  double count = 1;
  for (const auto& axis : axes) count *= std::max(1.0, static_cast<double>(axis.size()));
  return count;
}

Points combinations_of(const Axes& axes) {
  Points points(static_cast<std::size_t>(count_points(axes)), axes.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    // The digits of the index pick the values, from the last axis to the first.
    for (std::size_t rest = index, i = axes.size(); i-- > 0;) {
      const std::vector<double>& axis = axes[i];
      points[index][i] = axis.empty() ? missing : axis[std::exchange(rest, rest / axis.size()) % axis.size()];
    }
  }
  return points;
}

}  // namespace monorun
