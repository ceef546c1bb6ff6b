#include "simd/target.hpp"

#include <hwy/targets.h>

#include <atomic>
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
static_assert(HWY_MAJOR * 10000 + HWY_MINOR * 100 + HWY_PATCH >= 10003, "Install Highway 1.0.3 or later.");

namespace monorun {

namespace {

std::int64_t targets_of_processor() {
#if HWY_ARCH_X86
  // These ask the system too, which has to save the wide registers.
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2"))
    return 0;
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512cd");
  return HWY_AVX2 | (has_avx512 ? HWY_AVX3 : 0);
#else
  return hwy::SupportedTargets();
#endif
}

std::atomic<std::int64_t> barred_targets = 0;

}  // namespace

std::int64_t allowed_targets() {
  static const std::int64_t present = targets_of_processor();
  return present & ~barred_targets.load(std::memory_order_relaxed);
}

// Asked of a kernel, as a build need not have every target.
std::string_view vector_target() {
  const std::int64_t target = MONORUN_KERNEL(target_in_use)();
  if (target == HWY_AVX3) return "AVX-512";
  if (target == HWY_AVX2) return "AVX2";
  return target == HWY_NEON ? "NEON" : "portable";
}

void limit_vector_target(std::string_view name) {
  if (name != "avx512" && name != "avx2" && name != "portable") {
    throw InputError("MONORUN_TARGET is '" + std::string(name) +
                     "'. Use avx512, avx2 or portable, or unset it.");
  }
  barred_targets = (name == "avx512" ? 0 : HWY_AVX3) | (name == "portable" ? HWY_AVX2 : 0);
}

}  // namespace monorun
#endif
