#include <numeric>

#include "estimate/kernels/autocorrelation.hpp"
#include "estimate/sums/large_steps.hpp"
#include "estimate/sums/moments.hpp"
#include "estimate/sums/sine_transform.hpp"
#include "support/awkward_series.hpp"
#include "support/spectra.hpp"

namespace monorun::testing {
BOOST_AUTO_TEST_SUITE(estimate_sums)
namespace {

std::vector<double> increments_of(std::span<const double> x, double trend) {
  std::vector<double> d;
  for (std::size_t n = 1; n < x.size(); ++n) d.push_back(x[n] - x[n - 1] - trend);
  return d;
}

// The squares of d's products with each windowed sine, in the order of sine_powers.
std::vector<double> plain_powers(const std::vector<double>& d) {
  const auto size = static_cast<double>(d.size());
  const auto fade_in = [](double past_edge) {
    return std::sin(pi / 2 * square(std::sin(pi / 4 * (1 + std::clamp(past_edge / 256, -1.0, 1.0)))));
  };
  const auto power = [&](double omega, double start, double end) {
    double sum = 0;
    for (std::size_t n = 0; n < d.size(); ++n) {
      const double t = static_cast<double>(n) + 0.5;
      const double window = (start > 0 ? fade_in(t - start) : 1) * (end < size ? fade_in(end - t) : 1);
      if (window > 1e-30) sum += d[n] * window * std::sin(omega * (t - start));
    }
    return 2 * square(sum) / (end - start);
  };
  std::vector<double> powers;
  if (d.size() < shortest_segmented) {
    for (std::size_t m = 1; m <= d.size(); ++m)
      powers.push_back(power(pi * static_cast<double>(m) / (size + 1), -0.5, size + 0.5));
    return powers;
  }
  powers.resize(segment_length);
  double start = 0;
  for (; size - start >= 768; start += 512) {
    for (std::size_t m = 0; m < segment_length; ++m)
      powers[m] += power(pi * (static_cast<double>(m) + 0.5) / 512, start, start + 512);
  }
  for (int m = 1; m <= size - start; ++m) powers.push_back(power(pi * m / (size - start), start, size));
  powers.back() /= 2;
  return powers;
}

std::array<double, 8> plain_increment_sums(std::span<const double> x, std::size_t k) {
  const auto raw = [&](std::size_t n) { return n + k < x.size() ? x[n + k] - x[n] : missing; };
  const auto e = [&](std::size_t n) { return raw(n) - 0.125 * static_cast<double>(k); };
  std::array<double, 8> sums{};
  for (std::size_t n = 0; n + k < x.size(); n += k) {
    const double product = e(n) * e(n + 2 * k);
    const bool is_whole = !std::isnan(product + e(n + k));
    const bool is_pair = std::abs(raw(n) * raw(n + k)) > 0;
    const std::array terms{0 * e(n) + 1,
                           square(e(n)),
                           static_cast<double>(is_whole),
                           is_whole ? e(n) * e(n + k) : 0,
                           is_whole ? product : 0,
                           is_whole ? square(product) : 0,
                           static_cast<double>(is_pair),
                           static_cast<double>(is_pair && e(n) * e(n + k) < 0)};
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += std::isnan(terms[i]) ? 0 : terms[i];
  }
  return sums;
}

std::vector<double> values_of(const LagSums& sums) {
  std::vector<double> values;
  for (const Cell& cell : sums.spectrum.cells) values.insert(values.end(), {cell.count, cell.power, cell.x});
  for (const IncrementSums& at_lag : sums.octaves.by_lag)
    values.insert(values.end(), {at_lag.count(), at_lag.variance(), at_lag.triples,
                                 at_lag.later_squared_products, at_lag.pairs, at_lag.turns});
  return values;
}

LagSums sums_of(const std::vector<Track>& tracks) {
  const Stretches stretches(tracks, {});
  return measure_lags(stretches.all(), {0, std::vector<double>(stretches.all().size())}, {});
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_sine_powers_equal_their_definition) {
  for (const std::size_t values : {2, 3, 18, 300, 768, 769, 1280, 1281, 5400}) {
    const auto x = random_walk(values, values);
    const auto found = alike_on_each_target([&] {
      std::vector<double> all;
      for (const Powers& powers : sine_powers(Bridged(x), 0.25, 2 * pi))
        all.insert(all.end(), powers.sums.begin(), powers.sums.end());
      return all;
    });
    const auto d = increments_of(x, 0.25);
    // The recurrence loses a factor n^2 = 6e5 on a rounding of 1e-16, in powers of up to 100.
    BOOST_TEST(largest_difference(found, plain_powers(d)) < 1e-8, values << " values");
    const double squares = std::inner_product(d.begin(), d.end(), d.begin(), 0.0);
    BOOST_TEST(std::abs(std::accumulate(found.begin(), found.end(), 0.0) / squares - 1) < 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(the_octaves_equal_their_definition) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const auto x = awkward_series(500 + 9973 * seed, seed);
    std::vector<double> expected;
    for (std::size_t k = 1; k < x.size(); k *= 2) {
      const std::array sums = plain_increment_sums(x, k);
      // Sums that cancel are compared on the scale of the squares.
      expected.insert(expected.end(), {sums[0], sums[1], sums[2], sums[1] * 4 + sums[3],
                                       sums[1] * 4 + sums[4], sums[5], sums[6], sums[7]});
    }
    const auto found = alike_on_each_target([&] {
      Octaves octaves;
      octaves.add({x, std::ranges::any_of(x, [](double value) { return std::isnan(value); })}, 0.125,
                  {0, x.size()});
      std::vector<double> all;
      for (const IncrementSums& r : octaves.by_lag) {
        const double squares = std::accumulate(r.squares.begin(), r.squares.end(), 0.0);
        all.insert(all.end(), {r.count(), squares, r.triples, squares * 4 + r.next_products,
                               squares * 4 + r.later_products, r.later_squared_products, r.pairs, r.turns});
      }
      return all;
    });
    BOOST_TEST(largest_difference(found, expected, true) < 200000 * 2.3e-16,
               "seed " << seed);  // a rounding a term
  }
}

// Each octave of a walk's spectrum, from every level of thinning, and with gaps that are bridged or not.
BOOST_AUTO_TEST_CASE(a_walk_has_a_flat_spectrum) {
  for (const std::size_t gap : {0, 40, 600}) {
    auto x = random_walk(1000000, gap);
    for (std::size_t n = 5000; n + gap < x.size(); n += 5000) std::fill_n(&x[n], gap, missing);
    const Spectrum spectrum = sums_of({{x}}).spectrum;
    for (std::size_t first = 0; first < 12 * Spectrum::cells_an_octave; first += Spectrum::cells_an_octave) {
      Cell octave;
      for (std::size_t i = 0; i < Spectrum::cells_an_octave; ++i) octave += spectrum.cells[first + i];
      BOOST_TEST(octave.count > 100);
      BOOST_TEST(std::abs(octave.power / octave.count - 1) < z_limit * std::sqrt(2 / octave.count),
                 "gap " << gap << ", cell " << first);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_sums_of_tracks_add_up) {
  const std::array series{random_walk(7, 1), awkward_series(3000, 2), random_walk(20000, 3)};
  LagSums merged;
  for (const auto& x : series) merged += sums_of({{x}});
  const auto together = alike_on_each_target([&] {
    return values_of(sums_of({{series[0]}, {series[1]}, {series[2]}}));
  });
  BOOST_TEST(largest_difference(values_of(merged), together, true) < 23000 * 2.3e-16);  // a rounding a term
}

// The parts that the transforms take begin and end inside gaps, and a long gap holds several whole.
BOOST_AUTO_TEST_CASE(a_bridged_view_gives_the_bits_of_a_bridged_copy) {
  for (const std::size_t size : {700, 4609, 30001}) {
    auto x = random_walk(size, size);
    auto copy = x;
    for (std::size_t before = 0, after = 2; after < size; before = after + before % 5) {
      after = before + (before > 9000 && before < 9100 ? 6000 : 2 + before % 11);
      for (std::size_t n = before + 1; after < size && n < after; ++n) {
        x[n] = missing;
        copy[n] = x[before] + (x[after] - x[before]) * static_cast<double>(n - before) /
                                  static_cast<double>(after - before);
      }
    }
    const std::vector<BridgedGap> gaps = gaps_of(x);
    const auto transforms = [&](const Bridged& series) {
      return alike_on_each_target([&] {
        std::vector<double> all = increment_autocorrelation(series, 100);
        for (const Powers& powers : sine_powers(series.part(5, size - 9), 0.25, 2 * pi))
          all.insert(all.end(), powers.sums.begin(), powers.sums.end());
        return all;
      });
    };
    BOOST_TEST(gaps.size() > size / 20);
    BOOST_TEST(same_bits(transforms(Bridged(x, gaps)), transforms(Bridged(copy))), size << " values");
  }
}

BOOST_AUTO_TEST_CASE(the_next_large_step_is_the_one_that_a_plain_search_finds) {
  auto x = random_walk(1003, 1);
  x[500] = missing;
  on_each_target([&] {
    for (std::size_t first = 1; first <= x.size(); ++first) {
      std::size_t plain = first;
      while (plain < x.size() && std::abs(x[plain] - x[plain - 1] - 0.25) <= 2.5) ++plain;
      BOOST_TEST(next_large_step(x, first, 0.25, 2.5) == plain);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_trend_across_gaps_is_the_slope_of_the_values_that_are_there) {
  std::vector<double> x(1000);
  for (std::size_t n = 0; n < x.size(); ++n) x[n] = n % 7 == 3 ? missing : 5 + 0.25 * static_cast<double>(n);
  // The sums are exact, and the five operations after them round.
  BOOST_TEST(std::abs(trend_of(std::array{Stretch{x, true}}).slope - 0.25) < 16 * 2.3e-16);
}

BOOST_AUTO_TEST_CASE(the_moments_across_gaps_are_the_plain_sums) {
  for (const std::size_t size : {3, 8, 9, 1000, 1023}) {
    std::vector<double> x = random_walk(size, size);
    // Whole numbers make all sums exact, in any order.
    for (std::size_t n = 0; n < size; ++n) x[n] = mix_bits(n) % 5 == 0 && n > 0 ? missing : std::round(x[n]);
    double count = 0;
    double times = 0;
    double values = 0;
    double squares = 0;
    double products = 0;
    for (std::size_t n = 0; n < size; ++n) {
      if (std::isnan(x[n])) continue;
      const auto time = static_cast<double>(n);
      ++count;
      times += time;
      values += x[n] - x[0];
      squares += time * time;
      products += time * (x[n] - x[0]);
    }
    const auto found = alike_on_each_target([&] {
      const TrendMoments moments = moments_of(x, true);
      return std::vector{moments.times, moments.products};
    });
    BOOST_TEST(
        same_bits(found, std::array{squares - times * times / count, products - times * values / count}));
  }
}

BOOST_AUTO_TEST_CASE(a_shortened_gap_counts_at_its_true_length) {
  auto whole = random_walk(20000, 1);
  std::vector<double> shortened = whole;
  std::vector<Omission> omissions;
  std::size_t removed = 0;
  for (const auto& [place, length] :
       {std::pair<std::size_t, std::size_t>{3000, 90}, {8000, 500}, {15000, 399}}) {
    std::fill_n(&whole[place], length, missing);
    const auto start = shortened.begin() + static_cast<std::ptrdiff_t>(place - removed);
    std::fill_n(start, 10, missing);
    shortened.erase(start + 10, start + static_cast<std::ptrdiff_t>(length));
    omissions.push_back({place - removed + 10, static_cast<double>(length - 10)});
    removed += length - 10;
  }
  BOOST_TEST(same_bits(values_of(sums_of({{shortened, omissions}})), values_of(sums_of({{whole}}))));
}

BOOST_AUTO_TEST_SUITE_END()
}  // namespace monorun::testing
