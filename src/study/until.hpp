#pragma once

#include <string>
#include <vector>

#include "base/moments.hpp"
#include "task/keys.hpp"
#include "task/schema.hpp"

namespace monorun {

inline constexpr KeyHelp limit_key{"until.max_replicates", "(1024)",
                                   "limit per point, given a target standard error: --until.RESULT=0.1%"};

// The standard error that the mean of a result is to reach.
struct Target {
  std::string name;
  std::size_t field = 0;
  double error = 0;
  bool is_percent = false;

  [[nodiscard]] double allowed_error(double mean) const {
    return is_percent ? error / 100 * std::abs(mean) : error;
  }
  [[nodiscard]] bool is_met(const Moments& values) const;
};

// What [until] says: each point gets replicates until its means are precise, or it has the most.
struct Until {
  std::vector<Target> targets;
  std::size_t least = 0, most = 1024;

  [[nodiscard]] std::string section() const;
};

// Empty without such a section. Throws InputError.
std::optional<Until> read_until(const StudyText& text, const Schema& schema, std::size_t replicates);

// What the first `count` replicates of a point say of the number that it needs.
struct Need {
  std::size_t next = 0;  // that it should have after one more round: `count` if it needs no more
  double likely = 0;     // in the end

  static Need of(const Target& target, const Moments& values, std::size_t count, std::size_t most);
  // Whatever `count` is.
  static double in_the_end(const Target& target, const Moments& values, std::size_t count, std::size_t most);
  // The greater of the two.
  Need& operator|=(const Need& other);
};

}  // namespace monorun
