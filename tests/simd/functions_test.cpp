#include "simd/functions.hpp"
#include "simd/logarithms.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <limits>
#include <numeric>

#include "support/testing.hpp"

using namespace monorun;
using namespace monorun::testing;

namespace {

using Long = long double;
using Values = std::vector<double>;

constexpr std::size_t samples = 2000;  // of each kind
constexpr double largest = std::numeric_limits<double>::max();
constexpr double smallest = std::numeric_limits<double>::denorm_min();

Long bessel(int order, Long x) {
  if (std::isnan(x)) return x;
  const Long size = std::abs(x) > 800 ? infinity : boost::math::cyl_bessel_i(order, std::abs(x));
  return order == 0 ? size : std::copysign(size, x);
}

// In doubles, as Python has it.
double floored_modulus(double a, double b) {
  const double rest = std::fmod(a, b);
  if (rest == 0) return std::copysign(0.0, b);
  return (rest < 0) == (b < 0) ? rest : rest + b;
}

Long reference(Function function, Long a, Long b) {
  switch (function) {
    case Function::sin: return std::sin(a);
    case Function::cos: return std::cos(a);
    case Function::tan: return std::tan(a);
    case Function::asin: return std::asin(a);
    case Function::acos: return std::acos(a);
    case Function::atan: return std::atan(a);
    case Function::sinh: return std::sinh(a);
    case Function::cosh: return std::cosh(a);
    case Function::tanh: return std::tanh(a);
    case Function::asinh: return std::asinh(a);
    case Function::acosh: return std::acosh(a);
    case Function::atanh: return std::atanh(a);
    case Function::exp: return std::exp(a);
    case Function::expm1: return std::expm1(a);
    case Function::log: return std::log(a);
    case Function::log1p: return std::log1p(a);
    case Function::log2: return std::log2(a);
    case Function::log10: return std::log10(a);
    case Function::cbrt: return std::cbrt(a);
    case Function::erf: return std::erf(a);
    case Function::erfc: return std::erfc(a);
    case Function::i0: return bessel(0, a);
    case Function::i1: return bessel(1, a);
    case Function::floor: return std::floor(a);
    case Function::ceil: return std::ceil(a);
    case Function::round: return std::nearbyint(a);
    case Function::atan2: return std::atan2(a, b);
    case Function::pow: return std::pow(a, b);
    case Function::hypot: return std::hypot(a, b);
    case Function::mod: return floored_modulus(static_cast<double>(a), static_cast<double>(b));
  }
  return missing;
}

// The design targets, in ulp. The references have at least 11 more bits, so their own error hardly counts.
double tolerance(Function function) {
  switch (function) {
    case Function::floor:
    case Function::ceil:
    case Function::round:
    case Function::mod: return 0;  // exact, but for one addition that the reference rounds too
    case Function::sin:
    case Function::cos:
    case Function::exp:
    case Function::log:
    case Function::pow: return 2;
    default: return 4;
  }
}

// Infinite for a wrong sign, even of zero, and for a wrong NaN. Infinity counts as the double after the
// largest.
double error_in_ulp(double value, Long exact) {
  if (std::isnan(value) || std::isnan(exact)) return std::isnan(value) && std::isnan(exact) ? 0 : infinity;
  if (std::signbit(value) != std::signbit(exact)) return infinity;
  if (exact == 0 || std::isinf(exact)) return value == exact ? 0 : infinity;
  const auto size = [](Long x) { return std::min(std::abs(x), 0x1p1024L); };
  const Long ulp = std::ldexp(1.0L, std::clamp(std::ilogb(exact), -1022, 1023) - 52);
  return static_cast<double>(std::abs(size(value) - size(exact)) / ulp);
}

struct Arguments {
  void add(double x, double y) {
    a.push_back(x);
    b.push_back(y);
  }

  Values a, b;
};

enum class Output { apart, over_a, over_b };

Values evaluate(Function function, const Arguments& arguments, Output output = Output::apart) {
  const std::size_t count = divide_up(arguments.a.size(), 8) * 8;
  Values room(3 * count + 8);
  void* start = room.data();
  std::size_t bytes = room.size() * sizeof(double);
  auto* to = static_cast<double*>(std::align(64, 3 * count * sizeof(double), start, bytes));
  double* a = to + count;
  double* b = a + count;
  std::ranges::copy(arguments.a, a);
  std::ranges::copy(arguments.b, b);
  if (output != Output::apart) to = output == Output::over_a ? a : b;
  kernel_of(function)(a, takes_two(function) ? b : nullptr, to, count);
  return {to, to + arguments.a.size()};
}

double apply(Function function, double a, double b = 0) { return evaluate(function, {{a}, {b}})[0]; }

class Draw {
 public:
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(engine_); }
  double sign() { return engine_() % 2 == 0 ? 1 : -1; }
  double with_exponent(double low, double high) {
    return sign() * std::ldexp(between(1, 2), static_cast<int>(std::floor(between(low, high))));
  }
  double any() { return with_exponent(-1074, 1024); }
  double close_to(double x) { return x + x * with_exponent(-54, -2); }

