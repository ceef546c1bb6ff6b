#pragma once

#include <cstddef>
#include <string>

#include "study/stop.hpp"

namespace monorun {

// Progress on standard error: a bar on a terminal, and in a log plain lines that grow rarer.
class Progress {
 public:
  Progress(std::size_t done_before, std::size_t total, std::string things = "paths");
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Cheap enough to call every millisecond.
  void show(std::size_t done_in_this_run);

 private:
  std::size_t done_before_, total_;
  std::string things_;
  bool on_terminal_;
  Stopwatch clock_;
  double next_time_;
  std::size_t last_done_ = 0;
  double expected_end_ = 0;
};

}  // namespace monorun
