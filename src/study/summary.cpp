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
  const auto value = [&](std::string_view name) { return results.at(field_index(name), row)[0]; };
  ++paths_done;
  for (std::size_t i = 0; i < summarised.size(); ++i) moments[i].add(value(summarised[i].name));
  if (!std::isnan(value("A_low")))
    coverage.add(value("A_low") <= point.A && point.A <= value("A_high") ? 1 : 0);
  ++verdicts.at(static_cast<std::size_t>(value("verdict")));
  ++causes.at(static_cast<std::size_t>(value("cause")));
  tubes_at_k_max += static_cast<std::size_t>(value("tube_at_k_max"));
  disagreements += static_cast<std::size_t>(value("estimates_disagree"));
}

const Moments& PointSummary::of(std::string_view name) const {
  return moments.at(
      static_cast<std::size_t>(std::ranges::find(summarised, name, &Summarised::name) - summarised.begin()));
}

}  // namespace monorun
