#pragma once

namespace monorun {

// The r with |r| <= pi/2 and sin r = sin(angle + quarter_turns pi/2), for finite |angle| >= 1.
double reduce_huge_angle(double angle, unsigned quarter_turns);

}  // namespace monorun
