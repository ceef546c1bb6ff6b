// Usage: validate_tracks [FIRST_SEED] < config/validation-tracks.txt
// Estimates A for many pools of each listed population. Prints a CSV row for each.
#include <fmt/format.h>

#include <iostream>
#include <sstream>

#include "estimate/pool/first_lags.hpp"
#include "support/pools.hpp"

namespace monorun::testing {
namespace {

double covariance_A(const Pool& pool) {
  FirstLags all;
  for_each_batch(pool, [&](const PoolBatch& batch) {
    for (const std::vector<Track>& coordinate : batch.tracks) {
      for (const Track& track : coordinate) all.add(track.values, 0);
    }
  });
  return std::sqrt(std::max(0.0, all.squares / all.steps + 2 * all.products / all.pairs));
}

void estimate_population(const std::string& line, std::uint64_t first_seed) {
  std::istringstream words(line);
  std::string goal;
  std::uint64_t count = 0;
  words >> goal >> count >> std::ws;
  const std::string recipe = line.substr(words.tellg());
  Population population;
  PoolOptions options;
  ScaleChoice scale = ScaleChoice::automatic;
  for (std::string word; words >> word;) {
    if (word == "remove-drift") {
      options.removes_drift = true;
    } else if (word == "coarsest") {
      scale = ScaleChoice::coarsest;
    } else {
      population.set(word.substr(0, word.find('=')), std::stod(word.substr(word.find('=') + 1)));
    }
  }
  for (std::uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const Pool pool = make_pool(population, seed);
    const PoolEstimate found = estimate_of(pool, options, scale);
    const Estimate& e = found.pooled;
    fmt::print("{},{},1,{},{},{},{},{},{},{},{:d},{:d},{:d}\n", goal, recipe, e.A_corrected, e.A_se, e.A_low,
               e.A_high, name_of(e.verdict()), name_of(e.cause), covariance_A(pool), found.mixed_tracks,
               found.anisotropic, found.has_common_drift());
  }
}

}  // namespace
}  // namespace monorun::testing

int main(int argc, char** argv) {
  try {
    fmt::print(
        "goal,recipe,A,A_corrected,A_se,A_low,A_high,verdict,cause,A_covariance,mixed_tracks,anisotropic,"
        "common_drift\n");
    for (std::string line; std::getline(std::cin, line);) {
      if (!line.empty() && line[0] != '#')
        monorun::testing::estimate_population(line, argc > 1 ? std::stoull(argv[1]) : 1000000);
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
