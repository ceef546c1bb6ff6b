#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "base/names.hpp"

namespace monorun {

// As in C over the whole range of doubles, to a few ulp, with the same bits on every target and in every
// lane. i0 and i1 are the modified Bessel functions. mod has the sign of its second argument, as Python's %
// does, and round takes a tie to the even side.
enum class Function {
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  exp,
  expm1,
  log,
  log1p,
  log2,
  log10,
  cbrt,
  erf,
  erfc,
  i0,
  i1,
  floor,
  ceil,
  round,
  atan2,
  pow,
  hypot,
  mod
};

template <>
inline constexpr auto names_of<Function> = std::array<std::string_view, 30>{
    "sin",   "cos",   "tan", "asin",  "acos", "atan",  "sinh",  "cosh",  "tanh",  "asinh",
    "acosh", "atanh", "exp", "expm1", "log",  "log1p", "log2",  "log10", "cbrt",  "erf",
    "erfc",  "i0",    "i1",  "floor", "ceil", "round", "atan2", "pow",   "hypot", "mod"};

constexpr bool takes_two(Function f) { return f >= Function::atan2; }

// to[i] = f(a[i]) or f(a[i], b[i]). count is a multiple of 8, the arrays are aligned to 64 bytes, and `to`
// may be `a` or `b`. b is not read for one-argument functions.
using FunctionKernel = void (*)(const double* a, const double* b, double* to, std::size_t count);

// For the vector target in use now.
FunctionKernel kernel_of(Function function);

}  // namespace monorun
