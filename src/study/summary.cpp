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

SummaryKeys::SummaryKeys(const Schema& schema)
    : columns(schema.columns()),
      summarised(schema.summarised()),
      true_A(column(schema.true_A)),
      low(field_index(schema.fields, "A_low")),
      high(field_index(schema.fields, "A_high")),
      verdict(field_index(schema.fields, "verdict")),
      cause(field_index(schema.fields, "cause")),
      at_k_max(field_index(schema.fields, "tube_at_k_max")),
      disagree(field_index(schema.fields, "estimates_disagree")) {
  for (const Summarised& one : summarised) fields.push_back(field_index(schema.fields, one.name));
}

std::size_t SummaryKeys::column(std::string_view name) const {
  return static_cast<std::size_t>(std::ranges::find(columns, name) - columns.begin());
}

PointSummary::PointSummary(const SummaryKeys& summary_keys, Point parameters, Point derived)
    : keys(&summary_keys),
      columns(parameters.begin(), parameters.end()),
      moments(summary_keys.fields.size()) {
  columns.insert(columns.end(), derived.begin(), derived.end());
}

void PointSummary::add(const Results& results, std::size_t row) {
  const auto value = [&](std::size_t field) { return results.at(field, row)[0]; };
  ++paths_done;
  for (std::size_t i = 0; i < moments.size(); ++i) moments[i].add(value(keys->fields[i]));
  if (!std::isnan(value(keys->low) + true_A()))
    coverage.add(value(keys->low) <= true_A() && true_A() <= value(keys->high) ? 1 : 0);
  ++verdicts.at(static_cast<std::size_t>(value(keys->verdict)));
  ++causes.at(static_cast<std::size_t>(value(keys->cause)));
  tubes_at_k_max += static_cast<std::size_t>(value(keys->at_k_max));
  disagreements += static_cast<std::size_t>(value(keys->disagree));
  oldest_estimator = std::fmin(oldest_estimator, results.estimator_version(row));
  newest_estimator = std::fmax(newest_estimator, results.estimator_version(row));
}

const Moments& PointSummary::of(std::string_view name) const {
  const std::vector<Summarised>& all = keys->summarised;
  return moments.at(static_cast<std::size_t>(std::ranges::find(all, name, &Summarised::name) - all.begin()));
}

}  // namespace monorun
