#pragma once

#include <optional>
#include <span>
#include <string>

namespace monorun {

// Throws InputError, naming the row, for a value that is not positive.
void take_logarithms(std::span<double> values, const std::string& file);

// Adds whole periods so that no step exceeds half of one. Returns the number of wraps.
std::size_t unwrap(std::span<double> values, double period);

// A sentence if the series looks wrapped, or if one step outweighs thousands of others.
std::optional<std::string> warning_about_jumps(std::span<const double> values);

}  // namespace monorun
