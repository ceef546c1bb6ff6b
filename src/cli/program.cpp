#include "cli/program.hpp"

#include <malloc.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/provenance.hpp"
#include "hdf5/handle.hpp"
#include "simd/target.hpp"
#include "study/launcher.hpp"
#include "study/world.hpp"

namespace monorun {
namespace {

int print(const std::string& text) {
  if (is_first_task()) fmt::print("{}", text);
  return exit_done;
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "Usage: monorun COMMAND ...\n\n"
      "Finds the time scales on which a path is a diffusion, dX = F dt + A dW, and estimates A and D = A^2/2 "
      "there.\n"
      "A_corrected is the estimate to quote. A_star is that of \"the paper\", by Lindner et al., on monotone "
      "runs.\n\n";
  for (const Command& command : commands) text += fmt::format("  {:<12} {}\n", command.name, command.summary);
  return text +
         "\n`monorun COMMAND --help` shows a command's options, and `monorun --version` the build.\n"
         "Exit codes: 0 done; 1 failed; 2 bad usage or input; 75 stopped early, run it again.\n";
}

int dispatch(std::vector<std::string> words) {
  hdf5::start_library();
  if (const char* target = std::getenv("MONORUN_TARGET")) limit_vector_target(target);
  const std::vector commands{init_command(),    run_command(),      web_command(),         status_command(),
                             analyze_command(), estimate_command(), calibrate_command(),   batch_command(),
                             table_command(),   plot_command(),     sensitivity_command(), report_command(),
                             export_command()};
  if (words.empty()) throw UsageError("Name a command.\n" + overview(commands));
  if (words[0] == reader_command) return read_for_batch({words.begin() + 1, words.end()});
  if (words[0] == "--version") {
    return print(fmt::format("monorun {}\nvector target: {}\nMPI: {}\nHDF5: {} (parallel)\n",
                             version_with_commit(), vector_target(), mpi_version(), hdf5::library_version()));
  }
  const auto asks_for_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
  const bool wants_help = words[0] == "help" || std::ranges::any_of(words, asks_for_help);
  if (words[0] == "help" || asks_for_help(words[0])) words.erase(words.begin());
  if (words.empty()) return print(overview(commands));
  const auto command = std::ranges::find(commands, words[0], &Command::name);
  if (command == commands.end()) {
    std::vector<std::string> names(commands.size());
    std::ranges::transform(commands, names.begin(), &Command::name);
    throw UsageError(
        fmt::format("Unknown command {}. {} See `monorun --help`.", in_quotes(words[0]),
                    did_you_mean(words[0], names, fmt::format("Use one of: {}.", fmt::join(names, ", ")))));
  }
  if (wants_help) return print(help_for(*command));
  if (!command->uses_ranks && has_twin_tasks()) {
    if (!is_first_task()) return exit_done;
    tell(
        "`monorun {}` is one process, so the other tasks do nothing. `monorun batch` shares many files "
        "among them.",
        command->name);
  }
  return command->run(*command, {words.begin() + 1, words.end()});
}

}  // namespace

int run_program(int argc, char** argv) {
#ifdef M_TRIM_THRESHOLD
  // glibc raises its limits to these only in time, and until then faults freed working memory in again and
  // again.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // a limit on file size then fails like a full disk
  try {
    const int code = dispatch({argv + 1, argv + argc});
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "Cannot write to standard output");
    return code;
  } catch (const UsageError& error) {
    if (is_first_task()) tell("error: {}", error.what());
    return exit_bad_input;
  } catch (const InputError& error) {
    tell("error: {}", error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    tell("error: Out of memory. Use a part of the data, or a larger machine.");
    return exit_failed;
  } catch (const std::exception& error) {
    tell("error: {}", error.what());
    return exit_failed;
  }
}

}  // namespace monorun
