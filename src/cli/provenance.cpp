#include "cli/provenance.hpp"

#include <fmt/chrono.h>

#include <algorithm>

#include "base/environment.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"
#include "store/lock.hpp"

namespace monorun {

extern const char* const source_commit;  // the build writes it

std::string version_with_commit() { return fmt::format("{} (commit {})", MONORUN_VERSION, source_commit); }

std::string describe_this_run(const std::string& command, const std::vector<std::string>& words,
                              std::size_t ranks) {
  constexpr std::size_t longest_command = 2000;
  std::string typed = "monorun " + command;
  for (const std::string& word : words) (typed += ' ') += shell_word(to_utf8(word));
  std::ranges::replace_if(
      typed, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
  if (typed.size() > longest_command)
    typed.replace(typed.find_last_of(" ,", longest_command), typed.size(), " ...");
  const auto job = environment_number("SLURM_JOB_ID");
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}, version {}, {} rank(s), host {}{}: {}",
                     fmt::gmtime(std::time(nullptr)), version_with_commit(), ranks, host_name(),
                     job ? fmt::format(", SLURM job {:.0f}", *job) : "", typed);
}

}  // namespace monorun