 private:
  std::mt19937_64 engine_{1};
};

Values special_values() {
  Values values{missing};
  for (const double x : {0.0,        smallest,    3 * smallest, 0x1p-1022,  1e-200, 0.5,     1 - 0x1p-53,
                         1.0,        1 + 0x1p-52, 1.5,          2.0,        3.0,    1075.0,  0x1p52 - 0.5,
                         0x1p52 + 1, 0x1p53 - 1,  0x1p53,       0x1p53 + 2, 1e200,  largest, infinity}) {
    values.insert(values.end(), {x, -x});
  }
  return values;
}

Values hard_points() {
  const double ln2 = std::numbers::ln2;
  const double root2 = std::numbers::sqrt2;
  Values points{pi / 2, pi, 1, 0x1p-1022};
  // Where a method changes.
  points.insert(points.end(), {ln2 / 4, ln2 / 2, root2 - 1, 1 - root2 / 2, 1 / std::sqrt(5), 0.5, root2 / 2,
                               root2, 2, 6, 12.5, 20, 40, 0x1p40, 0x1p53, 0x1p60});
  // Where a result or a step overflows, turns subnormal or vanishes.
  points.insert(points.end(), {26.543, 27.226, 27.5, 1022 * ln2, 1024 * ln2, 1025 * ln2, 1075 * ln2, 713.987,
                               720, 760, 0x1p512});
  // The double closest to a multiple of pi/2.
  points.push_back(std::ldexp(6381956970095103.0, 797));
  return points;
}

// The numerators of the continued fraction of pi/2, for doubles with this last place, come closest to its
// multiples.
void add_near_multiples_of_half_pi(Arguments& arguments, int last_place) {
  Long rest = std::ldexp(std::numbers::pi_v<Long> / 2, -last_place);
  Long numerator = 1;
  Long previous = 0;
  while (numerator < 0x1p53) {
    arguments.add(std::ldexp(static_cast<double>(numerator), last_place), 0);
    const Long whole = std::floor(rest);
    previous = std::exchange(numerator, whole * numerator + previous);
    rest = 1 / (rest - whole);
  }
}

Arguments single_arguments() {
  Draw draw;
  Arguments arguments;
  for (const double x : special_values()) arguments.add(x, 0);
  for (int last_place = -52; last_place < -20; ++last_place)
    add_near_multiples_of_half_pi(arguments, last_place);
  const Values points = hard_points();
  for (const double x : points) {
    for (const double near : {std::nextafter(x, 0), x, std::nextafter(x, infinity)}) {
      arguments.add(near, 0);
      arguments.add(-near, 0);
    }
  }
  for (std::size_t i = 0; i < samples; ++i) {
    const auto multiple =
        static_cast<double>(std::round(draw.with_exponent(0, 45)) * std::numbers::pi_v<Long> / 2);
    for (const double x : {draw.any(), draw.with_exponent(-60, 64), draw.between(-1, 1), draw.between(-4, 4),
                           draw.between(-30, 30), draw.between(-770, 770), draw.sign() * draw.close_to(1),
                           draw.sign() * draw.close_to(points[i % points.size()]), multiple}) {
      arguments.add(x, 0);
    }
  }
  return arguments;
}

Arguments paired_arguments() {
  Draw draw;
  Arguments arguments;
  for (const double x : special_values()) {
    for (const double y : special_values()) arguments.add(x, y);
  }
  for (std::size_t i = 0; i < samples; ++i) {
    const auto add = [&](double x, double y) { i % 2 == 0 ? arguments.add(x, y) : arguments.add(y, x); };
    const double x = draw.any();
    const double ordinary = draw.between(-10, 10);
    add(x, draw.any());
    add(x, ordinary);
    add(ordinary, draw.between(-10, 10));
    add(ordinary, std::round(draw.between(-400, 400)));
    // Ratios near the changes of method in atan2, and whole quotients for mod.
    add(x, x * draw.with_exponent(-2, 2));
    add(x, draw.close_to(x / 2));
    add(ordinary, ordinary * std::round(draw.with_exponent(0, 60)));
    for (const double exponent : {-1074, -1026, -484, 476, 1018}) {
      const double y = draw.with_exponent(exponent, exponent + 6);
      add(y, draw.with_exponent(exponent, exponent + 6));
    }
    // Powers from underflow to overflow, which magnify the error of the logarithm most.
    for (const double base :
         {std::abs(x), draw.between(0.5, 2), draw.close_to(1), draw.close_to(std::numbers::sqrt2)}) {
      arguments.add(base, draw.between(-750, 715) / std::log(base));
    }
  }
  return arguments;
}

