#pragma once

#include <sys/types.h>

#include <span>
#include <string>
#include <vector>

namespace monorun {

// Another program, whose standard input and output are ours to write and read. The signals that ask a job to
// stop don't reach it: it is killed when this ends.
class Child {
 public:
  // Throws std::system_error if it can't be started.
  explicit Child(std::vector<std::string> words);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  // A child that has ended shows in `read`.
  void write(std::string_view bytes) const;
  // Whether `read` would return at once. It waits a millisecond for that.
  [[nodiscard]] bool has_answered() const;
  // 0 once the child has ended.
  [[nodiscard]] std::size_t read(std::span<char> buffer) const;
  // Waits for its end, and gives the status as waitpid does.
  int finish();

 private:
  pid_t process_ = 0;
  int socket_ = -1;
};

}  // namespace monorun
