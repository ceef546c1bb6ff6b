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
    {"potential", &StateBin::potential, "Minus the logarithm of the density that A and F imply, from 0 up"},
}};

std::string table_of(std::span<const StateBin> bins) {
  const std::size_t rows = std::min<std::size_t>(9, bins.size());
  const auto row = [](const std::string& x, const std::string& A, const std::string& F) {
    return fmt::format("{:>14}  {:>24}  {:>24}\n", x, A, F);
  };
  const auto shown = [](double value, double error) {
    return std::isnan(value) ? "-" : with_error(value, error);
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

}  // namespace

void add_dependence(const Recording& recording, std::span<const StateDependence> shown, bool is_logged,
                    Findings& findings) {
  findings.quantities.push_back(
      {"state_dependent", shown.empty() ? 0.0 : 1.0, "1 if A is shown to depend on the state", true});
  for (const StateDependence& one : shown) {
    if (std::isnan(one.least_A)) {
      findings.notes.emplace_back(
          "A depends on the state: it grows about like x, and the logarithms are a diffusion. Give --log.");
      continue;
    }
    const std::string& name = recording.coordinates[one.coordinate];
    const bool is_alone = recording.coordinates.size() == 1;
    findings.notes.push_back(fmt::format(
        "A depends on the state{}: over the usual states it runs from about {:.3g} to {:.3g}. A_corrected is "
        "its root mean square along the path. --by-state{} gives A(x).{}",
        is_alone ? "" : " in " + in_quotes(name), one.least_A, one.greatest_A,
        is_alone ? "" : ", with that column alone,",
        one.grows_like_x && !is_logged ? " A grows about like x, so with --log it is nearly constant." : ""));
  }
}

std::string describe_dependence(std::span<const StateDependence> shown) {
  if (shown.empty()) return "";
  return labelled("state",
                  std::isnan(shown[0].least_A)
                      ? "A grows like it. Give --log."
                      : "A depends on it, so A_corrected is a root mean square. --by-state gives A(x).");
}

void add_by_state(const Recording& recording, const std::optional<ByState>& by, Findings& findings) {
  for (const auto& [name, member, description] : state_arrays) {
    Listed& list = findings.by_state.emplace_back(Listed{name, "state_bin", {}, description});
    for (std::size_t i = 0; by && i < by->bins.size(); ++i) list.values.push_back(by->bins[i].*member);
  }
  std::vector<std::string>& notes = findings.notes;
  if (!by) {
    notes.emplace_back(findings.result.estimate.verdict() == Verdict::no_scale
                           ? "--by-state gives nothing, as there is no diffusive scale."
                           : "--by-state gives nothing: it needs 200 steps at the diffusive scale, and no "
                             "strong memory, to get A within a quarter at some state. Record longer, and "
                             "take off a drift that changes with time.");
    return;
  }
  const std::string& name = recording.coordinates[by->coordinate];
  findings.facts.insert({{"by_state_coordinate", name}, {"by_state_equation", equation_of(*by)}});
  findings.quantities.insert(
      findings.quantities.end(),
      {{"by_state_block", static_cast<double>(by->block), "Samples that by_state averages into a block",
        true},
       {"by_state_reach", static_cast<double>(by->reach), "Blocks over which it lets noise last", true},
       {"by_state_period", by->circle.period, "The period of its states; 0 unless they go round it"}});
  if (recording.coordinates.size() > 1) {
    notes.push_back(fmt::format(
        "--by-state describes {} as a function of itself alone. --columns picks another.", in_quotes(name)));
  }
  if (by->is_unresolved) {
    notes.emplace_back(
        "A(x) or F(x) needs the finest resolution that these data allow, and may have finer detail that the "
        "bands do not hold. Sample faster, or record longer.");
  }
  if (by->has_memory) {
    notes.emplace_back(
        "The steps have a memory that the state does not explain, so no equation in x alone holds, and F(x) "
        "may "
        "be off by more than its band. Look for a hidden variable, or try another --scale.");
  }
  if (by->doubt > 0.05) {
    notes.push_back(
        fmt::format("A(x) may be off by {:.0f}% at all states alike, as no time scale gives the mean A for "
                    "sure. A_se holds that, and the equation does not.",
                    100 * by->doubt));
  }
  if (by->scale.k_low != findings.result.estimate.k_low) {
    notes.push_back(
        fmt::format("The finest scale has a memory, as coloured noise gives. So A(x) and F(x) are those of "
                    "the times {:.3g} "
                    "to {:.3g}, where A is {:.4g}. --scale finest takes the finest all the same.",
                    by->scale.k_low * recording.dt, by->scale.k_high * recording.dt, by->scale.A));
  }
}

std::string describe_by_state(const Recording& recording, const ByState& by) {
  const std::string resolution = fmt::format(
      "of {}, from means of {} sample(s), with noise that lasts up to {:.3g}; curves of {} terms for A and "
      "{} "
      "for F",
      in_quotes(recording.coordinates[by.coordinate]), by.block,
      static_cast<double>(by.block * by.reach) * recording.dt, by.A_terms, by.F_terms);
  return labelled("by state", resolution) + labelled("equation", equation_of(by)) + "\n" + table_of(by.bins) +
         "\n" + plot_by_state(by.bins);
}

}  // namespace monorun
