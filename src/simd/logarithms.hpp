#pragma once

#include <cstddef>

namespace monorun {

// to[i] = log(x[i]), with the bits of Function::log. It stands apart so that the estimator builds without the
// other functions. count is a multiple of 8, and the arrays are aligned to 64 bytes.
void take_logarithms(const double* x, double* to, std::size_t count);

}  // namespace monorun
