#pragma once

#include "estimate/track.hpp"
#include "input/table.hpp"

namespace monorun {

// Puts the values on the even grid that their times lie on, oldest first and with NaN in the gaps, and
// returns its spacing. A gap takes at most `longest_gap` places, as the curves reach across no more; the rest
// goes into `omissions`.
double place_on_grid(std::vector<double> times, std::vector<double>& values, std::size_t longest_gap,
                     Notes& notes, double& absent_rows, std::vector<Omission>& omissions);

}  // namespace monorun
