#pragma once

#include <optional>
#include <span>
#include <string>

#include "estimate/pool/pool.hpp"
#include "input/table/table.hpp"
#include "input/tracks/outline.hpp"

namespace monorun {

inline constexpr double largest_measurement = 1e300;

// Throws InputError, naming the row, for a value whose differences could overflow.
void check_sizes(const Rows& rows, const std::string& file);

// Throws InputError, naming the row, for a value that is not positive.
void take_logarithms(std::span<double> values, const std::string& file, const Lines& lines);

// A sentence if the series looks wrapped, or if one step outweighs thousands of others.
std::optional<std::string> warning_about_jumps(std::span<const double> values, const Outline& outline);

// A sentence if tracks leap across the whole range that they cover.
std::optional<std::string> warning_about_wraps(const Pool& pool);

}  // namespace monorun
