#pragma once

#include <cstddef>
#include <cstdint>

#include "fiber/model.hpp"

namespace monorun {

// The row of nozzles, and how the sample is weighed. The same at each point of a study.
struct WebLayout {
  std::size_t nozzles = 0;
  double length = 0, cell = 0;
  double titer = 1;
  std::uint64_t refine = 1;  // divides the step
};

// One web. The sample is the stretch of the belt that passes the nozzles from the time 0 on.
struct Web {
  WebLayout layout;
  LayDown model = LayDown::basic;
  Parameters fiber;
  double spacing = 0;

  [[nodiscard]] double width() const { return static_cast<double>(layout.nozzles) * spacing; }
  // Each nozzle stands in the middle of its strip.
  [[nodiscard]] double place_of(std::size_t nozzle) const {
    return (static_cast<double>(nozzle) + 0.5) * spacing;
  }
  // These counts are doubles, so that absurd ones can be refused before they overflow.
  [[nodiscard]] double cells_along() const;   // whole ones
  [[nodiscard]] double cells_across() const;  // with the part of a cell that is left over
  [[nodiscard]] double sample_length() const { return cells_along() * layout.cell; }

  // The length of fiber that a step lays.
  [[nodiscard]] double step() const;
  // The lengths of a fiber that are laid before the time 0, and from then on.
  [[nodiscard]] double run_in() const;
  [[nodiscard]] double run_through() const;
};

}  // namespace monorun
