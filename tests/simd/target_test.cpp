#include "simd/target.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(simd_target)

BOOST_AUTO_TEST_CASE(the_limit_takes_effect_and_can_be_lifted) {
  const std::string_view best = vector_target();
#ifndef HWY_COMPILE_ONLY_STATIC  // the sanitizers' build has one target
  limit_vector_target("avx2");
  BOOST_TEST(vector_target() != "AVX-512");
  limit_vector_target("portable");
  BOOST_TEST(vector_target() != "AVX2");
#endif
  limit_vector_target("avx512");
  BOOST_TEST(vector_target() == best);
  check_mentions(refusal([] { limit_vector_target("sse"); }), "MONORUN_TARGET");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
