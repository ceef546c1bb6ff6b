#pragma once

#include <cstddef>
#include <cstdint>

#include "fiber/model.hpp"
#include "fiber/turn.hpp"

namespace monorun {

// A row of nozzles, their fibers' mass, and how the sample is weighed.
struct WebLayout {
  std::size_t nozzles = 0;
  double length = 0, cell = 0;
  double titer = 1;
  std::uint64_t refine = 1;  // divides the step
};

// The rows of nozzles move together, by `along` times a cosine and `across` times a sine.
struct Beam {
  std::size_t rows = 1;
  double stagger = 0;  // of each row against the one before, over the spacing
  double across = 0, along = 0;
  double period = missing;  // as a length of fiber

  [[nodiscard]] bool swings() const { return across > 0 || along > 0; }
};

// One web. The sample is the stretch of the belt that passes the nozzles from the time 0 on.
struct Web {
  WebLayout layout;
  LayDown model = LayDown::basic;
  Parameters fiber;
  double spacing = 0;
  Beam beam = {};

  [[nodiscard]] double width() const { return static_cast<double>(layout.nozzles) * spacing; }
  // They are numbered row by row.
  [[nodiscard]] std::size_t all_nozzles() const { return layout.nozzles * beam.rows; }
  // Each nozzle of the first row stands in the middle of its strip.
  [[nodiscard]] double place_of(std::size_t nozzle) const {
    const std::size_t row = nozzle / layout.nozzles;
    return (static_cast<double>(nozzle % layout.nozzles) + 0.5 + static_cast<double>(row) * beam.stagger) *
           spacing;
  }
  // These counts are doubles, so that absurd ones can be refused before they overflow.
  [[nodiscard]] double cells_along() const;   // whole ones
  [[nodiscard]] double cells_across() const;  // with the part of a cell that is left over
  [[nodiscard]] double sample_length() const { return cells_along() * layout.cell; }

  // On average: the length of fiber on an area, and its mass.
  [[nodiscard]] double fiber_per_area() const { return static_cast<double>(beam.rows) / (fiber.v * spacing); }
  [[nodiscard]] double basis_weight() const { return layout.titer * fiber_per_area(); }

  // The length of fiber that a step lays.
  [[nodiscard]] double step() const;
  // The lengths of a fiber that are laid before the time 0, and from then on.
  [[nodiscard]] double run_in() const;
  [[nodiscard]] double run_through() const;
};

// How many cells a length has. One that falls short of a whole number by rounding alone has that number.
double cells_in(double length, double cell);

}  // namespace monorun
