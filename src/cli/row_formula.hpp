#pragma once

#include "base/moments.hpp"
#include "store/study_file.hpp"
#include "study/study.hpp"

namespace monorun {

// An expression of a row's results, parameters and settings, over the finished replicates of each point. What
// is not finite is left out. `flag` stands in messages. Throws InputError.
std::vector<Moments> moments_by_point(const std::string& flag, const std::string& expression,
                                      const Study& study, const StudyFile& file);

}  // namespace monorun
