#include "base/time_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "base/values.hpp"

namespace monorun {

std::string TimeText::of_lag(double k, int digits) const {
  constexpr std::array<std::pair<std::string_view, double>, 10> falling{{{"yr", 365.25 * 86400},
                                                                         {"d", 86400},
                                                                         {"h", 3600},
                                                                         {"min", 60},
                                                                         {"s", 1},
                                                                         {"ms", 1e-3},
                                                                         {"µs", 1e-6},
                                                                         {"ns", 1e-9},
                                                                         {"ps", 1e-12},
                                                                         {"fs", 1e-15}}};
  double time = k * dt;
  std::string_view name = unit;
  const double least = seconds > 1 ? 1 : 0.01;  // nobody thinks in hundredths of a day
  if (seconds > 0 && !(time >= least && time < 1000)) {
    const auto* suits = std::find_if(falling.begin(), falling.end() - 1,
                                     [&](const auto& one) { return time * seconds >= 0.9995 * one.second; });
    time *= seconds / suits->second;
    name = suits->first;
  }
  // Rounded first, so that 2360 is not written as 2.36e+03.
  return fmt::format("{:.{}g}{}{}", as_typed(time, digits), std::max(digits, 6), name.empty() ? "" : " ",
                     name);
}

std::string TimeText::of_lags(double first, double last) const {
  const std::string end = of_lag(last);
  std::string start = of_lag(first);
  if (const std::size_t gap = end.find(' '); gap != std::string::npos && start.ends_with(end.substr(gap)))
    start.resize(start.find(' '));
  return start + " to " + end;
}

}  // namespace monorun
