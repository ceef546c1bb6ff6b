#pragma once

#include "base/values.hpp"
#include "input/tracks/recording.hpp"

// The options that name the units of a recording, or change them. Each function throws InputError.
namespace monorun {

// 0.04, 40ms or 1/24s. The unit is empty unless `is_known` takes it.
Measure parse_measure(std::string_view text, bool (*is_known)(std::string_view unit),
                      Range positive = {1e-300, 1e300});
// 0.122um, or 0.122 um/px.
Measure parse_pixel_size(std::string_view text);
// um2/s, cm^2/s, Å²/ps or m2 s-1; and 1/d for values without a unit.
UnitOfD parse_unit_of_D(std::string_view text);

// Names the unit of the values as they stand in the file.
void name_unit(const Request& request, Recording& recording);
// Scales the values by the pixel size, and then them and the times to the unit of D that is asked for.
void convert_units(const Request& request, Recording& recording);

}  // namespace monorun
