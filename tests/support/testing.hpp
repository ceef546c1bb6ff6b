#pragma once

#include <algorithm>
#include <bit>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>
#include <span>
#include <vector>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "simd/target.hpp"

namespace monorun::testing {

// A normal variable lies this many standard errors off once in 150,000 times, so a thousand such checks all
// pass with probability 0.993, whatever the seed.
inline constexpr double z_limit = 4.5;

// Runs the check on each vector target. A processor that lacks one repeats the next best.
template <class Check>
void on_each_target(Check check) {
  for (const char* target : {"portable", "avx2", "avx512"}) {
    limit_vector_target(target);
    BOOST_TEST_CONTEXT("target " << vector_target()) { check(); }
  }
}

inline bool same_bits(std::span<const double> a, std::span<const double> b) {
  return std::ranges::equal(a, b, [](double x, double y) {
    return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(y) ||
           (std::isnan(x) && std::isnan(y));
  });
}

// The result of `compute`, after a check that every target gives the same bits.
template <class Compute>
std::vector<double> alike_on_each_target(Compute compute) {
  std::vector<double> best = compute();
  on_each_target([&] { BOOST_TEST(same_bits(compute(), best)); });
  return best;
}

// Infinite where the sizes differ, or only one of two values is NaN.
inline double largest_difference(std::span<const double> a, std::span<const double> b,
                                 bool relative = false) {
  double largest = a.size() == b.size() ? 0 : infinity;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (std::isnan(a[i]) != std::isnan(b[i])) return infinity;
    if (a[i] != b[i]) largest = std::max(largest, std::abs(a[i] - b[i]) / (relative ? std::abs(b[i]) : 1));
  }
  return largest;
}

// The mean of independent values, in standard errors from its expectation.
inline double z_score(std::span<const double> values, double expected) {
  double sum = 0;
  double squares = 0;
  for (const double value : values) {
    sum += value - expected;
    squares += square(value - expected);
  }
  const auto n = static_cast<double>(values.size());
  return std::abs(sum) / std::sqrt((squares - sum * sum / n) * n / (n - 1));
}

inline std::vector<double> random_walk(std::size_t values, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::normal_distribution<double> normal;
  std::vector<double> x(values);
  for (std::size_t n = 1; n < values; ++n) x[n] = x[n - 1] + normal(engine);
  return x;
}

// The message of the InputError that the call throws.
template <class Call>
std::string refusal(Call call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline void check_mentions(const std::string& text, std::string_view part) {
  BOOST_TEST((text.find(part) != std::string::npos), "'" << text << "' lacks '" << part << "'");
}

}  // namespace monorun::testing
