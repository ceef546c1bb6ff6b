#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "estimate/settings.hpp"

namespace monorun::testing {

// The definitions written out: each subseries is walked alone, and each run is listed.
struct PlainRuns {
  std::vector<double> lengths, rises;
  double squares = 0, measured = 0, counted = 0, turns = 0, pairs = 0;

  PlainRuns(std::span<const double> x, std::size_t k, Ties ties) {
    for (std::size_t first = 0; first < k; ++first) {
      double last = NAN;
      for (std::size_t n = first; n + k < x.size(); n += k) last = add(x[n + k] - x[n], last, ties);
    }
  }

 private:
  double add(double d, double last, Ties ties) {
    if (std::isnan(d)) return d;
    squares += d * d;
    ++measured;
    if (d == 0 && ties == Ties::skip) return last;
    const bool is_turn = (d > 0 && last < 0) || (d < 0 && last > 0);
    if (is_turn || std::isnan(last)) {
      lengths.push_back(0);
      rises.push_back(0);
    }
    ++counted;
    turns += is_turn ? 1 : 0;
    pairs += std::isnan(last) ? 0 : 1;
    ++lengths.back();
    rises.back() += d;
    return d;
  }
};

}  // namespace monorun::testing
