#pragma once

#include <deque>

#include "slices/study_points.hpp"

namespace monorun {

using Studies = std::deque<StudyPoints>;

struct PointOfStudy {
  std::size_t study, point;
};

// What --where leaves.
struct Chosen {
  std::vector<PointOfStudy> points;
  std::vector<Expression> of_paths = {};  // the conditions on results
  std::vector<std::string> ranges = {};   // the comparisons of parameters
};

// From conditions such as `v=0.2, scheme=euler, A>1, verdict=ok`. A name that comes twice may have either
// value. Throws InputError if no point is left.
Chosen choose(const Studies& studies, const std::string& conditions);

// A key's value at the points of each study. It is NaN in a study that lacks an axis of another.
std::vector<std::vector<Value>> values_by_study(const Studies& studies, const Expression& key);

}  // namespace monorun
