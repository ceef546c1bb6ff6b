#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace monorun {

inline constexpr double most_nozzles = 1e6;
inline constexpr double most_patch_points = 1e7;

// What a study file says under [web].
struct WebChoices {
  std::size_t nozzles = 100;
  std::vector<double> spacing;
  std::optional<double> length, cell;
  double titer = 1;
  std::uint64_t refine = 1;
  std::size_t patch_points = 50000;

  // What the file leaves out follows from the throwing ranges.
  void fill_in_defaults(double sigma1, double sigma2);
  // The section with the keys that describe the production line. The defaults are filled in by then.
  [[nodiscard]] std::string main_lines() const;
};

// The lines of a [web] section that suit these throwing ranges.
std::string web_lines_for(double sigma1, double sigma2);

}  // namespace monorun
