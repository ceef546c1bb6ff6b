#include <fmt/ranges.h>
#include "input/columns/roles.hpp"

#include "support/reading.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(input_columns)
namespace {

// The numbers of the columns of values, of the clock, of the time beside it and of the labels. 0 is none.
std::string roles_in(const std::string& header, const Request& request) {
  std::string text = header + "\n";
  for (int n = 0; n < 40; ++n)
    text += fmt::format("{},{},{},{},{}\n", n / 20, n % 20, n % 20 / 8.0, std::sin(n) + (n < 20 ? 0 : 9),
                        std::cos(n));
  const Roles roles = assign_roles(*source_of(text).table, request);
  std::vector<std::size_t> values = roles.values;
  for (std::size_t& column : values) ++column;
  return fmt::format("{} {} {} {}", fmt::join(values, ","), roles.clock ? roles.clock->column + 1 : 0,
                     roles.time ? *roles.time + 1 : 0, roles.label ? roles.label->column + 1 : 0);
}

}  // namespace

BOOST_AUTO_TEST_CASE(roles_follow_the_names) {
  BOOST_TEST(roles_in("particle,frame,t,y,x", {}) == "5,4 2 3 1");
  BOOST_TEST(roles_in("Track ID,Frame,Time (s),X (µm),Y (µm)", with_dt(1)) == "4,5 2 0 1");
  BOOST_TEST(roles_in("a,b,time,d,e", with_dt(1, "d")) == "4 3 0 1");
  BOOST_TEST(roles_in("a,b,T,d,e", with_dt(1, "e")) == "5 0 0 0");
}

BOOST_AUTO_TEST_CASE(none_switches_a_role_off) {
  Request request = with_dt(1, "x");
  request.time_column = "none";
  request.track_column = "None";
  BOOST_TEST(roles_in("particle,frame,t,y,x", request) == "5 0 0 0");
}

BOOST_AUTO_TEST_CASE(what_is_not_clear_is_refused) {
  check_mentions(refusal([] { roles_in("particle,frame,c,y,x", {}); }), "--dt");
  check_mentions(refusal([] { roles_in("a,b,t,d,e", {}); }), "--columns");
  check_mentions(refusal([] { roles_in("a,b,t,d,d", with_dt(1, "d")); }), "several columns");
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
