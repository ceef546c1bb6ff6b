#pragma once

#include <cstddef>
#include <optional>
#include <string>

// What a launcher says of this process, and whether MPI can join it to the others.
namespace monorun {

struct Launch {
  double tasks = 1;
  bool is_exact = true;  // PMIx may state only the rank, and so the least number of tasks
  bool is_first = true;

  // Throws InputError if MPI has joined fewer.
  void check(std::size_t joined) const;
};

// Call it before MPI_Init, which rewrites the variables. Throws InputError for tasks that can't be joined.
Launch prepare_launch();

// Whether this is the task that speaks for all.
bool is_first_task();

// Whether the launcher is known to have started other tasks with just this command line. Tasks that a script
// starts may each have their own work.
bool has_twin_tasks();

// One of MPI's own whole-number settings, from the environment or a site's files.
std::optional<int> mpi_setting(const std::string& name);

}  // namespace monorun
