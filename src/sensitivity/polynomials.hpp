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

// For a parameter that takes the nodes with these weights. `levels` has each point's node.
Polynomials discrete_polynomials(const std::vector<double>& nodes, const std::vector<double>& weights,
                                 std::span<const std::size_t> levels);

}  // namespace monorun
