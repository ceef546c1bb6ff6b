#pragma once

#include <functional>

#include "base/buffer.hpp"
#include "fiber/analysis.hpp"
#include "fiber/simulate.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// The paths that a rank holds at once, simulated or read from a study, in memory that each batch reuses.
class Batch {
 public:
  // `source` is null where paths are simulated.
  Batch(const Study& study, const Layout& layout, const StudyFile* source);

  // How many of these paths, from the first on, can be loaded together.
  [[nodiscard]] std::size_t take(Paths paths) const;
  // False if abandoned.
  bool load(Paths paths, const KeepGoing& keep_going);

  [[nodiscard]] Path path(std::size_t slot) const;
  [[nodiscard]] FiberEstimate estimate(std::size_t slot, PathIndex index) const;

 private:
  [[nodiscard]] const Parameters& point_of(PathIndex index) const {
    return layout_.points[index / layout_.replicates];
  }
  [[nodiscard]] std::span<double> row(std::size_t number) const;
  void read(PathIndex index) const;

  const Study& study_;
  const Layout& layout_;
  const StudyFile* source_;
  std::size_t width_;
  std::size_t stride_;
  Buffer buffer_;
};

// Reorders the paths so that those that can share a vector are neighbours, the dearest first.
void order_for_batches(const Study& study, const Layout& layout, std::vector<PathIndex>& paths);

}  // namespace monorun
