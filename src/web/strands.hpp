#pragma once

#include <array>
#include <cstdint>

#include "random/normals.hpp"
#include "web/web.hpp"

namespace monorun {

inline constexpr std::size_t direction_bins = 36;

// Fibers of neighbouring nozzles that advance together, a block of steps at a time. Within a block they move
// in single precision, from places that are kept in double precision, so rounding does not add up.
//
// A step turns the angle by the exact noise, and then follows the pull by the midpoint rule. Seen from the
// midpoints, that is Strang's splitting, of weak order 2.
struct alignas(64) Strands {
  static constexpr std::size_t lanes = 2 * max_lanes;  // enough to hide the latency of a step
  static constexpr std::size_t steps = 64;
  static constexpr std::size_t direction_stride = 4;  // the angle hardly changes in fewer steps
  using Row = std::array<float, lanes>;
  using IndexRow = std::array<std::int32_t, lanes>;

  // Each starts at its nozzle, with the angle 0, at the time first_step * step. The beam has the given
  // phase at the time 0.
  Strands(const Web& of_web, std::size_t first, std::size_t used, std::int64_t first_step, double phase = 0);

  // Whether the ranges lie along the belt, and the beam stands still.
  [[nodiscard]] bool is_plain() const { return web.fiber.phi == 0 && !web.beam.swings(); }
  // Of the beam, at a time in steps.
  [[nodiscard]] double phase_at(std::int64_t time) const;
  // Sets `pull1`, `pull2` and `passing` of a web that is not plain.
  void prepare_general_pull();
  [[nodiscard]] std::size_t normals_per_step() const { return web.model == LayDown::smooth ? 2 : 1; }
  // Takes a block of steps with `normals`.
  void advance();
  // Whether the last block may have touched the sample.
  [[nodiscard]] bool is_near_sample() const;
  // Fills `cells`, `bins` and `squared_sines` for the last block.
  void locate();

  // As draw_across lays them out, for `max_lanes` lanes each.
  std::array<std::array<float, 2 * steps * max_lanes>, lanes / max_lanes> normals{};
  // The midpoints of the steps: the way along and across the belt from the block's start, in steps.
  std::array<Row, steps> along{}, across{};
  std::array<Row, steps / direction_stride> headings{}, sines{};
  // A cell is column * (cells_along + 2) + 1 + row, with the rows -1 and cells_along for what misses the
  // sample.
  std::array<IndexRow, steps> cells{};
  // Of the angle from -pi/2 to pi/2, or `direction_bins` off the sample.
  std::array<IndexRow, steps / direction_stride> bins{};
  Row squared_sines{};  // their sum over the points that have a bin

  Row angle{}, curl{};        // `curl` is the w of Step
  Row pull1{}, pull2{};       // step C^-1 xi at the block's start
  Row moved1{}, moved2{};     // in the block, in steps
  Row row{}, column{};        // the cell in which the block starts
  Row in_row{}, in_column{};  // and the place in that cell
  Row to_edge{};              // cells from `column` to the web's far edge

  // What the belt and the beam add to all pulls, at each half step of the block.
  std::array<std::array<float, 2>, 2 * steps> passing{};

  std::array<double, lanes> xi1{}, xi2{};        // now, from the middle of the nozzle's swing
  std::array<double, lanes> places{};            // of the nozzles
  std::array<double, lanes> start1{}, start2{};  // the last block's start on the sample, not wrapped

  Web web;
  double step, cells_along, cells_across;
  double first_phase;
  float gain1, gain2, cross_gain = 0;  // step^2 C^-1, where the ranges are the roots of the eigenvalues of C
  float kick, carry, shared, own;
  std::size_t first_nozzle, count;
  std::int64_t next_step;
};

}  // namespace monorun
