#pragma once

#include <optional>
#include <vector>

#include "store/study_file.hpp"
#include "study/stop.hpp"
#include "study/study.hpp"
#include "study/world.hpp"

namespace monorun {

// The steps at each point of a layout. Those that are not chosen yet have no substeps.
using Plan = std::vector<StepCount>;

// The steps that a stored study took, at those points of the layout that it has.
Plan recorded_plan(const StudyFile& stored, const Layout& layout);

// All ranks share out the points that have no steps yet. False if one of them had to stop.
bool complete_plan(const World& world, const Study& study, const Layout& layout, const StopCondition& stop,
                   Plan& plan);

// What a study's file holds for each point, beside the parameters.
std::vector<ByPoint> records_of(const Study& study, const Layout& layout, const Plan& plan);

// Empty unless a given step is too long.
std::string warning_on_steps(const Layout& layout, const Plan& plan);

// A sentence on the points that have their steps.
std::string describe_steps(const Study& study, const Plan& plan);

}  // namespace monorun
