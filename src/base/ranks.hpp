#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "base/environment.hpp"

// What a launcher such as mpirun or srun says of this process.
namespace monorun {

struct Launcher {
  const char* rank;
  const char* size;
};

// From the inside out: an mpirun may itself have been started by srun, whose variables then stay.
inline constexpr std::array launchers{Launcher{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                      Launcher{"PMI_RANK", "PMI_SIZE"}, Launcher{"PMIX_RANK", "PMIX_SIZE"},
                                      Launcher{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};

inline std::optional<double> innermost(const char* Launcher::*variable) {
  for (const Launcher& launcher : launchers) {
    if (const auto value = environment_number(launcher.*variable)) return value;
  }
  return std::nullopt;
}

// PMIx may state only the rank, and so the least number of tasks.
inline double stated_tasks() {
  return std::max(innermost(&Launcher::size).value_or(1), innermost(&Launcher::rank).value_or(0) + 1);
}

}  // namespace monorun
