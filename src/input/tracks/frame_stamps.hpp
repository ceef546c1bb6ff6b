#pragma once

#include "input/columns/request.hpp"
#include "input/table/trajectory.hpp"

// Which of a trajectory's clocks place its frames.
namespace monorun {

// Each is empty, or has a stamp for each frame, with NaN where the file has none.
struct FrameStamps {
  std::vector<double> steps;  // that count, and place the frames
  std::vector<double> times;  // that give the spacing, and place the frames where there are no steps
  std::string name_of_steps = "none";
  std::string time_unit;
  bool steps_were_asked_for = false;
};

// Once the first frame is read: whether a clock may give the spacing. Throws InputError if the request names
// a clock that the file lacks.
bool may_tell_spacing(const Trajectory& file, const Request& request);

// Once all frames are read. Stamps that bear on the time and can't be used are named in the findings.
FrameStamps chosen_stamps(Trajectory& file, std::size_t frames, const Request& request, Findings& findings);

}  // namespace monorun
