#pragma once

#include "fiber/model.hpp"
#include "task/axis.hpp"
#include "task/keys.hpp"

// The fiber models' part of a study file, which studies of paths and of webs share.
namespace monorun {

struct FiberGrid {
  LayDown model = LayDown::smooth;
  std::vector<double> A;
  std::vector<double> v{0.1};
  std::vector<double> epsilon{0.02};
  std::vector<double> sigma1{1};
  std::vector<double> sigma2 = {};  // empty: equal to sigma1
  std::vector<double> R = {};       // empty: sqrt(A)

  [[nodiscard]] std::vector<Axis> axes() const;
  // Every combination of axes that begin with these, with the values that follow from others filled in.
  [[nodiscard]] Points points(std::span<const Axis> all_axes) const;
  // As in a study file.
  [[nodiscard]] std::string section() const;
};

inline Parameters parameters_at(Point p) { return {p[0], p[1], p[2], p[3], p[4], p[5]}; }

std::span<const Key<FiberGrid>> fiber_grid_keys();
// Throws InputError for a grid that the model can't use.
FiberGrid read_fiber_grid(StudyText text);
// Throws InputError for a [model] section, whose parameters would all be unknown keys.
void refuse_equations(const StudyText& text);

}  // namespace monorun
