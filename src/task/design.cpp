#include "task/design.hpp"

#include <cmath>

namespace monorun {

double Spread::at(double share) const {
  return is_logarithmic ? std::exp(std::lerp(std::log(low), std::log(high), share))
                        : std::lerp(low, high, share);
}

double Spread::share_of(double value) const {
  return is_logarithmic ? (std::log(value) - std::log(low)) / (std::log(high) - std::log(low))
                        : (value - low) / (high - low);
}

}  // namespace monorun
