#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace monorun {

// Whether the text, with or without brackets, is a usual unit or made of such.
bool is_unit(std::string_view text);

// Without its brackets, and in its usual spelling: `(micron)` gives µm. Empty for a dash.
std::string plain_unit(std::string_view text);

// The unit in `x (nm)`, `x [nm]`, `x / nm` or `x_nm`. Empty if there is none.
std::string unit_in(std::string_view name);

// The length of a unit of time. Nothing for other units, and for months and years, whose length varies.
std::optional<long double> seconds_in(std::string_view unit);

// The same for a length, which may be a velocity times a time, as `m/s ms`. A is taken for Å.
std::optional<long double> metres_in(std::string_view unit);

}  // namespace monorun
