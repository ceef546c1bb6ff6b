#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdint>
#include <string_view>
#include <vector>

#include "base/errors.hpp"
#include "base/names.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"

// Values as users type them. Each function throws InputError with the fault and its mend; the caller adds the
// key.
namespace monorun {

inline constexpr double most_listed_values = 1e6;

struct Range {
  double low, high;
};

double parse_real(std::string_view text, Range range);
std::uint64_t parse_whole(std::string_view text, std::uint64_t low, std::uint64_t high);

// Rounding to 14 digits makes a computed 0.30000000000000004 the 0.3 that a user would type, and so the same
// point.
double as_typed(double value, int digits = 14);

// Distinct numbers between commas or blanks, linspace(a, b, n) and logspace(a, b, n).
std::vector<double> parse_list(std::string_view text, Range range);

// 512M, 2G, 1.5 GiB. A bare number is MiB, as in SLURM.
double parse_bytes(std::string_view text);

template <class Enum>
Enum parse_choice(std::string_view text) {
  for (std::size_t i = 0; i < names_of<Enum>.size(); ++i) {
    if (lower_case(text) == names_of<Enum>[i]) return static_cast<Enum>(i);
  }
  throw InputError(
      fmt::format("{} is not a choice. Use one of: {}.", in_quotes(text), fmt::join(names_of<Enum>, ", ")));
}

}  // namespace monorun
