#include "tasks/paths/path_batch.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace monorun {
namespace {

std::vector<std::size_t> held_channels(const ModelFacts& facts, const Workload& workload) {
  std::vector<std::size_t> channels = facts.analysed_channels;
  for (std::size_t channel = 0; workload.keeps_samples && channel < facts.schema.channels.size(); ++channel) {
    if (std::ranges::count(facts.analysed_channels, channel) == 0) channels.push_back(channel);
  }
  return channels;
}

}  // namespace

PathBatch::PathBatch(const Simulator& simulator, const Recipe& recipe, Workload workload)
    : simulator_(simulator),
      recipe_(recipe),
      workload_(std::move(workload)),
      held_(held_channels(simulator.facts(), workload_)),
      // An odd number of cache lines, so that the paths do not compete for the same cache sets.
      stride_((divide_up(recipe.samples + 1, 8) | 1U) * 8),
      buffer_((held_.size() * workload_.width + 1) * stride_),
      workspaces_(workload_.width * simulator.facts().workspace) {}

Memory PathBatch::memory(const ModelFacts& facts, const Recipe& recipe, const Workload& workload) {
  const std::size_t held = held_channels(facts, workload).size();
  // A path's channels, and for the one being analysed its series. Their coarse copy, a byte a sample, fits
  // into what the program leaves of its share.
  const auto per_sample = static_cast<double>(8 * workload.width * held + 8);
  const auto workspaces = static_cast<double>(16 * workload.width * facts.workspace);  // and a copy of each
  const double transforms = 1600 * static_cast<double>(recipe.analysis.k_max);
  return {workspaces + transforms + per_sample * static_cast<double>(recipe.samples + 1),
          fmt::format("One path of path.samples = {}", recipe.samples),
          held > 3 && workload.keeps_samples ? "lower samples, or set output.paths = none" : "lower samples"};
}

std::span<double> PathBatch::line(std::size_t number) const {
  return buffer_.values().subspan(number * stride_, recipe_.samples + 1);
}

std::span<const Order> PathBatch::place(std::span<const Row> rows) {
  const ModelFacts& facts = simulator_.facts();
  orders_.clear();
  for (const Row& row : rows) {
    std::vector<std::span<double>> channels(facts.schema.channels.size());
    const std::size_t count =
        row.keeps_samples || workload_.read_stored ? held_.size() : facts.working_channels;
    for (std::size_t i = 0; i < count; ++i)
      channels[held_[i]] = line(1 + i * workload_.width + orders_.size());
    orders_.push_back({row.point, static_cast<std::uint64_t>(row.planned[substeps_used]), row.replicate,
                       std::move(channels),
                       workspaces_.counts().subspan(orders_.size() * facts.workspace, facts.workspace)});
  }
  return orders_;
}

PathResult PathBatch::analyse(const Order& path) const { return simulator_.analyse(recipe_, path, line(0)); }

void PathBatch::fill(std::span<const Row> rows, Output& output) {
  place(rows);
  if (workload_.read_stored) {
    for (std::size_t i = 0; i < rows.size(); ++i) workload_.read_stored(rows[i], orders_[i].channels);
  } else if (!simulator_.simulate(recipe_, orders_, [&] { return output.keep_going(); })) {
    return;
  }
  for (const Order& path : orders_) {
    if (!output.store(path.channels, [&](ResultRow results) { record(analyse(path), results); })) return;
  }
}

}  // namespace monorun
