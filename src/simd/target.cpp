#include "simd/target.hpp"

#include <hwy/targets.h>

#include <string>

#include "base/errors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/target.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

namespace monorun::HWY_NAMESPACE {

std::int64_t target_in_use() { return HWY_TARGET; }

}  // namespace monorun::HWY_NAMESPACE

#if HWY_ONCE
namespace monorun {

HWY_EXPORT(target_in_use);

// Asked of the dispatcher, as the kernels are. Asking hwy::SupportedTargets() would undo a limit.
std::string_view vector_target() {
  const std::int64_t target = HWY_DYNAMIC_DISPATCH(target_in_use)();
  if (target == HWY_AVX3) return "AVX-512";
  if (target == HWY_AVX2) return "AVX2";
  return target == HWY_NEON ? "NEON" : "portable";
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
#endif
