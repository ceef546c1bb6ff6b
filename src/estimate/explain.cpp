#include "estimate/explain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"

namespace monorun {
namespace {

std::string with_times(const Scale& scale, double dt) {
  return fmt::format("A = {:.4g} +- {:.2g} at times {:.3g} to {:.3g}", scale.A, scale.A_se, scale.k_low * dt,
                     scale.k_high * dt);
}

std::string both_ways(const Estimate& e) {
  return fmt::format("A is {:.4g} with the {} jump(s), and {:.4g} without.", e.A_corrected, e.jumps,
                     e.A_without_jumps);
}

}  // namespace

std::string explain_verdict(const Estimate& e, double dt) {
  std::string reason(reason_for(e.cause));
  if (e.cause == Cause::jumps) return fmt::format("{} {}", reason, both_ways(e));
  if (e.cause == Cause::unsettled) {
    const LocalA& last = e.local.back();
    return fmt::format("{} Here {}, and about {:.2g} near the time {:.2g}.", reason,
                       with_times({e.A_corrected, e.A_se, e.k_low, e.k_high}, dt), last.A, last.k * dt);
  }
  if (e.cause != Cause::several_scales) return reason;
  std::vector<std::string> each;
  for (const Scale& scale : e.scales) each.push_back(with_times(scale, dt));
  return fmt::format(
      "The series is a diffusion on {} time scales: {}. A_corrected is that of the finest. Choose with "
      "--scale "
      "finest, or --scale coarsest for the long-time A.",
      each.size(), fmt::join(each, "; "));
}

std::vector<std::string> remarks_on(const Estimate& e) {
  std::vector<std::string> remarks;
  if (e.outliers > 0) {
    remarks.push_back(
        fmt::format("{} value(s) were set aside as glitches, far from both their neighbours. The curves and "
                    "A_star keep them.",
                    e.outliers));
  }
  if (e.jumps > 0 && e.verdict() == Verdict::no_scale) {
    remarks.push_back(
        fmt::format("The series has {} lasting jump(s), far larger than its other steps.", e.jumps));
  } else if (e.jumps > 0 && e.cause != Cause::jumps) {
    remarks.push_back("A few lasting jumps stand out. " + both_ways(e));
  }
  return remarks;
}

std::vector<std::string> remarks_on(const PoolEstimate& e, std::span<const std::string> names) {
  std::vector<std::string> remarks;
  std::vector<std::string> each;
  std::vector<std::string> drifts;
  for (std::size_t c = 0; c < names.size(); ++c) {
    const auto own = std::ranges::find(e.coordinates, c, &CoordinateEstimate::place);
    if (own == e.coordinates.end()) {
      remarks.push_back(
          fmt::format("The coordinate {} never changes, and was left out.", in_quotes(names[c])));
      continue;
    }
    each.push_back(fmt::format("{:.4g} +- {:.2g} in {}", own->A, own->A_se, in_quotes(names[c])));
    if (own->drift != 0) drifts.push_back(fmt::format("{:.3g} in {}", own->drift, in_quotes(names[c])));
  }
  if (e.anisotropic) {
    remarks.push_back(fmt::format("The coordinates differ: A is {}. A_corrected is their root mean square.",
                                  fmt::join(each, ", ")));
  }
  if (e.mixed_tracks) {
    remarks.push_back(fmt::format(
        "The tracks are a mixture{}. A_corrected is their root mean square, and --per-track lists them.",
        e.spread > 0 ? fmt::format(": their mean squared steps scatter by {:.0f}%", 100 * e.spread) : ""));
  }
  if (e.common_share > 0) {
    remarks.push_back(
        fmt::format("The tracks have a common drift, which makes up to {:.2g}% of their squared increments. "
                    "--remove-drift takes it off.",
                    std::min(99.0, 100 * e.common_share)));
  }
  if (!drifts.empty()) {
    remarks.push_back(
        fmt::format("The tracks have a common drift with the mean velocity {}. A_corrected leaves its steady "
                    "part out, but the curves and A_star need --remove-drift.",
                    fmt::join(drifts, " and ")));
  }
  return remarks;
}

}  // namespace monorun
