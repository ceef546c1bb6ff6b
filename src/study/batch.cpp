#include "study/batch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/checksum.hpp"

namespace monorun {

Batch::Batch(const Study& study, const Layout& layout, const Plan& plan, const StudyFile* source)
    : study_(study),
      layout_(layout),
      plan_(plan),
      source_(source),
      held_(held_channels(study)),
      analysed_(source != nullptr ? study.model->analysed_channels().size()
                                  : study.model->working_channels()),
      width_(source != nullptr ? 1 : batch_width(study)),
      // An odd number of cache lines, so that the rows do not compete for the same cache sets.
      stride_((divide_up(layout.samples + 1, 8) | 1U) * 8),
      workspace_(study.model->workspace()),
      buffer_((held_.size() * width_ + 1) * stride_),
      workspaces_(width_ * workspace_) {}

std::span<double> Batch::row(std::size_t number) const {
  return buffer_.values().subspan(number * stride_, layout_.samples + 1);
}

std::size_t Batch::take(Paths paths) const {
  const auto kernel = [&](PathIndex path) {
    return kernel_at(study_, layout_, plan_, path / layout_.replicates);
  };
  const std::uint64_t first = kernel(paths[0]);
  std::size_t count = 1;
  while (count < std::min(width_, paths.size()) && kernel(paths[count]) == first) ++count;
  return count;
}

void Batch::place(Paths paths) {
  orders_.clear();
  for (const PathIndex index : paths) {
    const std::size_t point = index / layout_.replicates;
    std::vector<std::span<double>> channels(layout_.schema->channels.size());
    for (std::size_t i = 0; i < (layout_.is_stored(index) ? held_.size() : analysed_); ++i)
      channels[held_[i]] = row(1 + i * width_ + orders_.size());
    orders_.push_back({layout_.points[point], static_cast<std::uint64_t>(plan_[point].substeps),
                       static_cast<std::uint32_t>(index % layout_.replicates), std::move(channels),
                       workspaces_.counts().subspan(orders_.size() * workspace_, workspace_)});
  }
}

bool Batch::load(Paths paths, const KeepGoing& keep_going) {
  place(paths);
  if (source_ == nullptr) return study_.model->simulate(study_.recipe, orders_, keep_going);
  read(paths[0]);
  return true;
}

void Batch::read(PathIndex index) const {
  const std::array stored{static_cast<PathIndex>(index / layout_.replicates * source_->layout().replicates +
                                                 index % layout_.replicates)};
  Checksum checksum;
  std::size_t channel = 0;
  for (const std::span<double> wanted : orders_[0].channels) {
    const std::span<double> values = wanted.empty() ? row(0) : wanted;  // the checksum covers them all
    source_->read_samples(stored[0], channel++, 0, values);
    checksum.add(values);
  }
  checksum.add(source_->read_results(stored), 0);
  if (checksum.value() != source_->read_checksums(stored)[0]) {
    throw std::runtime_error(fmt::format(
        "The stored path of point {}, replicate {} is damaged. Run its study again, which redoes it.",
        index / layout_.replicates, index % layout_.replicates));
  }
}

PathResult Batch::analyse(std::size_t slot) const {
  return study_.model->analyse(study_.recipe, orders_[slot], row(0));
}

std::uint64_t kernel_at(const Study& study, const Layout& layout, const Plan& plan, std::size_t point) {
  return study.model->kernel(study.recipe, layout.points[point],
                             static_cast<std::uint64_t>(plan[point].substeps));
}

void order_for_batches(const Study& study, const Layout& layout, const Plan& plan,
                       std::vector<PathIndex>& paths) {
  std::vector<std::uint64_t> kernels;
  for (std::size_t point = 0; point < plan.size(); ++point)
    kernels.push_back(kernel_at(study, layout, plan, point));
  std::ranges::stable_sort(paths, std::greater{},
                           [&](PathIndex path) { return kernels[path / layout.replicates]; });
}

}  // namespace monorun
