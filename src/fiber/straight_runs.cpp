#include "fiber/straight_runs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/moments.hpp"
#include "fiber/tracing.hpp"

namespace monorun {
namespace {

// So large a share of normal bends lies under 0.39 times their root mean square, and of Student's with three
// degrees of freedom under 0.25. Three points to a segment already leave a third of the bends at 0.
constexpr double straight_share = 0.3;
constexpr double straight_bend = 0.08;
constexpr std::size_t fewest_bends = 100;

// At each point. NaN at the ends and beside a gap.
std::vector<double> bends_of(const Trace& trace) {
  const auto& [x, y] = trace;
  std::vector<double> bends(x.size(), missing);
  for (std::size_t n = 1; n + 1 < x.size(); ++n) {
    const std::array in{x[n] - x[n - 1], y[n] - y[n - 1]};
    const std::array out{x[n + 1] - x[n], y[n + 1] - y[n]};
    bends[n] = std::abs(std::atan2(in[0] * out[1] - in[1] * out[0], in[0] * out[0] + in[1] * out[1]));
  }
  return bends;
}

// A corner that lay between two points shows in both, by how near it was.
Trace corners_of(const Trace& trace, double least_bend) {
  const std::vector<double> bends = bends_of(trace);
  Trace corners;
  for (std::size_t n = 0; n < trace.size(); ++n) {
    if (bends[n] <= least_bend) continue;
    const bool is_cut =
        bends[n] > 0 && bends[n + 1] > least_bend && bends[n - 1] <= least_bend && bends[n + 2] <= least_bend;
    const std::size_t other = is_cut ? n + 1 : n;
    const double share = is_cut ? bends[other] / (bends[n] + bends[other]) : 0;
    corners.x.push_back(std::lerp(trace.x[n], trace.x[other], share));
    corners.y.push_back(std::lerp(trace.y[n], trace.y[other], share));
    n = other;
  }
  return corners;
}

}  // namespace

bool keep_only_corners(std::vector<Trace>& traces, Findings& findings) {
  std::vector<double> bends;
  Moments steps;
  for (const Trace& trace : traces) {
    std::ranges::copy_if(bends_of(trace), std::back_inserter(bends),
                         [](double bend) { return !std::isnan(bend); });
    for (std::size_t n = 1; n < std::min<std::size_t>(trace.size(), 1000); ++n)
      steps.add(std::hypot(trace.x[n] - trace.x[n - 1], trace.y[n] - trace.y[n - 1]));
  }
  if (bends.size() < fewest_bends) return false;
  const double usual = std::sqrt(std::inner_product(bends.begin(), bends.end(), bends.begin(), 0.0) /
                                 static_cast<double>(bends.size()));
  const auto place =
      bends.begin() + static_cast<std::ptrdiff_t>(straight_share * static_cast<double>(bends.size()));
  std::ranges::nth_element(bends, place);
  // Chains of pixels have straight runs too, and are thinned.
  if (!(*place < straight_bend * usual) || lattice_of(traces, steps.mean()) > 0) return false;
  // Rounded coordinates bend a straight run a little, by up to about ten times that quantile.
  const double least_bend = std::max(10 * *place, 1e-6 * usual);
  std::vector<Trace> corners;
  std::size_t kept = 0;
  for (const Trace& trace : traces) {
    Trace own = corners_of(trace, least_bend);
    kept += own.size();
    if (own.size() >= 4) corners.push_back(std::move(own));
  }
  if (corners.empty() || kept < fewest_bends / 3) return false;
  warn(findings, "straight_runs",
       "Most points lie on straight lines between others, as after a linear interpolation. Only the {} "
       "corners were used, and <dt>, if given, was ignored.",
       kept);
  traces = std::move(corners);
  return true;
}

}  // namespace monorun
