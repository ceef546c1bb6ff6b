#include "task/names.hpp"

#include <boost/test/unit_test.hpp>
#include <stdexcept>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(task_names)

Schema with_result(const std::string& name) {
  const Dimension bin{"bin", "", 4};
  return {.axes = {{"rate", "", "grid.rate", {1}}},
          .fields = {{"counts", "", {bin}}, {name, "", {bin}}},
          .samples = 9};
}

BOOST_AUTO_TEST_CASE(a_result_needs_a_name_of_its_own) {
  BOOST_CHECK_NO_THROW(check_names(with_result("wait"), {}));
  for (const char* name : {"done", "rate", "counts", "bin", "wait/s", "a,b", ""})
    BOOST_CHECK_THROW(check_names(with_result(name), {}), std::logic_error);
}

BOOST_AUTO_TEST_CASE(settings_differ_after_their_sections) {
  const auto check = [](const char* key, std::int64_t value) {
    check_names(with_result("wait"), {{"arrive.rate", 1.0}, {key, value}});
  };
  BOOST_CHECK_NO_THROW(check("path.samples", 9));
  for (const char* key : {"serve.rate", "queue.kind", "path.samples"})
    BOOST_CHECK_THROW(check(key, 2), std::logic_error);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