template <class Check>
void for_each_function(Check check) {
  static const Arguments singles = single_arguments();
  static const Arguments pairs = paired_arguments();
  for (std::size_t i = 0; i < names_of<Function>.size(); ++i) {
    const auto function = static_cast<Function>(i);
    BOOST_TEST_CONTEXT(name_of(function)) { check(function, takes_two(function) ? pairs : singles); }
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(simd_functions)

BOOST_AUTO_TEST_CASE(each_is_accurate_over_its_whole_range_and_alike_on_each_target) {
  for_each_function([](Function function, const Arguments& arguments) {
    const Values values = alike_on_each_target([&] { return evaluate(function, arguments); });
    Values errors(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      errors[i] = error_in_ulp(values[i], reference(function, arguments.a[i], arguments.b[i]));
    }
    const auto worst = std::ranges::max_element(errors) - errors.begin();
    BOOST_TEST(errors[worst] <= tolerance(function),
               name_of(function) << " is off by " << errors[worst] << " ulp at " << std::hexfloat
                                 << arguments.a[worst] << ", " << arguments.b[worst]);
  });
}

BOOST_AUTO_TEST_CASE(a_result_does_not_depend_on_its_lane_or_its_neighbours) {
  for_each_function([](Function function, const Arguments& arguments) {
    const Values values = evaluate(function, arguments);
    std::vector<std::size_t> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, std::mt19937_64(2));
    Arguments shuffled;
    Values expected;
    for (const std::size_t i : order) {
      shuffled.add(arguments.a[i], arguments.b[i]);
      expected.push_back(values[i]);
    }
    on_each_target([&] { BOOST_TEST(same_bits(evaluate(function, shuffled), expected)); });
  });
}

BOOST_AUTO_TEST_CASE(the_output_may_be_an_input) {
  for_each_function([](Function function, const Arguments& arguments) {
    const Values values = evaluate(function, arguments);
    on_each_target([&] {
      BOOST_TEST(same_bits(evaluate(function, arguments, Output::over_a), values));
      if (takes_two(function)) BOOST_TEST(same_bits(evaluate(function, arguments, Output::over_b), values));
    });
  });
}

// Equations such as sqrt(1 - sin(x)^2) would give NaN otherwise.
BOOST_AUTO_TEST_CASE(bounded_functions_stay_within_one) {
  Draw draw;
  Arguments peaks;
  for (std::size_t i = 0; i < 10 * samples; ++i) {
    peaks.add(std::round(draw.between(-20, 20)) * pi / 2 + draw.between(-3e-8, 3e-8), 0);
  }
  for (const Function function : {Function::sin, Function::cos, Function::tanh, Function::erf}) {
    BOOST_TEST(std::ranges::all_of(evaluate(function, peaks), [](double y) { return std::abs(y) <= 1; }),
               name_of(function));
  }
}

BOOST_AUTO_TEST_CASE(the_estimators_logarithms_are_those_of_the_function) {
  alignas(64) std::array<double, 64> x{0, -1, infinity, missing, 1, 5e-324};
  for (std::size_t i = 6; i < x.size(); ++i) x[i] = std::pow(1.7, static_cast<double>(i) - 30);
  on_each_target([&] {
    alignas(64) std::array<double, 64> expected{};
    alignas(64) std::array<double, 64> found{};
    kernel_of(Function::log)(x.data(), nullptr, expected.data(), x.size());
    take_logarithms(x.data(), found.data(), x.size());
    BOOST_TEST(same_bits(found, expected));
  });
}

BOOST_AUTO_TEST_CASE(familiar_values_are_exact) {
  for (const Function function :
       {Function::cos, Function::cosh, Function::exp, Function::erfc, Function::i0}) {
    BOOST_TEST(apply(function, 0) == 1, name_of(function));
  }
  BOOST_TEST(apply(Function::sin, pi / 2) == 1);
  BOOST_TEST(apply(Function::cos, pi) == -1);
  BOOST_TEST(apply(Function::acos, -1) == pi);
  BOOST_TEST(apply(Function::atan, 1) == pi / 4);
  BOOST_TEST(apply(Function::tanh, infinity) == 1);
  BOOST_TEST(apply(Function::hypot, 3, 4) == 5);
  double power_of_ten = 1;
  for (int n = 0; n <= 22; ++n, power_of_ten *= 10) {
    BOOST_TEST(apply(Function::pow, 10, n) == power_of_ten);
    BOOST_TEST(apply(Function::log10, power_of_ten) == n);
  }
  for (int n = -1074; n <= 1023; ++n) {
    BOOST_TEST(apply(Function::pow, 2, n) == std::ldexp(1, n));
    BOOST_TEST(apply(Function::log2, std::ldexp(1, n)) == n);
    BOOST_TEST(apply(Function::pow, n, 3) == n * n * n);
    BOOST_TEST(apply(Function::cbrt, n * n * n) == n);
  }
}

BOOST_AUTO_TEST_SUITE_END()
