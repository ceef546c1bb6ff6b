#pragma once

#include "sensitivity/polynomials.hpp"

namespace monorun {

// A product of polynomials: its degree in each parameter.
using Degrees = std::vector<std::size_t>;

// A function at the points of a design.
struct Response {
  std::vector<Polynomials> polynomials;  // by parameter
  std::vector<double> values;
  // Points with the same scattered values may have errors in common. They are neighbours, and have one
  // number.
  std::vector<std::size_t> groups;
};

// A polynomial chaos expansion: the function as a sum of orthonormal terms, of which the first is the
// constant.
struct Expansion {
  std::vector<Degrees> terms;
  std::vector<double> coefficients;

  [[nodiscard]] std::vector<double> at(const Response& response, std::span<const std::size_t> points) const;
};

// By least squares over these points. It starts from the linear terms, and adds those that stand out from the
// residuals, among the low degrees and the neighbours of the terms that it has.
Expansion fit_expansion(const Response& response, std::span<const std::size_t> points);
// With just these terms.
Expansion fit_terms(const Response& response, std::span<const std::size_t> points,
                    const std::vector<Degrees>& terms);

}  // namespace monorun
