#pragma once

#include "paths/recipe.hpp"
#include "task/keys.hpp"
#include "task/schema.hpp"

namespace monorun {

// Those keys under [path] and [analysis] that mean the same for every model.
std::span<const Key<Recipe>> recipe_keys();

// Each model has its own schemes, and reads this key itself.
inline constexpr KeyHelp scheme_key{"path.scheme", "auto",
                                    "integrator: euler, or auto for the most accurate that the model allows",
                                    Takes::list};

template <class Scheme>
void set_scheme(Recipe& recipe, std::string_view text) {
  recipe.scheme =
      is_auto(text) ? std::nullopt : std::optional(static_cast<std::uint8_t>(parse_choice<Scheme>(text)));
}

// The recipe at each point of a study. A key that takes several values is an axis, and those follow the
// model's own.
class Recipes {
 public:
  // `usual` has the defaults. Throws InputError.
  Recipes(const StudyText& text, const Recipe& usual, std::span<const Key<Recipe>> own_keys);

  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] Recipe at(Point point) const;
  [[nodiscard]] Point of_model(Point point) const { return point.first(point.size() - axes_.size()); }
  // With the largest value of each axis of numbers, and the last of each other.
  [[nodiscard]] const Recipe& largest() const { return largest_; }
  // Recipes in which each choice of a word occurs.
  [[nodiscard]] std::vector<Recipe> choices() const;

 private:
  void read(const Key<Recipe>& key, const Setting& setting);
  void fit_usual_k_max();

  Recipe largest_;
  std::vector<Axis> axes_;
  std::vector<const Key<Recipe>*> keys_;  // of the axes
};

}  // namespace monorun
