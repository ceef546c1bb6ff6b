#pragma once

#include <span>
#include <vector>

#include "estimate/correction.hpp"

// What the first two lags show, which even the shortest tracks have.
namespace monorun {

// Sums over the steps d of one track, less the trend.
struct FirstLags {
  double steps = 0, squares = 0;
  double pairs = 0, products = 0;  // of neighbours

  void add(std::span<const double> x, double trend);
  FirstLags& operator+=(const FirstLags& other);
};

// A^2 = <d^2> + 2 <d d'>, which holds under white noise and blur (Vestergaard, Blainey and Flyvbjerg 2014).
// The error is from the scatter between the tracks.
Scale covariance_estimate(std::span<const FirstLags> tracks);

// Minus the covariance of neighbouring steps.
WhiteNoise white_noise_of(std::span<const FirstLags> tracks);

// The evidence, as a normal variable, that long tracks take other steps than short ones.
double length_effect_z(std::span<const FirstLags> tracks);

}  // namespace monorun
