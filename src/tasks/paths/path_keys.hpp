#pragma once

#include "paths/recipe.hpp"
#include "task/keys.hpp"

namespace monorun {

// Those keys under [path] and [analysis] that mean the same for every model.
std::span<const Key<Recipe>> recipe_keys();

// Each model has its own schemes, and reads this key itself.
inline constexpr KeyHelp scheme_key{"path.scheme", "auto",
                                    "euler; or auto, the better one that the model allows"};

// `scale` is the default of analysis.scale.
Recipe read_recipe(const StudyText& text, std::uint64_t seed, ScaleChoice scale);

}  // namespace monorun
