#pragma once

#include <string>

#include "analysis/command_results.hpp"
#include "analysis/printout.hpp"
#include "estimate/explain.hpp"
#include "input/tracks/recording.hpp"

// The answer as a person reads it.
namespace monorun {

// As the files state them. Each is empty if nothing is known of it.
struct Units {
  std::string A, D;

  static Units of(const std::string& length, const std::string& time);
};

// Values that have a unit, but none that is known, are said to have the file's own.
Notation notation_of(const Recording& recording, bool is_logged);

// The value to the digits that its error leaves, and the error.
Message with_error(double value, double error);

void describe_input(const Provenance& read, const TimeText& time, const Message& dt_source, Printout& out);
void describe_D(const Estimate& estimate, const Notation& notation, Printout& out);
void describe_A(const Estimate& estimate, const Notation& notation, bool is_uneven, Printout& out);
void describe_noise(const PoolEstimate& estimate, const Notation& notation, Printout& out);
void describe_A_star(const Estimate& estimate, const Notation& notation, bool in_detail, Printout& out);

// The local A with the scales marked; and L and A_hat side by side.
std::string plot_scales(const Estimate& estimate, const TimeText& time);
std::string plot_curves(const Estimate& estimate);
// Two plots of as many lines.
std::string side_by_side(const std::vector<std::string>& left, const std::vector<std::string>& right);

}  // namespace monorun
