#pragma once

#include "design/point_table.hpp"
#include "task/design.hpp"

namespace monorun {

// What [design] says.
struct DesignChoice {
  DesignMethod method = DesignMethod::grid;
  std::size_t points = 1;
  std::optional<PointTable> table = {};
};

std::span<const Key<DesignChoice>> design_keys();

// The name of the table that the study needs, as it was typed. Null if it needs none.
const Setting* table_setting(const StudyText& text);

// Throws InputError.
DesignChoice read_design(const StudyText& text);

}  // namespace monorun
