#pragma once

#include <deque>

#include "slices/study_points.hpp"

namespace monorun {

using Studies = std::deque<StudyPoints>;

struct PointOfStudy {
  std::size_t study, point;
};

// The points that --where leaves, as in `v=0.2, scheme=euler, A>1`. A name that comes twice may have either
// value. Throws InputError if there is none.
std::vector<PointOfStudy> points_where(const Studies& studies, const std::string& conditions);

}  // namespace monorun
