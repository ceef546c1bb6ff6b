#pragma once

#include "design/point_table.hpp"
#include "task/design.hpp"
#include "task/kind.hpp"

namespace monorun {

// A key whose values come from a range, from a column of a list, or from formulas.
struct VariedKey {
  std::string key;  // as the task spells it
  Takes takes;
  Setting* setting;  // in the text for the task, where it lists a few values that stand for all
  std::string written = {};
  std::optional<Spread> spread = {};
  const PointColumn* column = nullptr;
  std::vector<std::string> formulas = {};

  [[nodiscard]] double rounded(double value) const;
  // Gives the setting these values.
  void list(const PointColumn& values) const;
  [[noreturn]] void refuse(std::string_view fault) const;
};

// Puts the table's columns into the text, takes the units off both, and finds all such keys. They point into
// both. Throws InputError.
std::vector<VariedKey> find_varied_keys(const TaskKind& kind, PointTable* table, StudyText& text);

}  // namespace monorun
