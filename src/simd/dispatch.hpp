#pragma once

#include <hwy/detect_targets.h>

#include <cstdint>
#include <type_traits>

// The version of a kernel for this processor. Highway's own dispatch needs its shared library, which spends
// 3 to 5 ms on a timer whenever it is loaded: as long as the analysis of a short series.
#define MONORUN_KERNEL(name)                                                                    \
  ::monorun::choose_kernel(HWY_CHOOSE_AVX3(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_NEON(name), \
                           HWY_CHOOSE_FALLBACK(name))

namespace monorun {

// Highway's bits of the targets that the processor has, and that `limit_vector_target` has left.
std::int64_t allowed_targets();

// A version that was not compiled is null.
template <class Kernel>
Kernel choose_kernel(std::type_identity_t<Kernel> avx512, std::type_identity_t<Kernel> avx2,
                     std::type_identity_t<Kernel> neon, Kernel fallback) {
  const std::int64_t allowed = allowed_targets();
  if (avx512 != nullptr && (allowed & HWY_AVX3) != 0) return avx512;
  if (avx2 != nullptr && (allowed & HWY_AVX2) != 0) return avx2;
  return neon != nullptr && (allowed & HWY_NEON) != 0 ? neon : fallback;
}

}  // namespace monorun
