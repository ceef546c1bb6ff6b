#pragma once

#include <stdexcept>

namespace monorun {

// A fault that the user can mend. The message names the place and the mend, and the exit code is 2.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

// A fault that every process under a launcher meets alike, so that only the first reports it.
class UsageError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace monorun
