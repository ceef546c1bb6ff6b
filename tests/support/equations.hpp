#pragma once

#include <fmt/format.h>

#include "base/text.hpp"
#include "equations/bundle.hpp"
#include "support/testing.hpp"

namespace monorun::testing {

// From `key = value` lines.
inline std::vector<equations::Line> lines_of(std::string_view text) {
  std::vector<equations::Line> lines;
  for (const std::string_view line : split(text, '\n')) {
    if (line.empty()) continue;
    const std::size_t sign = line.find('=');
    lines.push_back({std::string(trim(line.substr(0, sign))), std::string(trim(line.substr(sign + 1))),
                     fmt::format("line {}", lines.size() + 1)});
  }
  return lines;
}

inline equations::System system_of(std::string_view model, std::string_view grid = "",
                                   std::string_view measures = "") {
  return build_system(read_definitions(lines_of(model), lines_of(grid), lines_of(measures)));
}

// A machine for steps of length h, for a model with no parameters.
inline equations::Machine stepper(const equations::Dynamics& dynamics, double h, std::size_t lanes = 8) {
  equations::Machine machine(dynamics.step, lanes);
  std::ranges::fill(machine.fixed(0), h);
  machine.set_up();
  return machine;
}

inline const KeepGoing to_the_end = [] { return true; };

}  // namespace monorun::testing
