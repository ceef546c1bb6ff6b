#pragma once

#include "estimate/correction.hpp"
#include "estimate/scales/search.hpp"

namespace monorun {

// Sets the flat's inner window, level and error. A test sees a misfit only once it exceeds the noise. So the
// level is measured short of where the form failed, and with one term more on each side than the data demand.
void measure_level(const Bands& bands, const Rules& rules, Flat& flat);

// The amplitude of a fine flank that is straight up to the highest frequency.
WhiteNoise white_noise_of(const Bands& bands, const Flat& flat);

}  // namespace monorun
