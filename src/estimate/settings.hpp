#pragma once

#include <cstddef>

#include "base/names.hpp"

namespace monorun {

// What a zero increment does: `skip` leaves it out of both counts, `strict` lets it lengthen its run.
enum class Ties { skip, strict };
template <>
inline constexpr auto names_of<Ties> = std::array<std::string_view, 2>{"skip", "strict"};

// The statistic of the run lengths that the tube is fitted to.
enum class Indicator { mean, remaining, variance, frequency };
template <>
inline constexpr auto names_of<Indicator> =
    std::array<std::string_view, 4>{"mean", "remaining", "variance", "frequency"};

// The diffusive scale that A_corrected describes. `automatic` takes the finest, but not as `ok` among
// several.
enum class ScaleChoice { automatic, finest, coarsest };
template <>
inline constexpr auto names_of<ScaleChoice> = std::array<std::string_view, 3>{"auto", "finest", "coarsest"};

// Also takes short-time and long-time. Throws InputError.
ScaleChoice parse_scale(std::string_view text);

inline constexpr std::size_t largest_k_max = 100000;

// Each of the k subseries needs two increments before it can turn, but a series of 3 values still has k = 1.
constexpr std::size_t k_max_allowed(std::size_t values) { return values < 3 ? 0 : (values - 1) / 2; }

struct Analysis {
  std::size_t k_max = 400;
  Ties ties = Ties::skip;
  Indicator indicator = Indicator::mean;
  ScaleChoice scale = ScaleChoice::automatic;
};

}  // namespace monorun
