#pragma once

#include "base/moments.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// A formula of a row's results, parameters and settings, as the user typed it after a flag.
struct Expression {
  std::string flag, text;
};

// For each expression and each point: its values in these finished paths. What is not finite is left out.
// Throws InputError.
std::vector<std::vector<Moments>> moments_by_point(std::span<const Expression> expressions,
                                                   const Study& study, const StudyFile& file, Paths done);

}  // namespace monorun
