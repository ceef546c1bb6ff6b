#include "study/plan.hpp"

#include <algorithm>
#include <stdexcept>

#include "study/growth.hpp"

namespace monorun {

Plan recorded_plan(const StudyFile& stored, const Task& task, const Layout& layout) {
  const Points recorded = stored.read_by_point(layout.schema->planned);
  const auto places = places_among(layout.points, stored.layout().points);
  Plan plan(places.size(), *layout.schema);
  for (std::size_t point = 0; point < places.size(); ++point) {
    const auto place = places[point];
    if (place && task.is_sound(recorded[*place])) plan.set(point, recorded[*place]);
  }
  return plan;
}

Plan recorded_plan(const StudyFile& source, const Task& task, std::span<const PathIndex> families) {
  const Points recorded = source.read_by_point(task.schema().planned);
  Plan plan(families.size(), task.schema());
  for (std::size_t point = 0; point < families.size(); ++point) {
    if (task.is_sound(recorded[families[point]])) plan.set(point, recorded[families[point]]);
  }
  return plan;
}

bool complete_plan(const World& world, const Task& task, const Layout& layout,
                   std::span<const PathIndex> families, const StopCondition& stop, Plan& plan) {
  for (std::size_t point = 0; point < families.size(); ++point) {
    if (plan.is_made[point] != 0 && plan.is_made[families[point]] == 0)
      plan.set(families[point], plan.values[point]);
  }
  std::vector<std::size_t> open;
  for (std::size_t point = 0; point < layout.points.size(); ++point) {
    if (plan.is_made[point] == 0 && families[point] == point) open.push_back(point);
  }
  Plan found(open.size(), *layout.schema);
  bool stopped = false;
  world.together([&] {
    for (std::size_t i = world.rank(); i < open.size() && !stopped; i += world.size()) {
      const auto planned = task.plan(layout.points[open[i]], [&] { return !stop.reached(); });
      stopped = !planned;
      if (planned) found.set(i, *planned);
    }
  });
  if (World::any(stopped)) return false;
  World::add_up(found.values.values());
  for (std::size_t i = 0; i < open.size(); ++i) plan.set(open[i], found.values[i]);
  for (std::size_t point = 0; point < families.size(); ++point) {
    if (plan.is_made[point] == 0) plan.set(point, plan.values[families[point]]);
  }
  return true;
}

std::vector<ByPoint> records_of(const Task& task, const Layout& layout, const Plan& plan) {
  std::vector<ByPoint> records;
  const auto add = [&](const std::vector<Named>& names, const Points& values) {
    for (std::size_t i = 0; i < names.size(); ++i) records.push_back({names[i], values.column(i)});
  };
  add(layout.schema->planned, plan.values);
  const Points derived = task.derive(layout.points);
  if (derived.columns() != layout.schema->derived.size())
    throw std::logic_error("The task's derive() does not match its schema");
  add(layout.schema->derived, derived);
  return records;
}

Cost cost_at(const Task& task, const Layout& layout, const Plan& plan, std::size_t point) {
  return task.cost(layout.points[point], plan.values[point]);
}

void order_for_batches(const Task& task, const Layout& layout, const Plan& plan,
                       std::span<const PathIndex> families, std::vector<PathIndex>& paths) {
  if (layout.schema->shares_work())
    std::ranges::stable_sort(paths, {}, [&](PathIndex path) {
      return std::pair(families[path / layout.replicates], path % layout.replicates);
    });
  // A rank gets hundreds of cheap paths at once, and sorts them itself. As neighbours they take far fewer
  // writes.
  constexpr double cheap_nanoseconds = 8e5;
  bool are_cheap = true;
  for (std::size_t point = 0; point < layout.points.size() && are_cheap; ++point)
    are_cheap = cost_at(task, layout, plan, point).nanoseconds < cheap_nanoseconds;
  if (!are_cheap) sort_by_class(task, layout, plan, paths);
}

void sort_by_class(const Task& task, const Layout& layout, const Plan& plan, std::vector<PathIndex>& paths) {
  std::vector<std::pair<std::uint64_t, PathIndex>> classed;
  classed.reserve(paths.size());
  for (const PathIndex path : paths) {
    const std::size_t point = path / layout.replicates;
    const bool is_as_before = !classed.empty() && classed.back().second / layout.replicates == point;
    classed.emplace_back(is_as_before ? classed.back().first : cost_at(task, layout, plan, point).batch_class,
                         path);
  }
  std::ranges::stable_sort(classed, std::greater{}, &std::pair<std::uint64_t, PathIndex>::first);
  std::ranges::transform(classed, paths.begin(), &std::pair<std::uint64_t, PathIndex>::second);
}

}  // namespace monorun
