#pragma once

#include "task/kind.hpp"

// The tasks that come with monorun. Each is defined with its keys.
namespace monorun {

TaskKind fiber_kind();
TaskKind equation_kind();
TaskKind ensemble_kind();
TaskKind web_kind();

// The first is that of a study file which names no model.
inline std::vector<TaskKind> built_in_kinds() {
  return {fiber_kind(), equation_kind(), ensemble_kind(), web_kind()};
}

}  // namespace monorun
