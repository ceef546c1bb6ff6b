#pragma once

#include <cstddef>
#include <functional>

// Work on several cores. Each task adds to sums of its own, in an order of its own, so no result depends on
// the number of threads.
namespace monorun {

inline constexpr std::size_t most_threads = 1024;

// The cores that this process may run on, or 1 if it is one of several ranks.
std::size_t usual_threads();

// How many threads `in_parallel` may use when it is called from this one, while this lives. Otherwise it
// is 1.
class ThreadLimit {
 public:
  explicit ThreadLimit(std::size_t threads);
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;
  ~ThreadLimit();

  static std::size_t now();

 private:
  std::size_t before_;
};

// Starts the tasks from 0 up, so the longest should come first. Throws what the first failing task threw.
void in_parallel(std::size_t tasks, const std::function<void(std::size_t task)>& work);

}  // namespace monorun
