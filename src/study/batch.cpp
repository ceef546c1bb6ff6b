#include "study/batch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fiber/angles.hpp"
#include "fiber/step.hpp"
#include "store/checksum.hpp"

namespace monorun {

Batch::Batch(const Study& study, const Layout& layout, const StudyFile* source)
    : study_(study),
      layout_(layout),
      source_(source),
      width_(source != nullptr ? 1 : batch_width(study)),
      // An odd number of cache lines, so that the rows do not compete for the same cache sets.
      stride_((divide_up(layout.samples + 1, 8) | 1U) * 8),
      buffer_((3 * width_ + 1) * stride_) {}

std::span<double> Batch::row(std::size_t number) const {
  return buffer_.values().subspan(number * stride_, layout_.samples + 1);
}

// The alphas come last, so that their memory stays untouched in a study that needs none.
Path Batch::path(std::size_t slot) const {
  return {row(1 + 2 * slot), row(2 + 2 * slot), row(1 + 2 * width_ + slot)};
}

std::size_t Batch::take(Paths paths) const {
  const Kernel kernel = make_step(study_.sampling, point_of(paths[0])).kernel;
  std::size_t count = 1;
  while (count < std::min(width_, paths.size()) &&
         make_step(study_.sampling, point_of(paths[count])).kernel == kernel)
    ++count;
  return count;
}

bool Batch::load(Paths paths, const KeepGoing& keep_going) {
  if (source_ != nullptr) {
    read(paths[0]);
    return true;
  }
  std::vector<PathOrder> orders;
  for (const PathIndex index : paths) {
    Path out = path(orders.size());
    if (!layout_.is_stored(index) && study_.angles == Angles::reconstructed) out.alpha = {};
    const auto replicate = static_cast<std::uint32_t>(index % layout_.replicates);
    orders.push_back({point_of(index), stream_of(study_.seed, point_of(index), replicate), out});
  }
  return simulate(study_.sampling, orders, keep_going);
}

void Batch::read(PathIndex index) const {
  const std::array stored{static_cast<PathIndex>(index / layout_.replicates * source_->layout().replicates +
                                                 index % layout_.replicates)};
  const Path out = path(0);
  Checksum checksum;
  std::size_t component = 0;
  for (const std::span<double> values : {out.xi1, out.xi2, out.alpha}) {
    source_->read_samples(stored[0], component++, 0, values);
    checksum.add(values);
  }
  checksum.add(source_->read_results(stored), 0);
  if (checksum.value() != source_->read_checksums(stored)[0]) {
    throw std::runtime_error(fmt::format(
        "The stored path of point {}, replicate {} is damaged. Run its study again, which redoes it.",
        index / layout_.replicates, index % layout_.replicates));
  }
}

FiberEstimate Batch::estimate(std::size_t slot, PathIndex index) const {
  const Path held = path(slot);
  const Fiber fiber{held.xi1, held.xi2, study_.sampling.dt, point_of(index).v};
  std::span<double> angles = held.alpha;
  if (study_.angles == Angles::reconstructed) {
    angles = row(0).first(layout_.samples);
    reconstruct_angles(fiber.xi1, fiber.xi2, fiber.v * fiber.dt, angles);
  }
  return estimate_fiber(fiber, angles, study_.analysis, Origin::at_zero);
}

void order_for_batches(const Study& study, const Layout& layout, std::vector<PathIndex>& paths) {
  std::vector<Kernel> kernels;
  for (const Parameters& point : layout.points) kernels.push_back(make_step(study.sampling, point).kernel);
  std::ranges::stable_sort(paths, std::greater{},
                           [&](PathIndex path) { return kernels[path / layout.replicates]; });
}

}  // namespace monorun
