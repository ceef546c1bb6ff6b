#pragma once

#include "cli/arguments.hpp"
#include "slices/slice.hpp"

// What `table` and `plot` share.
namespace monorun {

Flag where_flag();

// Those that a flag lists between commas. None if it is not given.
std::vector<Expression> expressions_in(const Arguments& arguments, const std::string& flag);

// Of the studies that the operands name. Throws InputError.
Slice slice_of_operands(const Arguments& arguments, std::optional<std::vector<Expression>> keys,
                        std::vector<Expression> columns);

}  // namespace monorun
