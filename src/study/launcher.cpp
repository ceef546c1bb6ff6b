#include "study/launcher.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <vector>

#include "base/environment.hpp"
#include "base/errors.hpp"
#include "base/files.hpp"
#include "base/ranks.hpp"
#include "base/text.hpp"
#include "study/stop.hpp"
#include "study/world.hpp"

namespace monorun {
namespace {

bool is_set(const char* name) { return environment_text(name).has_value(); }

Launch stated_launch() { return {stated_tasks(), innermost(&Launcher::size).has_value(), is_first_task()}; }

bool is_under_hydra() { return is_set("MPI_LOCALNRANKS"); }  // the mpiexec of MPICH, Intel MPI and MVAPICH

bool is_under_mpirun() {
  return is_set("OMPI_COMM_WORLD_SIZE") || is_under_hydra() ||
         !environment_text("PMIX_NAMESPACE").value_or("slurm.").starts_with("slurm.");
}

// Under `srun --pty`, the task is the user's shell, and what is typed into it is not one of several. The
// variables can't tell that from a task, as a later srun or sbatch passes them all on.
bool is_typed_into_srun_shell() {
  if (!is_set("SLURM_PTY_PORT") || !is_first_task()) return false;
  const auto task = static_cast<pid_t>(environment_number("SLURM_TASK_PID").value_or(0));
  if (task == getpid()) return false;
  std::error_code unseen;
  const std::string input = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", task), unseen);
  if (unseen) return true;  // as from a container
  if (!input.starts_with("/dev/pts/")) return false;
  // A shell at a prompt has no script to run, and gives each command a process group.
  const std::string command = first_line(fmt::format("/proc/{}/cmdline", task));
  const auto words = split(command, '\0');
  const auto is_operand = [](std::string_view word) { return !word.empty() && !word.starts_with('-'); };
  return getpgid(task) != getpgrp() || std::none_of(words.begin() + 1, words.end(), is_operand);
}

// Open MPI 4 has PMI-1 and PMI-2 only where it was built with them, and aborts otherwise. A child asks, so
// that MPI starts untouched here.
bool speaks_pmi() {
#ifdef OPEN_MPI
  const pid_t child = fork();
  if (child == 0) {
    const auto has = [](const char* part) { return mpi_setting(fmt::format("pmix_{}_major_version", part)); };
    _exit(has("s1") || has("s2") || has("cray") || (is_set("FLUX_JOB_ID") && has("flux")) ? 0 : 1);
  }
  int status = 0;
  return child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) == 0;
#else
  return true;
#endif
}

bool can_join() {
  if (is_set("OMPI_COMM_WORLD_SIZE") || (is_set("PMIX_RANK") && !is_under_hydra())) return true;
  return is_set("PMI_RANK") && speaks_pmi();
}

void work_alone() {
  // A step's PMI serves one MPI_Init for each task, and a shell may start many.
  std::vector<std::string> names{"SLURM_STEP_ID", "SLURM_STEP_NUM_TASKS"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view line = *entry;
    const bool is_of_site = line.starts_with("PMIX_MCA_") || line.starts_with("PMIX_INSTALL_");
    if ((line.starts_with("PMI_") || line.starts_with("PMIX_")) && !is_of_site)
      names.emplace_back(line.substr(0, line.find('=')));
  }
  for (const std::string& name : names) unsetenv(name.c_str());
  // A lone process needs no daemon, no ssh and no network, and starts eight times faster without.
  setenv("OMPI_MCA_plm", "isolated", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Nor a folder in /tmp, which another process that ends may remove while this one makes it.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
  // Nor a list of the machine's devices.
  setenv("HWLOC_COMPONENTS", "-linux:pci,-linux:io,-pci,-opencl,-gl", 0);
  setenv("HWLOC_PLUGINS_PATH", "", 0);
}

}  // namespace

bool is_first_task() { return innermost(&Launcher::rank).value_or(0) == 0; }

bool has_twin_tasks() {
  if (stated_launch().tasks < 2) return false;
  const std::string_view own_name = program_invocation_short_name;
  if (is_set("OMPI_COMM_WORLD_SIZE"))
    return environment_text("OMPI_COMMAND") == own_name && environment_number("OMPI_NUM_APP_CTX") == 1;
  const auto job = environment_number("SLURM_JOB_ID");
  const auto step = environment_number("SLURM_STEP_ID");
  // A step is named after its program.
  return job && step && environment_number("SLURM_TASK_PID") == getpid() &&
         trim(ask_squeue(fmt::format("--steps={:.0f}.{:.0f} --format=%j", *job, *step))) == own_name;
}

// The settings for Open MPI are defaults; the user's own win.
Launch prepare_launch() {
  // This component guards each file name with a semaphore. One left by a killed job would hang every later
  // run.
  setenv("OMPI_MCA_sharedfp", "^sm", 0);
  const Launch launch = stated_launch();
  if (is_under_mpirun() || (launch.tasks > 1 && !is_typed_into_srun_shell())) {
    if (can_join()) return launch;
    launch.check(1);
  }
  work_alone();
  return {};
}

void Launch::check(std::size_t joined) const {
  if (static_cast<double>(joined) >= tasks) return;
  const std::string message = fmt::format(
      "The launcher started {} tasks that {} can't join, so each would work alone. Launch with "
      "`srun --mpi=pmix`, or with the mpirun of that MPI.",
      is_exact ? fmt::format("{:.0f}", tasks) : "several", mpi_version());
  if (!is_exact) throw InputError(message);  // the first task can't know
  if (!is_first) sleep(1);                   // a launcher may end all tasks once one has failed
  throw UsageError(message);
}

std::optional<int> mpi_setting(const std::string& name) {
  static const bool is_open = [] {
    int provided = 0;
    return MPI_T_init_thread(MPI_THREAD_FUNNELED, &provided) == MPI_SUCCESS;
  }();
  int index = 0;
  int count = 0;
  int value = 0;
  MPI_T_cvar_handle handle = MPI_T_CVAR_HANDLE_NULL;
  if (!is_open || MPI_T_cvar_get_index(name.c_str(), &index) != MPI_SUCCESS ||
      MPI_T_cvar_handle_alloc(index, nullptr, &handle, &count) != MPI_SUCCESS)
    return std::nullopt;
  const bool is_read = count == 1 && MPI_T_cvar_read(handle, &value) == MPI_SUCCESS;
  MPI_T_cvar_handle_free(&handle);
  return is_read ? std::optional(value) : std::nullopt;
}

}  // namespace monorun
