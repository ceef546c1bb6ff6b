#include "analysis/describe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/digits.hpp"
#include "input/table/units.hpp"

namespace monorun {
namespace {

Message with_interval(double value, double error, const std::string& unit, double low, double high) {
  const auto end = [&](double exact) { return RoundedValue(exact, error).plain_value(); };
  return Message("{}{}, 95% interval {} to {}", with_error(value, error), unit, end(low), end(high));
}

void describe_scales(const Estimate& e, const Notation& notation, Printout& out) {
  for (std::size_t i = 0; e.scales.size() > 1 && i < e.scales.size(); ++i) {
    const Scale& scale = e.scales[i];
    out.add(i == 0 ? "all scales" : "",
            Message("{}: A = {} at times {}; D = {}", i + 1, with_error(scale.A, scale.A_se),
                    notation.time.of_lags(scale.k_low, scale.k_high),
                    with_error(square(scale.A) / 2, scale.A * scale.A_se)));
  }
}

}  // namespace

Units Units::of(const std::string& length, const std::string& time) {
  if (length.empty()) return {time.empty() ? "" : "per √" + time, time.empty() ? "" : "per " + time};
  const std::string own = length.find_first_of("/^ ") == std::string::npos ? length : "(" + length + ")";
  const std::string per = time.empty() ? "(unit of dt)" : time;
  return {own + "/√" + per, own + "²/" + per};
}

Notation notation_of(const Recording& recording, bool is_logged) {
  const std::string& time = recording.time_unit;
  const bool is_unnamed = recording.unit.empty() && !is_logged && !time.empty();
  const Units units = Units::of(is_unnamed ? "unit of the values" : recording.unit, time);
  const auto after_number = [](const std::string& unit) { return unit.empty() ? "" : " " + unit; };
  return {
      {recording.dt, time, time == "yr" ? 365.25 * 86400 : static_cast<double>(seconds_in(time).value_or(0))},
      after_number(units.A),
      after_number(units.D),
      after_number(recording.unit)};
}

Message with_error(double value, double error) {
  const RoundedValue rounded(value, error);
  return Message("{} +- {}", rounded.plain_value(),
                 rounded.error.empty() ? fmt::format("{:.2g}", error) : rounded.plain_error());
}

void describe_input(const Provenance& read, const TimeText& time, const Message& dt_source, Printout& out) {
  std::string file = read.file;
  std::ranges::replace_if(
      file, [](char c) { return static_cast<unsigned char>(c) < ' '; }, '?');
  const std::string gaps =
      read.missing == 0 ? "none missing"
                        : fmt::format("{:.0f} missing, with {} gap(s) inside", read.missing, read.gaps);
  out.add("read", Message("{} ({}), column {}", file, read.format, read.columns));
  out.add("samples", read.is_uneven ? Message("{} at uneven times, {}; their mean step is dt = {}, from {}",
                                              read.samples, gaps, time.of_lag(1, 6), dt_source)
                                    : Message("{}, {}; dt = {} from {}", read.samples, gaps,
                                              time.of_lag(1, 9), dt_source));
}

void describe_D(const Estimate& e, const Notation& notation, Printout& out) {
  const double D = diffusion_coefficient(e.A_corrected);
  out.add("D = A^2/2", std::isnan(D) ? Message("none")
                                     : with_interval(D, e.A_corrected * e.A_se, notation.of_D,
                                                     square(e.A_low) / 2, square(e.A_high) / 2));
}

void describe_A(const Estimate& e, const Notation& notation, bool is_uneven, Printout& out) {
  if (e.verdict() == Verdict::no_scale) {
    out.add("A_corrected", Message("none"));
  } else {
    out.add("A_corrected", with_interval(e.A_corrected, e.A_se, notation.of_A, e.A_low, e.A_high));
    out.add("scale", Message("{} (lags of {} to {} {}){}", notation.time.of_lags(e.k_low, e.k_high), e.k_low,
                             e.k_high, is_uneven ? "mean steps" : "samples",
                             e.levels_off && e.k_high == e.scales.back().k_high
                                 ? "; then the motion levels off, as in a trap"
                                 : ""));
  }
  if (e.levels_off) {
    out.add("trap",
            Message("the standard deviation of the position is {:.3g}{}; the long-time A is under {:.2g}{}",
                    e.trap_size, notation.of_length, e.A_upper_bound, notation.of_A));
  }
  describe_scales(e, notation, out);
  if (!e.tone_periods.empty()) {
    std::vector<std::string> periods(e.tone_periods.size());
    std::ranges::transform(e.tone_periods, periods.begin(),
                           [&](double period) { return notation.time.of_lag(period); });
    out.add("left out",
            Message("oscillations near the period(s) {}", fmt::format("{}", fmt::join(periods, ", "))));
  }
}

void describe_noise(const PoolEstimate& e, const Notation& notation, Printout& out) {
  if (std::isnan(e.localisation_error)) return;
  const double blurred = e.localisation_error_blurred;
  const bool blur_matters = blurred - e.localisation_error > e.localisation_error_se;
  out.add("noise",
          Message("{}{} on each value, the localisation error{}{}",
                  with_error(e.localisation_error, e.localisation_error_se), notation.of_length,
                  e.coordinates.size() > 2 ? ", as a root mean square over the coordinates" : "",
                  blur_matters ? fmt::format("; {} with motion blur over the whole frame",
                                             RoundedValue(blurred, e.localisation_error_se).plain_value())
                               : ""));
}

void describe_A_star(const Estimate& e, const Notation& notation, bool in_detail, Printout& out) {
  if (std::isnan(e.k_star)) return;
  const std::string scale = notation.time.of_lag(e.k_star);
  out.add(
      "A_star",
      Message(
          "{:.5g}, the paper's estimate{}{}", e.A_star,
          in_detail
              ? fmt::format(
                    ": taken at the lag {}, beyond which the path's monotone runs are those of a diffusion",
                    scale)
              : ", without corrections",
          e.verdict() == Verdict::no_scale ? "; not to be quoted" : ""));
}

}  // namespace monorun
