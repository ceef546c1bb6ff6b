#pragma once

#include <optional>
#include <vector>

#include "base/least_squares.hpp"
#include "estimate/variogram.hpp"

namespace monorun {

// Rungs first ... last of the ladder.
struct Window {
  std::size_t first = 0;
  std::size_t last = 0;

  [[nodiscard]] std::size_t size() const { return last - first + 1; }
};

// Generalised least squares for V(k) = offset + slope k + drift(k), where slope = A^2 dt. The drift term
// starts as k^2 and k^3, and levels off at the rate that its own k^2 part implies, as a harmonic trap's does.
struct WindowFit {
  Window window;
  double slope = 0;
  double slope_variance = 0;
  double offset = 0;
  double offset_z = 0;          // the offset in its standard errors
  double relaxation = 0;        // that rate, for each sample
  std::vector<double> weights;  // slope = sum(weights V)

  // How badly the form fits: in all, and in standard errors towards a term at either end.
  double chi_square = 0;
  double first_rung_z = 0;
  double next_order_z = 0;

  // Smoothing over a time tau gives the offset -slope tau, and a tail that needs several tau to die away.
  [[nodiscard]] double smoothing_time() const { return -offset / slope; }
};

inline constexpr std::size_t fit_terms = 4;

// Needs three rungs, and drops the k^3 term if it has no more. Empty where the covariance is singular.
std::optional<WindowFit> fit_window(const Variogram& variogram, const Matrix& covariance, Window window,
                                    bool may_level_off);

}  // namespace monorun
