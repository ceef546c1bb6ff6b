#pragma once

#include "task/schema.hpp"

namespace monorun {

// A formula of a row's results, parameters and settings, as the user typed it after a flag. Each function
// throws InputError for a mistake in it.
struct Expression {
  std::string flag, text;

  [[nodiscard]] std::vector<std::string> names() const;
  // Whether it holds that result, as `D` or as `result.D`.
  [[nodiscard]] bool holds(const std::string& result) const;
  [[nodiscard]] bool differs_by_path(const Schema& schema) const;
  // As the language of [model] takes it: `verdict == ok` has the word's number, and no name has a dot.
  [[nodiscard]] std::string as_formula(const Schema& schema) const;
};

// Says which of them are formulas of means over an ensemble, and not means of formulas. Empty if none is.
std::string note_on_ensembles(std::span<const Expression> expressions, const Schema& schema);

// `result.D` becomes `result_D`, and `grid.k` becomes `grid_k`.
std::string without_dots(std::string_view text);

}  // namespace monorun
