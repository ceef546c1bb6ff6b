#include "estimate/state/state_scale.hpp"

#include <algorithm>
#include <array>
#include <list>

#include "estimate/state/steps.hpp"

namespace monorun {
namespace {

constexpr std::size_t longest_reach = 3;
constexpr std::size_t lags = longest_reach + 3;
using ByLag = std::array<double, lags>;

// The products of the residuals that are 0, 1, 2 ... steps apart, by spell.
class Memory {
 public:
  explicit Memory(const StateSteps& steps) : plain_(steps.spells()), weighted_(plain_), counts_(plain_) {
    const std::vector<double> left = steps.residuals();
    steps.for_each([&](std::size_t spell, std::size_t cell, std::size_t n) {
      for (std::size_t lag = 0; lag < lags && !std::isnan(left[n + lag]); ++lag) {
        const double product = left[n] * left[n + lag];
        plain_[spell][lag] += product;
        weighted_[spell][lag] += product * steps.weights()[cell];
        ++counts_[spell][lag];
      }
    });
    for (std::size_t lag = 0; lag < lags; ++lag) {
      for (std::size_t spell = 0; spell < plain_.size(); ++spell) {
        covariances_[lag] += plain_[spell][lag];
        totals_[lag] += counts_[spell][lag];
      }
      covariances_[lag] /= std::max(1.0, totals_[lag]);
    }
  }

  // The mean of A^2, and its variance from the scatter between the spells.
  [[nodiscard]] std::pair<double, double> level(std::size_t reach) const {
    double scatter = 0;
    for (std::size_t spell = 0; spell < plain_.size(); ++spell) {
      scatter += square(both_sides(reach, [&](std::size_t lag) {
        return (plain_[spell][lag] - counts_[spell][lag] * covariances_[lag]) / std::max(1.0, totals_[lag]);
      }));
    }
    return {both_sides(reach, [&](std::size_t lag) { return covariances_[lag]; }), scatter};
  }

  // What each step adds to the level's variance, for normal steps of one size (Bartlett's formula).
  [[nodiscard]] double step_variance(std::size_t reach) const {
    return 2 * both_sides(2 * reach, [&](std::size_t shift) {
             double sum = 0;
             for (std::size_t i = shift; i <= 2 * reach; ++i)
               sum += covariances_[i > reach ? i - reach : reach - i];
             return square(sum);
           });
  }

  [[nodiscard]] bool ends_within(std::size_t reach, double z, const StateRules& rules) const {
    double tail = 0;
    double scatter = 0;
    double power = 0;
    for (const ByLag& spell : weighted_) {
      tail += spell[reach + 1] + spell[reach + 2];
      scatter += square(spell[reach + 1] + spell[reach + 2]);
      power += both_sides(reach, [&](std::size_t lag) { return spell[lag]; });
    }
    return std::abs(tail) <= std::max(z * std::sqrt(scatter), rules.negligible_share * power / 2);
  }

 private:
  template <class Term>
  static double both_sides(std::size_t reach, Term term) {
    double sum = term(0);
    for (std::size_t lag = 1; lag <= reach; ++lag) sum += 2 * term(lag);
    return sum;
  }

  std::vector<ByLag> plain_, weighted_, counts_;
  ByLag covariances_{}, totals_{};
};

}  // namespace

std::optional<StateScale> choose_state_scale(Blocks finest, const StateAxis& axis, const Scale& quoted,
                                             const StateRules& rules) {
  constexpr double usual_terms = 4;  // a curve's variance is so many times its mean's
  const double quoted_variance = square(2 * quoted.A_se / quoted.A);
  std::list<Blocks> ladder;
  ladder.push_back(std::move(finest));
  Blocks* best_blocks = nullptr;
  StateScale best;
  double least_error = infinity;
  double finer_variance = infinity;
  std::array<bool, longest_reach + 1> finer_ends{};
  while (true) {
    Blocks& blocks = ladder.back();
    // The drift is taken off with the longest reach, unless the tracks are too brief for that.
    const bool are_long = blocks.windows(2 * longest_reach + 2) > 0.7 * blocks.windows(4);
    const StateSteps steps(blocks, axis, are_long ? longest_reach : 1, rules);
    const bool is_last = 4 * static_cast<double>(blocks.length) > quoted.k_high;
    if (steps.drift().fits().empty()) {
      if (is_last || best_blocks != nullptr) break;
      ladder.push_back(blocks.coarser());  // longer blocks close more gaps
      continue;
    }
    const Memory memory(steps);
    const double expected = square(quoted.A) * static_cast<double>(blocks.length);
    double least_variance = infinity;
    for (std::size_t reach = 1; reach <= longest_reach; ++reach) {
      const double windows = blocks.windows(2 * reach + 2);
      if (windows < rules.fewest_blocks) break;
      const auto [level, scatter] = memory.level(reach);
      // A test misses a memory of the size of the noise, so a shorter reach or block must have passed too.
      const bool ends = memory.ends_within(reach, rules.memory_z, rules);
      const bool is_settled =
          ends && (finer_ends[reach] || memory.ends_within(reach - 1, rules.memory_z, rules));
      finer_ends[reach] = ends;
      const double offset = square(level / expected - 1);
      const double chance = quoted_variance + scatter / square(expected);
      const double doubt =
          is_settled && offset < square(rules.memory_z) * chance ? 0 : offset + quoted_variance;
      const double variance =
          usual_terms * memory.step_variance(reach) / windows / square(std::max(level, expected));
      least_variance = std::min(least_variance, variance);
      if (!(variance + doubt < least_error)) continue;
      least_error = variance + doubt;
      best_blocks = &blocks;
      best = {{}, reach, std::sqrt(doubt), !memory.ends_within(reach, rules.sure_memory_z, rules)};
    }
    const bool only_gets_worse = least_variance >= finer_variance && least_error <= 2 * least_variance;
    if (only_gets_worse || is_last) break;
    finer_variance = least_variance;
    ladder.push_back(blocks.coarser());
  }
  if (best_blocks == nullptr) return std::nullopt;
  best.blocks = std::move(*best_blocks);
  return best;
}

}  // namespace monorun
