#include "analysis/by_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/describe.hpp"
#include "analysis/fitted_equation.hpp"
#include "base/text.hpp"

namespace monorun {
namespace {

struct StateArray {
  const char* name;
  double StateBin::*member;
  const char* description;
};

constexpr std::array<StateArray, 9> state_arrays{{
    {"x", &StateBin::x, "The middle of each bin of states"},
    {"A", &StateBin::A, "A at x; NaN where the state is seldom visited"},
    {"A_se", &StateBin::A_se, "Standard error of A at x"},
    {"F", &StateBin::F, "The Ito drift at x"},
    {"F_se", &StateBin::F_se, "Standard error of F at x"},
    {"share", &StateBin::share, "Share of the time that is spent in the bin"},
    {"x_low", &StateBin::x_low, "Lower end of the bin"},
    {"x_high", &StateBin::x_high, "Upper end of the bin"},
    {"potential", &StateBin::potential,
     "Minus the logarithm of the density that A and F imply, with its minimum at 0"},
}};

std::string table_of(std::span<const StateBin> bins) {
  const std::size_t rows = std::min<std::size_t>(9, bins.size());
  const auto row = [](const std::string& x, const std::string& A, const std::string& F) {
    return fmt::format("{:>14}  {:>24}  {:>24}\n", x, A, F);
  };
  const auto shown = [](double value, double error) {
    return std::isnan(value) ? "-" : with_error(value, error).text(Audience::command_line);
  };
  // Enough digits to tell the bins apart, however far from 0 they lie.
  const double size = std::max(std::abs(bins.front().x_low), std::abs(bins.back().x_high));
  const int digits = 3 + static_cast<int>(std::log10(2 * size / (bins.back().x_high - bins.front().x_low)));
  std::string text = row("x", "A(x)", "F(x)");
  for (std::size_t i = 0; i < rows; ++i) {
    const StateBin& bin = bins[(2 * i + 1) * bins.size() / (2 * rows)];
    text += row(fmt::format("{:.{}g}", bin.x, digits), shown(bin.A, bin.A_se), shown(bin.F, bin.F_se));
  }
  return text;
}

std::string places_of_walls(const ByState& by) {
  if (std::isnan(by.low_wall) || std::isnan(by.high_wall))
    return fmt::format("near {:.4g}", std::fmax(by.low_wall, by.high_wall));
  return fmt::format("near {:.4g} and {:.4g}", by.low_wall, by.high_wall);
}

}  // namespace

void add_dependence(const Recording& recording, std::span<const StateDependence> shown, bool is_logged,
                    CommandResults& reported) {
  reported.quantities.push_back(
      {"state_dependent", shown.empty() ? 0.0 : 1.0, "1 if A is shown to depend on the state", true});
  for (const StateDependence& one : shown) {
    if (std::isnan(one.least_A)) {
      warn(reported.findings, "state_dependent",
           "A depends on the state: it grows about like x, and the logarithms are a diffusion. Give <log>.");
      continue;
    }
    const std::string& name = recording.coordinates[one.coordinate];
    const bool is_alone = recording.coordinates.size() == 1;
    warn(reported.findings, "state_dependent",
         "A depends on the state{}: over the commonly visited values of x it ranges from about {:.3g} to "
         "{:.3g}. <A_corrected> is its root mean square along the path. <by-state>{} gives A(x).{}",
         is_alone ? "" : " in " + in_quotes(name), one.least_A, one.greatest_A,
         is_alone ? "" : ", with that column alone,",
         one.grows_like_x && !is_logged
             ? Message(" A grows about like x, so with <log> it is nearly constant.")
             : Message());
  }
}

void describe_dependence(std::span<const StateDependence> shown, Printout& out) {
  if (shown.empty()) return;
  out.add("state",
          std::isnan(shown[0].least_A)
              ? Message("A grows in proportion to x. Give <log>.")
              : Message("A depends on x, so <A_corrected> is a root mean square. <by-state> gives A(x)."));
}

void add_state_results(const std::optional<ByState>& by, CommandResults& reported) {
  for (const auto& [name, member, description] : state_arrays) {
    Listed& list = reported.by_state.emplace_back(Listed{name, "state_bin", {}, description});
    for (std::size_t i = 0; by && i < by->bins.size(); ++i) list.values.push_back(by->bins[i].*member);
  }
  if (!by) return;
  reported.quantities.insert(reported.quantities.end(),
                             {{"by_state_block", static_cast<double>(by->block),
                               "Samples that by_state averages into a block", true},
                              {"by_state_reach", static_cast<double>(by->reach),
                               "Blocks over which by_state allows the noise to be correlated", true},
                              {"by_state_period", by->circle.period,
                               "The period of x in by_state; 0 unless x covers the whole period"}});
}

void add_by_state(const Recording& recording, const std::optional<ByState>& by, CommandResults& reported) {
  add_state_results(by, reported);
  Findings& findings = reported.findings;
  if (!by && reported.result.estimate.verdict() == Verdict::no_scale)
    return warn(findings, "by_state_none", "<by-state> gives nothing, as there is no diffusive scale.");
  if (!by && recording.read.is_uneven) {
    return warn(findings, "by_state_none",
                "<by-state> gives nothing: at uneven times it needs 80% of the time steps within 25% of the "
                "typical one, and 200 steps at the diffusive scale.");
  }
  if (!by) {
    return warn(
        findings, "by_state_none",
        "<by-state> gives nothing: it needs 200 steps at the diffusive scale, and no strong memory, to get A "
        "within 25% at any value of x. Record longer, and subtract any drift that changes with time.");
  }
  const std::string& name = recording.coordinates[by->coordinate];
  reported.facts.insert({{"by_state_coordinate", name}, {"by_state_equation", equation_of(*by)}});
  if (recording.coordinates.size() > 1) {
    warn(findings, "by_state_one_coordinate",
         "<by-state> describes {} as a function of itself alone. <columns> picks another.", in_quotes(name));
  }
  if (by->is_unresolved) {
    warn(findings, "by_state_unresolved",
         "A(x) or F(x) needs the finest resolution that these data allow, and may have finer detail that the "
         "error bands do not cover. Sample faster, or record longer.");
  }
  if (!std::isnan(by->low_wall) || !std::isnan(by->high_wall)) {
    warn(findings, "by_state_walls",
         "The distribution of x ends abruptly {}, as at a wall. A(x) and F(x) leave out the values within a "
         "few steps of it, and the equation has no wall.",
         places_of_walls(*by));
  }
  if (by->has_memory) {
    warn(findings, "by_state_memory",
         "The steps have a memory that the state does not explain, so no equation in x alone holds, and F(x) "
         "may be off by more than its error band. Look for a hidden variable, or try another <scale>.");
  }
  if (by->doubt > 0.05) {
    warn(findings, "by_state_uncertain_level",
         "A(x) may be off by {:.0f}% at every x alike, as no time scale gives the mean A reliably. A_se "
         "includes this uncertainty, but the equation does not.",
         100 * by->doubt);
  }
  if (recording.read.is_uneven ? by->scale.k_low * by->dt > reported.result.estimate.k_high * recording.dt
                               : by->scale.k_low != reported.result.estimate.k_low) {
    warn(findings, "by_state_coarser_scale",
         "On the finest scale the steps are correlated, as with coloured noise. So A(x) and F(x) are "
         "estimated at the times {:.3g} to {:.3g}, where A is {:.4g}. <scale=finest> takes the finest all "
         "the same.",
         by->scale.k_low * by->dt, by->scale.k_high * by->dt, by->scale.A);
  }
}

void describe_by_state(const Recording& recording, const ByState& by, const Notation& notation,
                       Printout& out) {
  const Message resolution(
      "of {}, from means of {} sample(s), allowing for noise correlated over up to {}; fitted with {} terms "
      "for A and {} for F",
      in_quotes(recording.coordinates[by.coordinate]), by.block,
      notation.time.of_lag(static_cast<double>(by.block * by.reach) * by.dt / recording.dt), by.A_terms,
      by.F_terms);
  out.add("by state", resolution);
  out.add("equation", Message("{}", equation_of(by)));
  if (!recording.unit.empty() && !recording.time_unit.empty())
    out.add("units",
            Message("x in {0}, A in{1}, F in {0}/{2}", recording.unit, notation.of_A, recording.time_unit));
  out.draw("\n" + table_of(by.bins) + "\n" + plot_by_state(by.bins));
}

}  // namespace monorun
