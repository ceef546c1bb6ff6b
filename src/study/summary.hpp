#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/moments.hpp"
#include "model/points.hpp"
#include "model/schema.hpp"

namespace monorun {

// What a summary reads, looked up once for all paths.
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

// What a summary holds whatever the model is.
struct PathCounts {
  std::size_t paths_done = 0;
  Moments coverage;  // of the paths that have an interval
  std::array<std::size_t, names_of<Verdict>.size()> verdicts{};
  std::array<std::size_t, names_of<Cause>.size()> causes{};
  std::size_t tubes_at_k_max = 0;
  std::size_t disagreements = 0;
  double oldest_estimator = missing, newest_estimator = missing;

  PathCounts& operator+=(const PathCounts& other);
};

// The finished paths of one point.
struct PointSummary : PathCounts {
  PointSummary(const SummaryKeys& summary_keys, Point parameters, Point derived);

  void add(const Results& results, std::size_t row);
  // Appends the sums as bytes, for another rank.
  void pack(std::string& bytes) const;
  // Adds the paths of the summary that `bytes` start with, and moves past it.
  void add_packed(std::string_view& bytes);

  [[nodiscard]] const Moments& of(std::string_view name) const;
  [[nodiscard]] double true_A() const { return columns[keys->estimate.value().true_A]; }

  const SummaryKeys* keys;
  std::vector<double> columns;
  std::vector<Moments> moments;
};

}  // namespace monorun
