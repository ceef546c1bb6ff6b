#pragma once

#include "base/moments.hpp"
#include "slices/expression.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

using VisitResults = std::function<void(Paths, const Results&)>;

// For each expression and each point: its values in these finished paths. What is not finite is left out, and
// so is a path for which one of the conditions is not 1. `visit` sees all that is read. Throws InputError.
std::vector<std::vector<Moments>> moments_by_point(std::span<const Expression> expressions,
                                                   const Study& study, const StudyFile& file, Paths done,
                                                   const VisitResults& visit = {},
                                                   std::span<const Expression> conditions = {});

}  // namespace monorun
