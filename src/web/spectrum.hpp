#pragma once

#include <array>
#include <span>

namespace monorun {

// Wavelengths are in cells. The bands are centred on the powers of 2^(1/8), from the shortest wave of a map,
// which runs along a diagonal.
double wavelength_of_band(std::size_t band);
// How many there are up to the longest wave of a map with this longer side.
std::size_t count_bands(std::size_t side);

// Splits the variance of a map over its squared mean by wavelength, by the map's exact Fourier transform. Of
// a side longer than 65,536 cells it takes that many. Sets the part in each of the map's bands, and returns
// the part whose wavelengths lie `between` these two.
double split_variance(std::span<const double> map, std::size_t along, std::array<double, 2> between,
                      std::span<double> bands);

}  // namespace monorun
