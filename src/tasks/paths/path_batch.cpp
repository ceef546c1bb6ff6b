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

PathBatch::PathBatch(const Simulator& simulator, const Recipe& largest, Workload workload)
    : simulator_(simulator),
      workload_(std::move(workload)),
      held_(held_channels(simulator.facts(), workload_)),
      // An odd number of cache lines, so that the paths do not compete for the same cache sets.
      stride_((divide_up(largest.samples + 1, 8) | 1U) * 8),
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

std::span<double> PathBatch::line(std::size_t number, const Recipe& recipe) const {
  return buffer_.values().subspan(number * stride_, recipe.samples + 1);
}

std::span<const Order> PathBatch::place(const Row& row, const Recipe& recipe) {
  const ModelFacts& facts = simulator_.facts();
  std::vector<std::span<double>> channels(facts.schema.channels.size());
  const std::size_t count =
      row.keeps_samples || workload_.read_stored ? held_.size() : facts.working_channels;
  for (std::size_t i = 0; i < count; ++i)
    channels[held_[i]] = line(1 + i * workload_.width + orders_.size(), recipe);
  orders_.push_back({row.point.first(facts.schema.axes.size()), recipe,
                     static_cast<std::uint64_t>(row.planned[substeps_used]), row.replicate,
                     std::move(channels),
                     workspaces_.counts().subspan(orders_.size() * facts.workspace, facts.workspace)});
  return orders_;
}

PathResult PathBatch::analyse(const Order& path) const {
  return simulator_.analyse(path, line(0, path.recipe));
}

void PathBatch::fill(const Recipes& recipes, std::span<const Row> rows, Output& output) {
  orders_.clear();
  for (const Row& row : rows) {
    if (row.shares_work) continue;
    place(row, recipes.at(row.point));
    if (workload_.read_stored) workload_.read_stored(row, orders_.back().channels);
  }
  if (!workload_.read_stored && !simulator_.simulate(orders_, [&] { return output.keep_going(); })) return;
  for (std::size_t next = 0; const Row& row : rows) {
    Order& path = orders_[row.shares_work ? next - 1 : next++];
    if (row.shares_work) path.recipe = recipes.at(row.point);
    if (!output.store(path.channels, [&](ResultRow results) { record(analyse(path), results); })) return;
  }
}

}  // namespace monorun
