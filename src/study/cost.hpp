#pragma once

#include "study/plan.hpp"
#include "study/study.hpp"

namespace monorun {

// The time that one core like this one needs for so many paths at each point, from a trial of a few seconds.
// Storing is not counted. It plans as many points as it has time for, which then stand for the others.
double measure_core_seconds(const Study& study, const Layout& layout, std::span<const std::size_t> paths_at,
                            Plan& plan);

// How many replicates each point is likely to end with. The points that a stored study has not begun get a
// few trial replicates, as many of them as there is time for.
struct Forecast {
  std::vector<std::size_t> replicates;
  std::size_t points_judged = 0, points_at_limit = 0;
};

Forecast forecast_replicates(const Study& study, const Until& until, const Layout& layout,
                             const StudyFile* stored, Plan& plan);

}  // namespace monorun
