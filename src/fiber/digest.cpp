#include "fiber/digest.hpp"

#include <algorithm>

namespace monorun {

void Digester::add(const double* xi1, const double* xi2, std::size_t segments) {
  if (segments == 0) return;
  const Fiber block{{xi1, segments + 1}, {xi2, segments + 1}, digest_.dt, digest_.v};
  if (!angles_.empty()) {
    const std::span angles = angles_.subspan(digest_.ends.segments, segments);
    reconstruct_angles(block.xi1, block.xi2, block.v * block.dt, angles, winding_);
    digest_.of_angles = digest_.of_angles.value_or(Extremes()).joined(extremes_of(angles));
  }
  digest_.ends.extend(block);
  add_drift_terms(block, 0, 0, 2, digest_.drift);
  const std::array own{centred_sums(block.xi1.subspan(1), digest_.ends.xi1[0]),
                       centred_sums(block.xi2.subspan(1), digest_.ends.xi2[0])};
  for (std::size_t i = 0; i < own.size(); ++i)
    digest_.centred[i] = {digest_.centred[i][0] + own[i][0], digest_.centred[i][1] + own[i][1]};
}

void Digester::take_until(std::size_t end) {
  if (end <= digest_.ends.segments + block_size) return;
  add(&waiting_[0][lead], &waiting_[1][lead], block_size);
  for (auto& values : waiting_)
    std::copy_n(&values[lead + block_size], end - digest_.ends.segments, &values[lead]);
}

FiberDigest Digester::finish(std::size_t points) {
  add(&waiting_[0][lead], &waiting_[1][lead], points - 1 - digest_.ends.segments);
  return digest_;
}

FiberDigest Digester::digest(std::span<const double> xi1, std::span<const double> xi2) {
  for (std::size_t first = 0; first < xi1.size(); first += block_size)
    add(&xi1[first], &xi2[first], std::min(block_size, xi1.size() - 1 - first));
  return digest_;
}

}  // namespace monorun
