#include "simd/target.hpp"

#include <hwy/targets.h>

#include <string>

#include "base/errors.hpp"

namespace monorun {

std::string_view vector_target() {
  const std::int64_t usable = hwy::SupportedTargets() & HWY_TARGETS;
  if ((usable & HWY_AVX3) != 0) return "AVX-512";
  if ((usable & HWY_AVX2) != 0) return "AVX2";
  return (usable & HWY_NEON) != 0 ? "NEON" : "portable";
}

void limit_vector_target(std::string_view name) {
  if (name != "avx512" && name != "avx2" && name != "portable") {
    throw InputError("MONORUN_TARGET is '" + std::string(name) +
                     "'. Use avx512, avx2 or portable, or unset it.");
  }
  hwy::DisableTargets((name == "avx512" ? 0 : HWY_AVX3) | (name == "portable" ? HWY_AVX2 : 0));
  // Highway 1.0 settles on a target inside SupportedTargets(), before it applies the limit.
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}

}  // namespace monorun
