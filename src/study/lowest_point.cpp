#include "study/lowest_point.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

namespace monorun {

void LowestPoint::add(const PointSummary& summary) {
  if (schema_.lowest.name.empty()) return;
  const Moments& moments = summary.of(schema_.lowest.name);
  if (std::isnan(moments.mean())) return;
  if (first_.empty()) first_ = summary.columns;
  varies_.resize(schema_.parameters.size());
  for (std::size_t i = 0; i < varies_.size(); ++i)
    varies_[i] = varies_[i] || std::abs(summary.columns[i] - first_[i]) > 0;
  if (!(moments.mean() >= lowest_.mean())) {
    next_ = std::exchange(lowest_, moments);
    lowest_point_ = summary.columns;
  } else if (!(moments.mean() >= next_.mean())) {
    next_ = moments;
  }
}

std::string LowestPoint::describe() const {
  if (std::isnan(next_.mean())) return "";
  std::vector<std::string> values;
  for (std::size_t i = 0; i < varies_.size(); ++i) {
    if (varies_[i])
      values.push_back(fmt::format("{} = {:.6g}", schema_.parameters[i].name, lowest_point_[i]));
  }
  const double error = std::hypot(lowest_.standard_error(), next_.standard_error());
  std::string_view doubt;
  if (std::isnan(error)) doubt = " One replicate can't tell that from chance: raise study.replicates.";
  if (next_.mean() - lowest_.mean() < 2 * error)
    doubt = " The next is within two standard errors: raise study.replicates to tell them apart.";
  return fmt::format("{} is {}, with {} = {:#.4g}.{}", schema_.lowest.description, fmt::join(values, ", "),
                     schema_.lowest.name, lowest_.mean(), doubt);
}

}  // namespace monorun
