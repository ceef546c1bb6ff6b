#pragma once

#include <span>
#include <vector>

#include "base/least_squares.hpp"

namespace monorun {

// The orthonormal polynomials of one parameter, at the points of a design: a row for each degree from 1 on.
using Polynomials = Matrix;

inline constexpr std::size_t highest_degree = 24;

// Legendre's, for a parameter that is uniform from 0 to 1.
Polynomials uniform_polynomials(std::span<const double> shares);

// For a parameter that is known only at these nodes, from 0 to 1. `levels` has each point's node. A function
// is taken to follow the polynomial through the `neighbours` nearest nodes; with 1, the nodes alone count,
// all alike.
Polynomials listed_polynomials(const std::vector<double>& nodes, std::size_t neighbours,
                               std::span<const std::size_t> levels);

}  // namespace monorun
