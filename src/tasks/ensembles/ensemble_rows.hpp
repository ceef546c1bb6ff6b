#pragma once

#include "tasks/ensembles/ensemble_fields.hpp"
#include "tasks/paths/simulator.hpp"

namespace monorun {

// A user's equations with all that a row needs, for each scheme of the study.
class EnsembleModel {
 public:
  EnsembleModel(equations::System equations, Recipes all_recipes, std::uint64_t paths);

  [[nodiscard]] equations::Scheme scheme_of(const Recipe& recipe) const;
  [[nodiscard]] const ensemble::PathPrograms& programs(const Recipe& recipe,
                                                       ensemble::PathPrograms::Outputs outputs = {}) const;
  [[nodiscard]] bool reads_samples() const;
  [[nodiscard]] ensemble::Course course_of(const Row& row, bool records) const;

  // An ensemble is summed in parts, and those are added in their order. So any rank can make a part.
  [[nodiscard]] std::size_t parts(Point planned) const;
  [[nodiscard]] ensemble::Members members_of(const Row& row, std::size_t part) const;
  [[nodiscard]] std::optional<ensemble::Tally> make_part(const Row& row, std::size_t part,
                                                         const KeepGoing& keep_going) const;

  equations::System system;
  Recipes recipes;
  std::uint64_t ensemble;

 private:
  [[nodiscard]] std::uint64_t paths_a_part(Point planned) const;

  using Key = std::pair<equations::Scheme, ensemble::PathPrograms::Outputs>;
  mutable std::map<Key, ensemble::PathPrograms> programs_;  // as they are needed
};

// The place of the mean number of a path's steps among the planned values, after those of any path.
inline constexpr std::size_t steps_a_path = 3;

struct RowResults {
  const EnsembleFields* fields;  // null without measures
  const Simulator* estimator;    // null unless A is estimated, from the first path of each ensemble
};

Fill ensemble_filler(const EnsembleModel& model, RowResults results, const Workload& workload);
Memory ensemble_memory(const EnsembleModel& model, RowResults results, const Workload& workload);

}  // namespace monorun
