#define BOOST_TEST_MODULE monorun
#include <boost/test/unit_test.hpp>
