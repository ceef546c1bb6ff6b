#include "web/default_sizes.hpp"

#include <algorithm>

#include "base/values.hpp"

namespace monorun {

// As a person would choose them: with one digit.
DefaultSizes::DefaultSizes(double sigma1, double sigma2)
    : cell(as_typed(std::min(sigma1, sigma2), 1)), spacing(as_typed(sigma2, 1) / 2) {}

double DefaultSizes::times(double count, double cell) { return as_typed(count * cell, 12); }

}  // namespace monorun
