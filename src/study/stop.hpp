#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/keep_going.hpp"
#include "base/stopwatch.hpp"

namespace monorun {

// Turns USR1, TERM and INT into a request to stop. A second INT ends the process at once. A closed pipe
// ends nothing.
void catch_stop_signals();
// For work that has nothing to save: those signals end the process again, as does one that came meanwhile.
void release_stop_signals();

// Says when to stop: after a signal, or once the seconds have passed.
class StopCondition {
 public:
  void stop_within(double seconds);
  [[nodiscard]] bool reached() const;
  // For a step that is worth finishing if it is short: it has a second from now, whatever happens.
  [[nodiscard]] KeepGoing with_grace() const;

 private:
  Stopwatch clock_;
  std::optional<double> deadline_;
};

// Seconds from SLURM's spellings (minutes, m:s, h:m:s, d-h, d-h:m, d-h:m:s) and from 90s, 30m, 2h, 1d.
std::optional<double> parse_duration(std::string_view text);

// The first line of its answer, or nothing.
std::string ask_squeue(const std::string& options);

// How long a run may work and still save its tables before the SLURM job ends. Empty outside a job with a
// limit.
std::optional<double> working_time_in_job();

}  // namespace monorun
