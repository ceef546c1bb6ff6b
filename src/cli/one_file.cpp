#include "cli/one_file.hpp"

#include <unistd.h>

#include <algorithm>

#include "base/messages.hpp"
#include "cli/json.hpp"
#include "estimate/explain.hpp"
#include "hdf5/file.hpp"
#include "input/bytes/encoding.hpp"
#include "input/formats.hpp"

namespace monorun {

namespace fs = std::filesystem;

std::vector<Flag> with_shared_flags(std::vector<Flag> flags) {
  flags.insert(
      flags.end(),
      {{"scale", "WHICH", "the diffusive scale to quote: finest, coarsest, or auto to be told of several"},
       {"k-max", "N", "largest lag of the paper's curves (default: 400, less if the data are short)"},
       {"ties", "RULE", "skip (default) leaves zero increments out; strict is the paper's rule"},
       {"indicator", "NAME", "what the tube is fitted to: mean, remaining, variance, frequency"},
       {"dataset", "PATH", "the dataset of an HDF5 or .npz file; PATH[i,j] picks a part"},
       {"decimal", "MARK", "point or comma, where a file could mean either"},
       {"json", "", "print everything as JSON"},
       {"out", "FILE.h5", "write everything to an HDF5 file, for `monorun report`"},
       {"overwrite", "", "let an output replace a file of another kind"}});
  return flags;
}

void check_output(const Arguments& arguments, const std::string& flag, bool may_replace) {
  const fs::path path = arguments.flags.at(flag);
  const auto refuse = [&](std::string_view fault) {
    throw InputError(fmt::format("--{}: {} {}.", flag, path.string(), fault));
  };
  std::error_code ignored;
  for (const std::string& input : arguments.operands) {
    if (fs::equivalent(path, input, ignored)) refuse("is the input file. Choose another name");
  }
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
    refuse("is a directory or a device. Name a file");
  if (fs::exists(path, ignored) && !may_replace && !arguments.has("overwrite"))
    refuse("exists. Choose another name, or add --overwrite to replace it");
  fs::create_directories(fs::absolute(path).parent_path(), ignored);
  if (access(fs::absolute(path).parent_path().c_str(), W_OK | X_OK) != 0)
    refuse("lies in a directory that can't be written. Choose another place");
}

OneFile::OneFile(const Arguments& arguments, ScaleChoice default_scale)
    : arguments_(arguments),
      k_max_(arguments.parsed("k-max", parse_whole, 1, largest_k_max)),
      analysis_{0, arguments.parsed("ties", parse_choice<Ties>).value_or(Ties::skip),
                arguments.parsed("indicator", parse_choice<Indicator>).value_or(Indicator::mean),
                arguments.parsed("scale", parse_choice<ScaleChoice>).value_or(default_scale)} {
  if (const auto out = arguments.text("out"))
    check_output(arguments, "out", hdf5::is_hdf5(*out) && holds_findings(*out));
}

Source OneFile::open(const std::string& path, bool prefers_table) const {
  return open_source(
      path, {arguments_.text("dataset"), arguments_.parsed("decimal", parse_choice<Decimal>), prefers_table});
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
  const auto whole = [](auto value) { return hdf5::Attribute(static_cast<std::int64_t>(value)); };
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

void OneFile::deliver(const Findings& findings, const std::string& text) const {
  if (const auto out = arguments_.text("out")) write_findings(*out, findings);
  fmt::print("{}", arguments_.has("json") ? to_json(findings) : text);
  static_cast<void>(std::fflush(stdout));  // main reports a failure; the notes are to come last
  for (const std::string& note : findings.notes) tell("warning: {}", note);
}

}  // namespace monorun
