#include "base/threads.hpp"

#include "base/ranks.hpp"
#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(threads)

BOOST_AUTO_TEST_CASE(a_rank_of_any_launcher_takes_one_thread) {
  for (const Launcher& launcher : launchers) {
    for (const char* variable : {launcher.rank, launcher.size}) {
      setenv(variable, "2", 1);
      BOOST_TEST(usual_threads() == 1U);
      unsetenv(variable);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
