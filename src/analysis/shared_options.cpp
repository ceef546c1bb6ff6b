#include "analysis/shared_options.hpp"

#include <algorithm>

#include "base/wording.hpp"
#include "estimate/findings.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/units.hpp"
#include "input/tracks/conversion.hpp"

namespace monorun {
namespace {

std::string parse_unit(std::string_view text) {
  std::string unit = plain_unit(text);
  if (unit.empty() || std::isdigit(static_cast<unsigned char>(unit[0])) != 0 || unit[0] == '.') {
    throw InputError(Message(
        "{} is no unit. Name one, such as nm. For the size of a pixel, give <pixel-size>.", in_quotes(text)));
  }
  return unit;
}

}  // namespace

void take_units(const Options& asked, Request& request, const Message& advice_on_conversion) {
  request.unit = asked.parsed("unit", parse_unit).value_or("");
  request.report_in = asked.parsed("report-in", parse_unit_of_D);
  std::optional<Measure>& size = request.pixel_size = asked.parsed("pixel-size", parse_pixel_size);
  if (!size) return;
  if (metres_in(request.unit)) {
    if (!size->unit.empty() && metres_in(size->unit) != metres_in(request.unit)) {
      throw InputError(Message(
          "<unit> says that the values are in {}, and <pixel-size> that they count pixels. Keep one.{}",
          request.unit, advice_on_conversion));
    }
    size->unit = std::exchange(request.unit, "");
  }
  if (size->unit.empty())
    throw InputError(Message("<pixel-size> needs its unit, as in <pixel-size={}um>.", size->value));
}

std::vector<Quantity> quantities_of_D(const Estimate& e) {
  return {{"D", diffusion_coefficient(e.A_corrected), "Diffusion coefficient: A_corrected^2 / 2"},
          {"D_se", std::isnan(diffusion_coefficient(e.A_corrected)) ? missing : e.A_corrected * e.A_se,
           "Standard error of D"},
          {"D_low", diffusion_coefficient(e.A_low), "Lower end of the 95% interval for D"},
          {"D_high", diffusion_coefficient(e.A_high), "Upper end of the 95% interval for D"}};
}

SharedOptions::SharedOptions(const Options& asked, ScaleChoice default_scale)
    : asked_(asked),
      k_max_(asked.parsed("k-max", parse_whole, 1, largest_k_max)),
      analysis_{0, asked.parsed("ties", parse_choice<Ties>).value_or(Ties::skip),
                asked.parsed("indicator", parse_choice<Indicator>).value_or(Indicator::mean),
                asked.parsed("scale", parse_scale).value_or(default_scale)} {}

Source SharedOptions::open(const Inputs& inputs, std::size_t operand, bool prefers_table) const {
  Source source = inputs.open(operand, {asked_.text("dataset"),
                                        asked_.parsed("decimal", parse_choice<Decimal>),
                                        prefers_table,
                                        asked_.text(asked_.has("column") ? "column" : "columns"),
                                        asked_.has("velocity"),
                                        {asked_.text("topology"), asked_.text("select"), asked_.text("types"),
                                         asked_.has("molecules")}});
  std::string& name = source.table ? source.table->name : source.trajectory->name;
  name = to_utf8(name);
  for (const char* flag : {"topology", "select", "molecules"}) {
    if (!asked_.has(flag) || (source.trajectory && source.trajectory->is_chosen)) continue;
    throw InputError(Message(
        "{} is for XTC, TRR, DCD, GRO, PDB, AMBER and XDATCAR files, and {} is read as {}. Drop it{}.",
        Message::option(flag), name, source.described().format,
        source.trajectory ? Message("; <types> picks its atoms") : Message()));
  }
  return source;
}

Analysis SharedOptions::analysis(std::size_t places, std::size_t samples) const {
  if (k_max_ > k_max_allowed(places)) {
    throw InputError(Message("<k-max={}> is too large for {} values. Use {} or less.", *k_max_, places,
                             k_max_allowed(places)));
  }
  Analysis chosen = analysis_;
  chosen.k_max = k_max_.value_or(default_k_max(std::clamp<std::size_t>(samples, 3, places)));
  return chosen;
}

Analysis SharedOptions::analysis(const Recording& recording) const {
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

CommandResults SharedOptions::results(const std::string& kind, const PathResult& result,
                                      const Provenance& read, const Notation& notation) const {
  const auto whole = [](auto value) { return Attribute(static_cast<std::int64_t>(value)); };
  const Estimate& e = result.estimate;
  CommandResults found{kind, result, {}, {}, explain_verdict(e, notation), read.findings, {}, {}};
  found.facts = {{"file", read.file},
                 {"format", read.format},
                 {"column", read.columns},
                 {"dt", notation.time.dt},
                 {"samples", whole(read.samples)},
                 {"missing", whole(std::min(read.missing, 1e18))},
                 {"gaps", whole(read.gaps)},
                 {"k_max", whole(found.k_max())},
                 {"ties", std::string(name_of(analysis_.ties))},
                 {"indicator", std::string(name_of(analysis_.indicator))},
                 {"scale", std::string(name_of(analysis_.scale))}};
  found.quantities = quantities_of_D(e);
  add_findings(e, notation.time, found.findings);
  return found;
}

}  // namespace monorun
