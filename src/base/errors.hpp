#pragma once

#include <memory>
#include <stdexcept>

namespace monorun {

class Message;

// A fault that the user can mend. The message names the place and the mend, and the exit code is 2.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
  // For a message that names an option. what() is worded for the command line.
  explicit InputError(const Message& message);

  [[nodiscard]] Message message() const;

 private:
  std::shared_ptr<const Message> message_;
};

// A fault that may be gone without any change to the input: in its permissions, or in what is installed.
class AccessError : public InputError {
 public:
  using InputError::InputError;
};

// A fault that every process under a launcher meets alike, so that only the first reports it.
class UsageError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace monorun
