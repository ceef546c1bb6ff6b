#pragma once

#include "task/optional_axis.hpp"
#include "tasks/fibers/fiber_grid.hpp"
#include "web/measures.hpp"

namespace monorun {

// What a study file says of its webs: the fibers of [grid], and all under [web].
class ProductionLine {
 public:
  FiberGrid fibers;
  std::size_t nozzles = 0;  // in a row; 0 if `width` gives them
  std::vector<double> spacing = {};
  double width = missing, length = missing, cell = missing;
  WebSizes sizes = {};
  std::uint64_t refine = 1;
  std::size_t patch_points = 50000;

  OptionalAxis titer{"web.titer", "Fiber mass per unit length"};
  OptionalAxis basis_weight{"web.basis_weight", "Mean mass per unit area that v was chosen for"};
  OptionalAxis spin_speed{"web.spin_speed", "Length of fiber that a nozzle lays in a unit of time"};
  OptionalAxis belt_speed{"web.belt_speed", "Speed of the belt"};
  OptionalAxis rows{"web.rows", "Rows of nozzles", 1};
  OptionalAxis stagger{"web.stagger",
                       "Shift of each row against the one before, as a fraction of the spacing"};
  OptionalAxis swing_across{"web.swing_across", "Amplitude of the beam's motion across the belt", 0};
  OptionalAxis swing_along{"web.swing_along", "Amplitude of the beam's motion along the belt", 0};
  OptionalAxis swing_period{"web.swing_period", "Length of fiber that is laid in one swing"};
  OptionalAxis swing_frequency{"web.swing_frequency", "Swings in a unit of time"};

  // Once, before the points are used.
  std::vector<Axis> make_axes();
  [[nodiscard]] bool v_follows() const { return basis_weight.is_set() || belt_speed.is_set(); }
  // As in Task.
  void complete(Points& points) const;
  [[nodiscard]] FixedSettings fixed_settings() const;
  [[nodiscard]] std::string sections() const;

  [[nodiscard]] Web web_at(Point point) const;
  // Webs with no fiber, between whose widths all others lie.
  [[nodiscard]] Web widest() const;
  [[nodiscard]] Web narrowest() const;

 private:
  [[nodiscard]] Web empty_web(std::size_t in_a_row, double between_nozzles) const {
    return {{in_a_row, length, cell, 1, refine}, fibers.model, {}, between_nozzles};
  }

  std::size_t spacing_column_ = 0;
};

}  // namespace monorun
