#include "task/label.hpp"

#include <boost/test/unit_test.hpp>

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(task_labels)

using Texts = std::vector<std::string>;

Label group_with(Texts texts) { return label_of({"T", ""}, Label::Role::group, std::move(texts)); }

BOOST_AUTO_TEST_CASE(values_that_are_written_alike_have_numbers_and_their_order) {
  const Label label = group_with({"1000K", "300K", "1000K", "-5.5K"});
  BOOST_TEST(label.values == (Texts{"-5.5K", "300K", "1000K"}));
  BOOST_TEST(label.numbers() == (std::vector<double>{-5.5, 300, 1000}));
  BOOST_TEST(label.at(2) == "1000K");
  BOOST_TEST(group_with({"T_2", "T_1e3"}).numbers() == (std::vector<double>{2, 1000}));
}

BOOST_AUTO_TEST_CASE(no_number_is_guessed) {
  for (const Texts& texts :
       {Texts{"500uM", "5mM"}, Texts{"day-1", "day-2"}, Texts{"2024-01-05", "2024-01-06"}, Texts{"1", "01"},
        Texts{"1,5", "2,5"}, Texts{"control", "5"}, Texts{""}})
    BOOST_TEST(group_with(texts).numbers().empty(), texts[0]);
}

BOOST_AUTO_TEST_CASE(a_table_prints_numbers_only_where_they_lose_nothing) {
  BOOST_TEST(group_with({"0.25", "0.50", ""}).is_numeric());
  for (const char* text : {"007", "20240105", "300K"}) BOOST_TEST(!group_with({text}).is_numeric(), text);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
