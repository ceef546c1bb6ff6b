#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace monorun {

// Tells of work that takes more than a moment: in place on a terminal, and every ten seconds in a log.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void show(const std::function<std::string()>& text);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point due_ = Clock::now() + std::chrono::seconds(1);
  bool is_on_screen_ = false;
};

}  // namespace monorun
