#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fiber/fiber_model.hpp"

namespace monorun {

inline constexpr double most_nozzles = 1e6;
inline constexpr double most_patch_points = 1e7;

// What a study file says under [web]. What it leaves out follows from the first throwing ranges of the grid.
struct WebChoices {
  std::size_t nozzles = 100;
  std::vector<double> spacing;
  std::optional<double> length, cell;
  double titer = 1;
  std::uint64_t refine = 1;
  std::size_t patch_points = 50000;
};

// A path of this model is a whole web, and its stored samples are the points of a patch. Sets all of the
// recipe but the seed. Throws InputError for a web that can't be laid.
std::shared_ptr<const Model> make_web_model(const FiberChoices& fibers, WebChoices choices, Recipe& recipe);

// The lines of a [web] section that suit these throwing ranges.
std::string web_lines_for(double sigma1, double sigma2);

}  // namespace monorun
