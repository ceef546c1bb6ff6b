// count_turns: chooses the faster of the two kernels.
#include <algorithm>

#include "base/numbers.hpp"
#include "estimate/kernels/turn_sweep.hpp"
#include "estimate/kernels/turn_walk.hpp"

namespace monorun {
namespace {

// From scattered probes, as only the time depends on it. The sweep is slower past about one tie in 100.
bool has_many_ties(std::span<const double> x, std::size_t k_max) {
  const std::size_t probes = std::clamp<std::size_t>(x.size() / 64, 32, 1024);
  std::size_t ties = 0;
  for (std::size_t probe = 0; probe < probes; ++probe) {
    const std::size_t k = 1 + mix_bits(2 * probe) % k_max;
    const std::size_t n = mix_bits(2 * probe + 1) % (x.size() - k);
    ties += x[n] == x[n + k] ? 1 : 0;
  }
  return 100 * ties > probes;
}

}  // namespace

std::vector<Turns> count_turns(std::span<const double> x, std::size_t k_max, Ties ties) {
  const bool sweep_pays = k_max >= 48 && x.size() >= 256 && !has_many_ties(x, k_max);
  return sweep_pays ? sweep_turns(x, k_max, ties) : walk_turns(x, k_max, ties);
}

}  // namespace monorun
