#pragma once

#include <string_view>
#include <vector>

#include "base/wording.hpp"

namespace monorun {

// A warning about the data or the estimate. Scripts rely on its code, and docs/results.md lists them all.
struct Finding {
  std::string_view code;
  Message text;
};

using Findings = std::vector<Finding>;

// Every finding is made here, with its code as a literal.
template <class... Arguments>
void warn(Findings& findings, const char* code, MessageFormat<Arguments...> format,
          const Arguments&... arguments) {
  findings.push_back({code, Message(format, arguments...)});
}

}  // namespace monorun
