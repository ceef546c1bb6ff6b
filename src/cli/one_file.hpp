#pragma once

#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "input/tracks/recording.hpp"
#include "store/findings.hpp"

// What `estimate` and `calibrate` share.
namespace monorun {

inline constexpr Range any_positive{1e-300, 1e300};

// The command's own flags, and after them the shared ones.
std::vector<Flag> with_shared_flags(std::vector<Flag> flags);

// The shared flags, checked before the file is read.
class OneFile {
 public:
  OneFile(const Arguments& arguments, ScaleChoice default_scale);

  [[nodiscard]] Source open(const std::string& path, bool prefers_table) const;
  [[nodiscard]] std::size_t largest_k() const { return k_max_.value_or(Analysis().k_max); }
  // For a series of so many places, of which `samples` hold a value.
  [[nodiscard]] Analysis analysis(std::size_t places, std::size_t samples) const;
  [[nodiscard]] Analysis analysis(const Recording& recording) const;

  [[nodiscard]] Findings findings(const std::string& kind, const PathResult& result, const Provenance& read,
                                  double dt) const;
  // Writes --out, and prints the JSON or the text.
  void deliver(const Findings& findings, const std::string& text) const;

 private:
  const Arguments& arguments_;
  std::optional<std::size_t> k_max_;
  Analysis analysis_;
};

// Throws InputError unless the flag's file can be written with nothing lost.
void check_output(const Arguments& arguments, const std::string& flag, bool may_replace);

}  // namespace monorun
