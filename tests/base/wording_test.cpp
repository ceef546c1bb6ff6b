#include "base/wording.hpp"

#include "support/testing.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(base_wording)

BOOST_AUTO_TEST_CASE(each_audience_has_its_spelling) {
  const Message message("<A_star> is 1 +- {}. Give <k-max={}>, <scale=finest> or <remove-drift>.", 2, 3);
  BOOST_TEST(message.text(Audience::command_line) ==
             "A_star is 1 +- 2. Give --k-max 3, --scale finest or --remove-drift.");
  BOOST_TEST(message.text(Audience::python) ==
             R"(A_star is 1 +- 2. Give k_max=3, scale="finest" or remove_drift=True.)");
  BOOST_TEST(message.text(Audience::library) ==
             R"(A_star is 1 +- 2. Give k_max = 3, scale = "finest" or remove_drift.)");
  BOOST_TEST(message.text(Audience::report) ==
             "The paper's A* is 1 ± 2. Give --k-max 3, --scale finest or --remove-drift.");
}

BOOST_AUTO_TEST_CASE(a_result_may_have_words_of_its_own) {
  const Message message("Its <A_star=A*> is not <A_corrected>.");
  BOOST_TEST(message.text(Audience::python) == "Its A_star is not A_corrected.");
  BOOST_TEST(message.text(Audience::report) == "Its A* is not the corrected A.");
}

BOOST_AUTO_TEST_CASE(an_error_keeps_its_options_and_the_users_text_under_a_place) {
  const auto fail = [] { throw InputError(Message("{} needs <dt>.", "<log> --log {}")); };
  BOOST_CHECK_EXCEPTION(
      naming(Message::option("time-column"), fail), InputError, [](const InputError& error) {
        return error.message().text(Audience::python) == "time_column=: <log> --log {} needs dt=." &&
               std::string(error.what()) == "--time-column: <log> --log {} needs --dt.";
      });
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
