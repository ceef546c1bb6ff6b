#include "input/table/trajectory.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "estimate/pool/pool.hpp"

namespace monorun {

void check_trajectory_size(const std::string& name, double particles, double frames, std::size_t dimensions) {
  if (particles > most_tracks)
    throw InputError(
        fmt::format("{} has over {} particles, which is the limit. Write fewer.", name, most_tracks));
  check_row_count(name, frames);
  if (particles * frames * static_cast<double>(dimensions) > most_positions) {
    throw InputError(
        fmt::format("{} holds over {:.2g} values, which is the limit. Use fewer particles or frames.", name,
                    most_positions));
  }
}

}  // namespace monorun
