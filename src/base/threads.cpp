#include "base/threads.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "base/ranks.hpp"

namespace monorun {
namespace {

std::size_t& thread_limit() {
  thread_local std::size_t limit = 1;
  return limit;
}

}  // namespace

std::size_t usual_threads() {
  if (stated_tasks() > 1) return 1;
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? static_cast<std::size_t>(CPU_COUNT(&cores)) : 1;
}

ThreadLimit::ThreadLimit(std::size_t threads) : before_(std::exchange(thread_limit(), threads)) {}

ThreadLimit::~ThreadLimit() { thread_limit() = before_; }

std::size_t ThreadLimit::now() { return thread_limit(); }

void in_parallel(std::size_t tasks, const std::function<void(std::size_t task)>& work) {
  const std::size_t threads = std::min(tasks, thread_limit());
  if (threads < 2) {
    for (std::size_t task = 0; task < tasks; ++task) work(task);
    return;
  }
  std::atomic<std::size_t> next = 0;
  std::vector<std::exception_ptr> failures(tasks);
  const auto take_tasks = [&] {
    const ThreadLimit inner(1);
    for (std::size_t task = next++; task < tasks; task = next++) {
      try {
        work(task);
      } catch (...) {
        failures[task] = std::current_exception();
        next = tasks;
      }
    }
  };
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < threads) helpers.emplace_back(take_tasks);
  } catch (const std::system_error&) {  // past a limit on processes, those that have started do the work
  }
  take_tasks();
  helpers.clear();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace monorun
