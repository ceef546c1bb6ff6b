#include "study/summary.hpp"

#include <algorithm>
#include <cmath>

namespace monorun {

void Moments::add(double value) {
  if (std::isnan(value)) return;
  const double step = value - mean_;
  mean_ += step / ++count_;
  squares_ += step * (value - mean_);
}

double Moments::sd() const { return count_ > 1 ? std::sqrt(squares_ / (count_ - 1)) : missing; }

double Moments::rmse(double truth) const { return std::sqrt(squares_ / count_ + square(mean() - truth)); }

void PointSummary::add(const Results& results, std::size_t row) {
  // Looked up once: rank 0 does this for every path while the others wait.
  static const auto fields = [] {
    std::array<std::size_t, summarised.size()> indices{};
    std::ranges::transform(summarised, indices.begin(), field_index, &Summarised::name);
    return indices;
  }();
  static const std::array others{field_index("A_low"),         field_index("A_high"),
                                 field_index("verdict"),       field_index("cause"),
                                 field_index("tube_at_k_max"), field_index("estimates_disagree")};
  const auto value = [&](std::size_t field) { return results.at(field, row)[0]; };
  const auto& [low, high, verdict, cause, at_k_max, disagree] = others;
  ++paths_done;
  for (std::size_t i = 0; i < summarised.size(); ++i) moments[i].add(value(fields[i]));
  if (!std::isnan(value(low))) coverage.add(value(low) <= point.A && point.A <= value(high) ? 1 : 0);
  ++verdicts.at(static_cast<std::size_t>(value(verdict)));
  ++causes.at(static_cast<std::size_t>(value(cause)));
  tubes_at_k_max += static_cast<std::size_t>(value(at_k_max));
  disagreements += static_cast<std::size_t>(value(disagree));
  oldest_estimator = std::fmin(oldest_estimator, results.estimator_version(row));
  newest_estimator = std::fmax(newest_estimator, results.estimator_version(row));
}

const Moments& PointSummary::of(std::string_view name) const {
  return moments.at(
      static_cast<std::size_t>(std::ranges::find(summarised, name, &Summarised::name) - summarised.begin()));
}

}  // namespace monorun
