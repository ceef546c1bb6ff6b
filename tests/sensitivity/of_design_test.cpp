#include "sensitivity/of_design.hpp"

#include <boost/test/unit_test.hpp>
#include <random>

#include "cli/study_text.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(sensitivity_of_a_design)

using PointFunction = std::function<double(double a, double b, double c)>;

// `grid` has the lines of a, b and c, and any further sections.
DesignSensitivity indices_on(const std::string& grid, const PointFunction& function, double noise,
                             std::size_t replicates = 2) {
  const std::string text = "[study]\nmodel = custom\n[model]\ndx = (a + b + c) * dW\n[grid]\n" + grid;
  const Study study = make_study({parse_study_text(text, "study.ini"), {}});
  const Points& points = study.design->points;
  std::mt19937_64 engine(1);
  std::normal_distribution<double> normal;
  std::vector<Moments> values(points.size());
  for (std::size_t i = 0; i < points.size() * replicates; ++i) {
    const Point point = points[i / replicates];
    values[i / replicates].add(function(point[0], point[1], point[2]) + noise * normal(engine));
  }
  return sensitivity_of_design(*study.design, values);
}

std::string sobol_over(const std::string& range, std::size_t points) {
  return fmt::format("a = {0}\nb = {0}\nc = {0}\n[design]\nmethod = sobol\npoints = {1}", range, points);
}

// A half interval is two errors or more, and four are allowed.
void check_indices(const DesignSensitivity& found, const Indices& exact, double widest) {
  for (const auto kind : {&Indices::first, &Indices::total}) {
    for (std::size_t i = 0; i < exact.first.size(); ++i) {
      BOOST_TEST(std::abs((found.indices.*kind)[i] - (exact.*kind)[i]) <=
                 2 * (found.half_widths.*kind)[i] + 1e-9);
      BOOST_TEST((found.half_widths.*kind)[i] <= widest);
    }
  }
}

double ishigami(double a, double b, double c) {
  return std::sin(a) * (1 + 0.1 * std::pow(c, 4)) + 7 * square(std::sin(b));
}

Indices ishigami_indices() { return {{0.31390519, 0.44241114, 0}, {0.55758886, 0.44241114, 0.24368366}}; }

BOOST_AUTO_TEST_CASE(noise_is_kept_apart_from_interactions) {
  const DesignSensitivity found = indices_on(sobol_over("between(-pi, pi)", 1024), ishigami, 3);
  check_indices(found, ishigami_indices(), 0.1);
  // The function's variance is 13.84. The share errs by 0.24 sqrt(2 / 1024) and a little more, of which four
  // are allowed.
  BOOST_TEST(std::abs(found.noise_share - 9 / 22.84) < 0.05);
}

BOOST_AUTO_TEST_CASE(parameters_that_act_only_together_have_no_first_order_index) {
  const auto product = [](double a, double b, double c) { return a * b * c; };
  check_indices(indices_on(sobol_over("between(-1, 1)", 128), product, 0), {{0, 0, 0}, {1, 1, 1}}, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_logarithmic_range_is_even_in_the_logarithm) {
  const auto sum = [](double a, double b, double c) { return std::log(a * b * b * c * c); };
  const std::vector shares{1 / 9.0, 4 / 9.0, 4 / 9.0};
  check_indices(indices_on(sobol_over("log_between(0.01, 10)", 64), sum, 0), {shares, shares}, 1e-6);
  check_indices(indices_on("a = logspace(1, 100, 5)\nb = logspace(1, 100, 5)\nc = 100, 1, 10, "
                           "3.1622776601684, 31.622776601684",
                           sum, 0),
                {shares, shares}, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_rich_grid_stands_for_its_ranges) {
  const std::string values = "linspace(-3.14159265, 3.14159265, 12)";
  check_indices(indices_on(fmt::format("a = {0}\nb = {0}\nc = {0}", values), ishigami, 1), ishigami_indices(),
                0.2);
}

BOOST_AUTO_TEST_CASE(uneven_values_stand_for_their_range_too) {
  const auto sum = [](double a, double b, double c) { return a + b + c; };
  const std::vector thirds(3, 1 / 3.0);
  check_indices(indices_on("a = 0, 0.01, 0.02, 0.05, 1\nb = linspace(0, 1, 4)\nc = 1, 0, 0.1, 0.2", sum, 0),
                {thirds, thirds}, 1e-6);
}

BOOST_AUTO_TEST_CASE(a_listed_parameter_counts_with_its_values) {
  const auto sum = [](double a, double b, double c) { return a + b * c; };
  const std::string grid =
      "a = between(-1, 1)\nb = between(-1, 1)\nc = 0, 2\n[design]\nmethod = lhs\npoints = 50";
  const double third = 1 / 3.0;
  check_indices(indices_on(grid, sum, 0), {{third, third, 0}, {third, 2 * third, third}}, 1e-6);
}

BOOST_AUTO_TEST_CASE(the_number_of_points_that_a_refusal_names_is_enough) {
  for (const std::size_t points : {8, 32}) {
    std::string message;
    try {
      indices_on(sobol_over("between(-pi, pi)", points), ishigami, 1);
    } catch (const InputError& error) {
      message = error.what();
    }
    BOOST_TEST_REQUIRE(message.find("design.points=") != std::string::npos);
    const std::size_t advised = std::stoul(message.substr(message.rfind('=') + 1));
    check_indices(indices_on(sobol_over("between(-pi, pi)", advised), ishigami, 1), ishigami_indices(), 0.25);
  }
}

BOOST_AUTO_TEST_CASE(mere_noise_and_poor_grids_have_no_indices) {
  const auto nothing = [](double, double, double) { return 0.0; };
  BOOST_CHECK_THROW(indices_on(sobol_over("between(0, 1)", 512), nothing, 1), InputError);
  BOOST_CHECK_THROW(indices_on(sobol_over("between(0, 1)", 512), nothing, 0), InputError);
  BOOST_CHECK_THROW(indices_on("a = 1, 2, 3\nb = 1, 2, 3\nc = 1, 2, 3", ishigami, 0), InputError);
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
