#pragma once

#include <string>
#include <vector>

#include "analysis/options.hpp"
#include "input/tracks/recording.hpp"
#include "model/findings.hpp"

// What `estimate` and `calibrate` share.
namespace monorun {

inline constexpr Range any_positive{1e-300, 1e300};

// The shared flags, checked before the file is read.
class OneFile {
 public:
  OneFile(const Options& arguments, ScaleChoice default_scale);

  [[nodiscard]] SourceOptions source_options(bool prefers_table) const;
  [[nodiscard]] std::size_t largest_k() const { return k_max_.value_or(Analysis().k_max); }
  // For a series of so many places, of which `samples` hold a value.
  [[nodiscard]] Analysis analysis(std::size_t places, std::size_t samples) const;
  [[nodiscard]] Analysis analysis(const Recording& recording) const;

  [[nodiscard]] Findings findings(const std::string& kind, const PathResult& result, const Provenance& read,
                                  double dt) const;

 private:
  const Options& arguments_;
  std::optional<std::size_t> k_max_;
  Analysis analysis_;
};

}  // namespace monorun
