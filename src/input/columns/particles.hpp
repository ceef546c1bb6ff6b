#pragma once

#include "input/columns/request.hpp"
#include "input/table/trajectory.hpp"

// Which part of a trajectory the user means, once its first frame is read. Faults throw InputError.
namespace monorun {

inline constexpr std::array<std::string_view, 3> axes{"x", "y", "z"};

std::vector<std::size_t> chosen_coordinates(const Trajectory& file, const Request& request);
std::vector<std::size_t> chosen_particles(const Trajectory& file, const Request& request, Findings& findings);

}  // namespace monorun
