#pragma once

#include <filesystem>

#include "sensitivity/indices.hpp"

namespace monorun {

// Sobol's indices of a study, as `monorun sensitivity` reports them.
struct StudySensitivity {
  std::string expression;
  std::vector<std::string> names, ranges;
  Indices indices, half_widths;
  double noise_share = 0, unexplained_share = 0;
  std::size_t points = 0, paths = 0;
  std::vector<std::string> notes;

  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string table() const;
};

// Of the expression's mean over the replicates. Throws InputError where the study can't support them, and
// says what would.
StudySensitivity sensitivity_of_study(const std::filesystem::path& path, const std::string& expression);

}  // namespace monorun
