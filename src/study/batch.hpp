#pragma once

#include "base/buffer.hpp"
#include "study/plan.hpp"

namespace monorun {

// The paths that a rank holds at once, simulated or read from a study, in memory that each batch reuses.
class Batch {
 public:
  // `source` is null where paths are simulated.
  Batch(const Study& study, const Layout& layout, const Plan& plan, const StudyFile* source);

  // How many of these paths, from the first on, can be loaded together.
  [[nodiscard]] std::size_t take(Paths paths) const;
  // Finds room for the paths, and leaves it as it is.
  void place(Paths paths);
  // False if abandoned.
  bool load(Paths paths, const KeepGoing& keep_going);

  [[nodiscard]] const Order& path(std::size_t slot) const { return orders_[slot]; }
  [[nodiscard]] PathResult analyse(std::size_t slot) const;

 private:
  [[nodiscard]] std::span<double> row(std::size_t number) const;
  void read(PathIndex index) const;

  const Study& study_;
  const Layout& layout_;
  const Plan& plan_;
  const StudyFile* source_;
  std::vector<std::size_t> held_;
  std::size_t analysed_, width_, stride_, workspace_;
  Buffer buffer_, workspaces_;
  std::vector<Order> orders_;
};

std::uint64_t kernel_at(const Study& study, const Layout& layout, const Plan& plan, std::size_t point);

// Reorders the paths so that those that can share a vector are neighbours, the dearest first.
void order_for_batches(const Study& study, const Layout& layout, const Plan& plan,
                       std::vector<PathIndex>& paths);

}  // namespace monorun
