#include "cli/answer.hpp"
#include "cli/one_file.hpp"
#include "input/header.hpp"

namespace monorun {
namespace {

double parse_period(std::string_view text) {
  const double period = multiple_of_pi(text).value_or(0);
  if (period >= any_positive.low && period <= any_positive.high) return period;
  throw InputError(
      fmt::format("{} is no period. Give a positive number, such as 360, or 2pi.", in_quotes(text)));
}

int estimate(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const OneFile job(arguments, ScaleChoice::automatic);
  const SeriesRequest request{arguments.text("column"),
                              arguments.text("time-column"),
                              arguments.parsed("dt", parse_real, any_positive),
                              arguments.parsed("period", parse_period),
                              arguments.has("log"),
                              job.largest_k()};
  if (request.log && request.period) throw InputError("--log and --period exclude each other. Keep one.");
  const Series series = read_series(*job.open(), request);
  const Estimate result = estimate_track({series.values, series.omissions}, series.dt,
                                         job.analysis(series.values.size(), series.read.samples));
  Findings findings = job.findings("estimate", {result, {}}, series.read, series.dt);
  findings.facts["log"] = std::int64_t{request.log ? 1 : 0};
  job.deliver(findings, fmt::format("{}{}\n{}\n{}", describe_input(series.read, series.dt, series.dt_source),
                                    request.log ? labelled("values", "natural logarithms") : "",
                                    describe_estimate(result, series.dt), plot_curves(result, series.dt)));
  return exit_done;
}

}  // namespace

Command estimate_command() {
  return {"estimate",
          "FILE",
          "Estimate A from a series in a text, .npy or HDF5 file, or in - for standard input.",
          with_shared_flags({{"column", "C", "the values: a name, or a number counted from 1"},
                             {"dt", "X", "the spacing of the samples"},
                             {"time-column", "C", "take the spacing, and any gaps, from this column"},
                             {"period", "P", "unwrap an angle or a periodic box: 2pi, 360, 4.2"},
                             {"log", "", "use the logarithms of the values, as for prices"}}),
          "monorun estimate trace.csv --column x --dt 0.0025",
          "",
          estimate};
}

}  // namespace monorun
