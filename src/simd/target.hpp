#pragma once

#include <string_view>

namespace monorun {

// The instruction set that the vector kernels use on this processor.
std::string_view vector_target();

// Keeps the kernels to "avx512", "avx2" or "portable" at best. Results are the same on each.
void limit_vector_target(std::string_view name);

}  // namespace monorun
