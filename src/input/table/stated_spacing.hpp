#pragma once

#include <optional>
#include <span>
#include <string>

namespace monorun {

struct StatedSpacing {
  double dt = 0;
  std::string unit;               // empty if it is not known
  std::string key;                // as the file spells it
  bool may_be_time_step = false;  // of a simulation, which need not write each one

  bool operator==(const StatedSpacing&) const = default;
};

// Looks for a line such as `Sample rate: 2 kHz` or `Delta_X 0,002`, or for such a key above its value.
// Nothing if lines disagree.
std::optional<StatedSpacing> find_stated_spacing(std::span<const std::string> lines);

}  // namespace monorun
