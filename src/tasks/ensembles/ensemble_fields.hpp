#pragma once

#include "ensemble/step_error.hpp"
#include "ensemble/tally.hpp"
#include "tasks/paths/path_keys.hpp"

namespace monorun {

// The results of [measure], as the first fields of a schema.
class EnsembleFields {
 public:
  // A mean over the ensemble. Its field is followed by those of `Part`.
  struct Number {
    enum Part : std::size_t { value, error, step_error, step_error_se, lacking };
    std::string name;
    std::size_t field;
  };

  // Adds them before the schema's own, and what the pilot finds after its planned values. Throws InputError
  // for a name that is taken. It refers to the system.
  EnsembleFields(const equations::System& system, const Recipes& recipes, std::uint64_t ensemble,
                 Schema& schema);

  // One for each measure, and then the share of paths that have stopped.
  [[nodiscard]] const std::vector<Number>& numbers() const { return numbers_; }
  [[nodiscard]] std::size_t substeps() const { return substeps_; }
  [[nodiscard]] std::size_t count() const { return substeps_ + 1; }

  // The planned values end in a step error and its own error for each number.
  void record(const ensemble::Tally& tally, Point planned, ResultRow row) const;

 private:
  void record_array(const ensemble::Tally& tally, std::size_t measure, ResultRow row) const;

  const equations::System& system_;
  std::vector<Number> numbers_;
  std::vector<std::size_t> arrays_;  // by measure: its first field
  std::size_t substeps_ = 0;
  double ensemble_;
};

}  // namespace monorun
