#include "paths/recipe.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"

namespace monorun {

void check_path_length(const Recipe& recipe, double burn_in_samples, double substeps) {
  if ((burn_in_samples + static_cast<double>(recipe.samples)) * substeps <= most_steps) return;
  throw InputError(fmt::format(
      "A path would take over {:.0e} steps. Lower path.burn_in, path.samples or path.substeps.", most_steps));
}

void check_k_max(const Recipe& recipe, std::size_t values) {
  if (recipe.samples < 3)
    throw InputError(
        fmt::format("path.samples = {} is too few to estimate A. Give 3 or more.", recipe.samples));
  if (recipe.analysis.k_max <= k_max_allowed(values)) return;
  throw InputError(fmt::format(
      "analysis.k_max = {} is too large for path.samples = {}. Lower k_max to {} or less, or raise samples.",
      recipe.analysis.k_max, recipe.samples, k_max_allowed(values)));
}

}  // namespace monorun
