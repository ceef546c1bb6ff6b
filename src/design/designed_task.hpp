#pragma once

#include "task/design.hpp"
#include "task/kind.hpp"

namespace monorun {

struct DesignedTask {
  std::shared_ptr<const Task> task;
  std::shared_ptr<const Design> design;
  std::string warning;  // as in StudyText
};

// The task that the text describes, and its points. A task knows no designs: it reads each range, column and
// formula as a list of a few values that stand for all. Throws InputError.
DesignedTask make_designed_task(const TaskKind& kind, const StudyText& text, std::uint64_t seed);

}  // namespace monorun
