#include "estimate/findings.hpp"

#include <algorithm>
#include <vector>

#include "base/text.hpp"

namespace monorun {
namespace {

// Short tracks give values that are mostly chance, and often negative.
bool can_be_told_apart(std::span<const TrackEstimate> tracks) {
  const auto known =
      std::ranges::count_if(tracks, [](const TrackEstimate& track) { return track.D > 3 * track.D_se; });
  return 5 * static_cast<std::size_t>(known) >= 4 * tracks.size();
}

}  // namespace

Message tube_at_k_max_text() {
  return Message(
      "The paper's rule reached the largest lag, so its estimate <A_star=A*> may change with a larger "
      "k_max.");
}

Message estimates_disagree_text() {
  return Message(
      "<A_star> and <A_corrected> differ by more than 10%. <A_star> is not corrected for bias, and may "
      "describe another time scale; where the verdict is ok, prefer <A_corrected>.");
}

void add_findings(const Estimate& e, const TimeText& time, Findings& findings) {
  if (e.outliers > 0) {
    warn(findings, "outliers",
         "{} value(s) were set aside as glitches, as they lie far from both their neighbours. The run-length "
         "curves and <A_star> still include them.",
         e.outliers);
  }
  if (e.frozen > 0) {
    warn(findings, "frozen",
         "{} value(s) were set aside because they stand still, as with a stuck sensor or a padded track. The "
         "run-length curves and <A_star> still include them. If the pauses belong to the motion, "
         "<A_corrected> describes the motion between them.",
         e.frozen);
  }
  if (e.jumps > 0 && e.verdict() == Verdict::no_scale) {
    warn(findings, "jumps", "The series has {} lasting jump(s), far larger than its other steps.", e.jumps);
  } else if (e.jumps > 0 && e.cause != Cause::jumps) {
    warn(findings, "jumps", "A few lasting jumps stand out. {}", with_and_without_jumps(e));
  }
  if (e.speeds_up && e.verdict() == Verdict::ok) {
    warn(findings, "slow_drift",
         "Beyond the lag {} the series spreads faster, as under a slow drift. <A_corrected> leaves that out, "
         "and is not the long-time A.",
         time.of_lag(e.scales.back().k_high));
  }
  if (e.tube_at_k_max) warn(findings, "tube_at_k_max", "{}", tube_at_k_max_text());
  if (e.estimates_disagree && e.verdict() == Verdict::ok)
    warn(findings, "estimates_disagree", "{}", estimates_disagree_text());
}

void add_findings(const PoolEstimate& e, std::span<const std::string> names, Findings& findings) {
  std::vector<Message> each;
  std::vector<Message> drifts;
  for (std::size_t c = 0; c < names.size(); ++c) {
    const auto own = std::ranges::find(e.coordinates, c, &CoordinateEstimate::place);
    const std::string name = in_quotes(names[c]);
    if (own == e.coordinates.end()) {
      warn(findings, "constant_coordinate", "The coordinate {} never changes, and was left out.", name);
      continue;
    }
    const Message A("{:.4g} +- {:.2g} in {}", own->A, own->A_se, name);
    each.push_back(A);
    const Message velocity("{:.3g} in {}", own->drift, name);
    if (own->drift != 0) drifts.push_back(velocity);
  }
  if (e.anisotropic) {
    warn(findings, "anisotropic", "The coordinates differ: A is {}. <A_corrected> is their root mean square.",
         Message::joined(each, ", "));
  }
  if (e.mixed_tracks) {
    warn(findings, "mixed_tracks", "The tracks are a mixture{}. monorun gives the mean of their D. {}{}",
         e.spread > 0 ? fmt::format(": their mean squared steps scatter by {:.0f}%", 100 * e.spread) : "",
         can_be_told_apart(e.tracks)
             ? Message("They are long enough to be told apart, and <per-track> lists the D of each.")
             : Message("They are too short to be told apart one by one. saSPT, Spot-On and ExTrack fit the "
                       "fractions of such a mixture."),
         std::isnan(e.localisation_error)
             ? ""
             : " The tracks might instead differ only in their localisation error, which would not bias D.");
  }
  if (e.follows_sampling) {
    warn(findings, "follows_sampling",
         "A changes with the rate of sampling, as when prices move more in busy trading. <A_corrected> is "
         "its root mean square over time, which has a larger error. For more detail, analyse densely and "
         "sparsely sampled stretches separately.");
  }
  if (e.common_share > 0) {
    warn(findings, "common_drift",
         "The tracks have a common drift, which makes up to {:.2g}% of their squared increments. "
         "<remove-drift> subtracts it.",
         std::min(99.0, 100 * e.common_share));
  }
  if (!drifts.empty()) {
    warn(findings, "mean_velocity",
         "The tracks have a common drift with the mean velocity {}. <A_corrected> leaves its steady part "
         "out, but the run-length curves and <A_star> need <remove-drift>.",
         Message::joined(drifts, " and "));
  }
}

}  // namespace monorun
