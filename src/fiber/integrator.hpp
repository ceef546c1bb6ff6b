#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "fiber/step.hpp"
#include "random/normals.hpp"

namespace monorun {

// Up to `max_lanes` paths that advance together, a path a lane.
struct alignas(64) Lanes {
  using Row = std::array<double, max_lanes>;
  using Targets = std::array<double*, max_lanes>;
  static constexpr std::size_t sample_room = 64;

  Lanes(const Kernel& shared_kernel, std::size_t paths) : kernel(shared_kernel), count(paths) {}

  // Puts a lane at xi = 0, alpha = 0, kappa = 0.
  void start(std::size_t lane, const Step& step, const Parameters& parameters);

  // Takes `steps` steps, with normals laid out by draw_along (one path) or draw_across (more), and appends a
  // row to xi1, xi2 and alpha after each sample. The caller sees to it that the rows have room.
  void advance(const float* normals, std::size_t steps);

  // Writes the rows so far of each lane to out[lane], unless that is null.
  void copy_rows(const std::array<Row, sample_room>& from, const Targets& out) const;

  // pull1 and pull2 are h xi / sigma^2, short of the last move along the tangent. Adding that move inside the
  // drift shortens the chain of dependent operations, which is what limits a lone path.
  Row pull1{}, pull2{}, angle{}, cos{}, sin{}, w{};
  Row gain1{}, gain2{}, belt_gain{}, decay{}, kick{}, carry{}, shared{}, own{}, bend{}, wobble{};
  Row pull1_to_xi{}, pull2_to_xi{}, tangent_to_xi{}, belt_to_xi{};
  Row belt_gain2{}, belt_to_xi2{}, cos_phi{}, sin_phi{}, phi{};  // of turned paths
  std::array<Row, sample_room> xi1{}, xi2{}, alpha{};

  Kernel kernel;
  std::size_t count;
  std::uint64_t substep = 0;
  std::size_t rows = 0;
};

}  // namespace monorun
