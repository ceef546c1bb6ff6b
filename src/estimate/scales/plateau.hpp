#pragma once

#include <array>
#include <optional>
#include <span>

#include "estimate/scales/bands.hpp"

namespace monorun {

// How the spectrum leaves a plateau on one side: by amplitude u / (1 + pole u), where u is x on the fine side
// and 1 / x on the coarse side. That is exact for an exponential memory, a harmonic trap, white noise and
// blur, and the first two terms of anything else.
struct Flank {
  int terms = 0;  // 0: none; 1: the amplitude alone; 2: the pole too
  double amplitude = 0, pole = 0;
};

inline constexpr std::size_t fine = 0;
inline constexpr std::size_t coarse = 1;

// spectrum = level + both flanks, over the bands first ... last.
struct Plateau {
  std::size_t first = 0, last = 0;
  double centre = 1;  // an x that lies between the two poles
  double level = 0;
  std::array<Flank, 2> flanks{};
  double deviance = 0;  // -2 log likelihood, from that of a perfect fit

  [[nodiscard]] double at(double x) const;
  [[nodiscard]] int terms() const { return 1 + flanks[fine].terms + flanks[coarse].terms; }
  [[nodiscard]] std::span<const Band> window(std::span<const Band> bands) const {
    return bands.subspan(first, last + 1 - first);
  }
};

inline double towards(std::size_t side, double x) { return side == fine ? x : 1 / x; }

// The most likely values of the terms that `start` has. Empty if no positive spectrum was found.
std::optional<Plateau> fit_plateau(std::span<const Band> bands, Plateau start);

// The same with so many terms on one side, from the best of all places for a new pole.
std::optional<Plateau> fit_with_terms(std::span<const Band> bands, Plateau start, std::size_t side,
                                      int terms);

// The terms of each flank that the fit was free to choose: a pole at its bound is none.
std::array<int, 2> free_terms(std::span<const Band> bands, const Plateau& plateau);

// One band's part in the deviance.
double deviance_of(const Band& band, double expected);

}  // namespace monorun
