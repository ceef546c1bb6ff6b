#pragma once

#include <string>
#include <vector>

#include "analysis/answer.hpp"
#include "analysis/command_results.hpp"
#include "estimate/explain.hpp"
#include "input/columns/request.hpp"
#include "input/tracks/recording.hpp"

// What `estimate` and `calibrate` share.
namespace monorun {

inline constexpr Range any_positive{1e-300, 1e300};

// Their options, checked before the file is read.
class SharedOptions {
 public:
  SharedOptions(const Options& asked, ScaleChoice default_scale);

  // The operand of this number, with its name as UTF-8.
  [[nodiscard]] Source open(const Inputs& inputs, std::size_t operand, bool prefers_table) const;
  [[nodiscard]] std::size_t largest_k() const { return k_max_.value_or(Analysis().k_max); }
  // For a series of so many places, of which `samples` hold a value.
  [[nodiscard]] Analysis analysis(std::size_t places, std::size_t samples) const;
  [[nodiscard]] Analysis analysis(const Recording& recording) const;

  [[nodiscard]] CommandResults results(const std::string& kind, const PathResult& result,
                                       const Provenance& read, const Notation& notation) const;

 private:
  const Options& asked_;
  std::optional<std::size_t> k_max_;
  Analysis analysis_;
};

// A pixel size without a unit takes the one that is named beside it.
void take_units(const Options& asked, Request& request, const Message& advice_on_conversion = {});

std::vector<Quantity> quantities_of_D(const Estimate& estimate);

// Takes the `ok` from an estimate whose input left a doubt.
inline void heed_doubts(const Provenance& read, Estimate& e) {
  if (read.has_doubt() && e.verdict() == Verdict::ok) e.cause = Cause::unused_input;
}

}  // namespace monorun
