#pragma once

#include <array>
#include <string_view>

#include "model/points.hpp"
#include "model/schema.hpp"

namespace monorun {

// Running moments by Welford's method. NaN is left out, and what has too few values is NaN.
class Moments {
 public:
  void add(double value);
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : missing; }
  [[nodiscard]] double sd() const;
  [[nodiscard]] double rmse(double truth) const;

 private:
  double count_ = 0, mean_ = 0, squares_ = 0;
};

// What a summary reads, looked up once: rank 0 goes through every path while the others wait.
struct SummaryKeys {
  explicit SummaryKeys(const Schema& schema);

  std::vector<std::string_view> columns;
  std::vector<Summarised> summarised;
  std::vector<std::size_t> fields;  // of each of those
  std::size_t true_A, low, high, verdict, cause, at_k_max, disagree;

  [[nodiscard]] std::size_t column(std::string_view name) const;
};

// The finished paths of one point.
struct PointSummary {
  PointSummary(const SummaryKeys& summary_keys, Point parameters, Point derived);

  void add(const Results& results, std::size_t row);
  [[nodiscard]] const Moments& of(std::string_view name) const;
  [[nodiscard]] double true_A() const { return columns[keys->true_A]; }

  const SummaryKeys* keys;
  std::vector<double> columns;
  std::size_t paths_done = 0;
  std::vector<Moments> moments;
  Moments coverage;  // of the paths that have an interval
  std::array<std::size_t, names_of<Verdict>.size()> verdicts{};
  std::array<std::size_t, names_of<Cause>.size()> causes{};
  std::size_t tubes_at_k_max = 0;
  std::size_t disagreements = 0;
  double oldest_estimator = missing, newest_estimator = missing;
};

}  // namespace monorun
