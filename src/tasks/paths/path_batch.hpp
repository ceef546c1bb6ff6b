#pragma once

#include "base/buffer.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

// The places of a point's planned values.
enum PlannedValue : std::uint8_t { substeps_used, burn_in_used, substeps_advised };

// The paths that a rank holds at once, simulated or read from a study, in memory that each batch reuses.
class PathBatch {
 public:
  PathBatch(const Simulator& simulator, const Recipe& largest, Workload workload);

  static Memory memory(const ModelFacts& facts, const Recipe& recipe, const Workload& workload);

  void fill(const Recipes& recipes, std::span<const Row> rows, Output& output);

  // The steps of `fill`, for a trial. `place` finds room for one more path, and leaves that room as it is.
  std::span<const Order> place(const Row& row, const Recipe& recipe);
  [[nodiscard]] PathResult analyse(const Order& path) const;

 private:
  [[nodiscard]] std::span<double> line(std::size_t number, const Recipe& recipe) const;

  const Simulator& simulator_;
  Workload workload_;
  std::vector<std::size_t> held_;  // the channels that there is room for, those that are analysed first
  std::size_t stride_;
  Buffer buffer_, workspaces_;
  std::vector<Order> orders_;
};

}  // namespace monorun
