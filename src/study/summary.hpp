#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "base/moments.hpp"
#include "model/points.hpp"
#include "model/schema.hpp"

namespace monorun {

// What a summary reads, looked up once: rank 0 goes through every path while the others wait.
struct SummaryKeys {
  explicit SummaryKeys(const Schema& schema);

  std::vector<std::string_view> columns;
  std::vector<Summarised> summarised;
  std::vector<std::size_t> fields;  // of each of those
  struct OfEstimate {
    std::size_t true_A, low, high, verdict, cause, at_k_max, disagree;
  };
  std::optional<OfEstimate> estimate;  // if the model estimates A

  [[nodiscard]] std::size_t column(std::string_view name) const;
};

// The finished paths of one point.
struct PointSummary {
  PointSummary(const SummaryKeys& summary_keys, Point parameters, Point derived);

  void add(const Results& results, std::size_t row);
  [[nodiscard]] const Moments& of(std::string_view name) const;
  [[nodiscard]] double true_A() const { return columns[keys->estimate.value().true_A]; }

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
