#include "analysis/one_file.hpp"

#include <algorithm>

#include "estimate/explain.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {

OneFile::OneFile(const Options& arguments, ScaleChoice default_scale)
    : arguments_(arguments),
      k_max_(arguments.parsed("k-max", parse_whole, 1, largest_k_max)),
      analysis_{0, arguments.parsed("ties", parse_choice<Ties>).value_or(Ties::skip),
                arguments.parsed("indicator", parse_choice<Indicator>).value_or(Indicator::mean),
                arguments.parsed("scale", parse_choice<ScaleChoice>).value_or(default_scale)} {}

SourceOptions OneFile::source_options(bool prefers_table) const {
  return {arguments_.text("dataset"), arguments_.parsed("decimal", parse_choice<Decimal>), prefers_table};
}

Analysis OneFile::analysis(std::size_t places, std::size_t samples) const {
  if (k_max_ > k_max_allowed(places)) {
    throw InputError(fmt::format("--k-max {} is too large for {} values. Use {} or less.", *k_max_, places,
                                 k_max_allowed(places)));
  }
  Analysis chosen = analysis_;
  chosen.k_max = k_max_.value_or(default_k_max(std::clamp<std::size_t>(samples, 3, places)));
  return chosen;
}

Analysis OneFile::analysis(const Recording& recording) const {
  const Pool& pool = recording.pool;
  if (pool.longest() < 3) {
    throw InputError(fmt::format(
        "{} has no track of 3 frames, and one step can't tell motion from noise. Link longer tracks.",
        recording.read.file));
  }
  Analysis chosen = analysis(pool.longest(), recording.read.samples);
  if (!pool.only_series) chosen.k_max = k_max_.value_or(default_k_max(pool));
  return chosen;
}

Findings OneFile::findings(const std::string& kind, const PathResult& result, const Provenance& read,
                           double dt) const {
  const auto whole = [](auto value) { return Attribute(static_cast<std::int64_t>(value)); };
  const Estimate& e = result.estimate;
  Findings found{kind, result, {}, {}, read.notes, {}, {}};
  found.facts = {{"file", to_utf8(read.file)},
                 {"format", read.format},
                 {"column", read.columns},
                 {"dt", dt},
                 {"samples", whole(read.samples)},
                 {"missing", whole(std::min(read.missing, 1e18))},
                 {"gaps", whole(read.gaps)},
                 {"k_max", whole(found.k_max())},
                 {"ties", std::string(name_of(analysis_.ties))},
                 {"indicator", std::string(name_of(analysis_.indicator))},
                 {"scale", std::string(name_of(analysis_.scale))},
                 {"reason", explain_verdict(e, dt)}};
  found.quantities = {{"D", square(e.A_corrected) / 2, "Diffusion coefficient: A_corrected^2 / 2"},
                      {"D_se", e.A_corrected * e.A_se, "Standard error of D"}};
  std::ranges::move(remarks_on(e), std::back_inserter(found.notes));
  if (e.tube_at_k_max) found.notes.emplace_back(note_tube_at_k_max);
  if (e.estimates_disagree && e.verdict() == Verdict::ok) found.notes.emplace_back(note_estimates_disagree);
  return found;
}

}  // namespace monorun
