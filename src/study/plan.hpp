#pragma once

#include <vector>

#include "store/study_file.hpp"
#include "study/stop.hpp"
#include "study/world.hpp"
#include "task/task.hpp"

namespace monorun {

// What a stored study planned, at those points of the layout that it has.
Plan recorded_plan(const StudyFile& stored, const Task& task, const Layout& layout);
// What the source of its samples did, for the point of each that `families` names.
Plan recorded_plan(const StudyFile& source, const Task& task, std::span<const PathIndex> families);

// All ranks share out the points that are not planned yet, and plan one of each family. False if one of them
// had to stop.
bool complete_plan(const World& world, const Task& task, const Layout& layout,
                   std::span<const PathIndex> families, const StopCondition& stop, Plan& plan);

// What a study's file holds for each point, beside the axes.
std::vector<ByPoint> records_of(const Task& task, const Layout& layout, const Plan& plan);

Cost cost_at(const Task& task, const Layout& layout, const Plan& plan, std::size_t point);

// Puts the paths in the order in which they are handed out. Those that share their work follow each other.
void order_for_batches(const Task& task, const Layout& layout, const Plan& plan,
                       std::span<const PathIndex> families, std::vector<PathIndex>& paths);

// Makes neighbours of those that can share a batch, the dearest first.
void sort_by_class(const Task& task, const Layout& layout, const Plan& plan, std::vector<PathIndex>& paths);

}  // namespace monorun
