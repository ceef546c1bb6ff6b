#pragma once

#include "fiber/model.hpp"
#include "paths/recipe.hpp"
#include "task/keys.hpp"
#include "task/optional_axis.hpp"

// The fiber models' part of a study file, which studies of paths and of webs share.
namespace monorun {

struct FiberGrid {
  static constexpr std::size_t v_column = 1;

  LayDown model = LayDown::smooth;
  std::vector<double> A;
  std::vector<double> v{0.1};
  std::vector<double> epsilon{0.02};
  std::vector<double> sigma1{1};
  std::vector<double> sigma2 = {};  // empty: equal to sigma1
  std::vector<double> R = {};       // empty: sqrt(A)
  OptionalAxis phi{"grid.phi", "Degrees from the belt to the axis of sigma1, counter-clockwise", 0};
  bool has_units = false;

  // Once, before the points are used.
  std::vector<Axis> make_axes();
  [[nodiscard]] Parameters at(Point p) const { return {p[0], p[1], p[2], p[3], p[4], p[5], phi.at(p)}; }
  // Fills in the values that follow from others. The points begin with these axes.
  void complete(Points& points) const;
  // As in a study file.
  [[nodiscard]] std::string section() const;
};

// Without phi.
inline Parameters parameters_at(Point p) { return {p[0], p[1], p[2], p[3], p[4], p[5]}; }

// These with the fibers' own: by the names of the axes, or if `as_keys` by their keys.
UnitKinds with_fiber_unit_kinds(UnitKinds others, bool as_keys);

inline FiberScheme scheme_of(const Recipe& recipe) {
  return recipe.scheme ? static_cast<FiberScheme>(*recipe.scheme) : FiberScheme::exponential;
}

inline Sampling sampling_of(LayDown model, const Recipe& recipe) {
  return {model, scheme_of(recipe), recipe.dt, recipe.samples, recipe.substeps, recipe.burn_in};
}

std::span<const Key<FiberGrid>> fiber_grid_keys();
// Throws InputError for a grid that the model can't use.
FiberGrid read_fiber_grid(StudyText text);
// Throws InputError for a [model] section, whose parameters would all be unknown keys.
void refuse_equations(const StudyText& text);

}  // namespace monorun
