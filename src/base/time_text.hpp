#pragma once

#include <string>

namespace monorun {

// Writes the times of a recording, each in a unit that suits it: 691200 s as 8 d.
struct TimeText {
  double dt = 1;
  std::string unit = {};  // empty if it is not known
  double seconds = 0;     // in that unit; 0 if it can't be converted

  [[nodiscard]] std::string of_lag(double k, int digits = 3) const;
  [[nodiscard]] std::string of_lags(double first, double last) const;
};

}  // namespace monorun
