#include "equations/measures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "equations/machine.hpp"

namespace monorun::equations {

bool is_measure_function(std::string_view name) {
  return name == "last" || name == "mean" || name == "over_time" || name == "histogram";
}

bool MeasureReader::reads(NodeId node, bool of_an_instant) const {
  return std::ranges::any_of(graph_.inputs_of({node}, Op::state), [&](std::size_t state) {
    return (state < states_.of_an_instant()) == of_an_instant;
  });
}

NodeId MeasureReader::time_average(NodeId integrand, const Token& token) {
  measure_.integrand =
      static_cast<std::size_t>(std::ranges::find(integrands_, integrand) - integrands_.begin());
  if (measure_.integrand == most_time_averages)
    refuse(measure_.line, token.at,
           fmt::format("a study may have {} time averages. Use fewer.", most_time_averages));
  if (measure_.integrand == integrands_.size()) integrands_.push_back(integrand);
  return graph_.input(Op::state, states_.time_average(measure_.integrand));
}

NodeId MeasureReader::histogram(const Token& token, std::span<const NodeId> arguments) {
  const auto refuse_here = [&](std::string_view fault) { refuse(measure_.line, token.at, fault); };
  std::array<double, 3> numbers{};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const NodeId node = arguments[i + 1];
    if (graph_[node].varies || !graph_.inputs_of({node}, Op::fixed).empty())
      refuse_here(
          "all points share a histogram's bins, so give its ends and bins as numbers. To follow a "
          "parameter, scale what is counted, as in histogram(x / s, -4, 4, 40).");
    const Program program = compile(graph_, {node}, 0);
    const Machine machine(program, 1);
    machine.set_up();
    machine.run();
    numbers.at(i) = machine.state(0)[0];
  }
  const auto [low, high, bins] = numbers;
  if (!(low < high && std::isfinite(high - low)))
    refuse_here("write histogram(formula, low, high, bins), with a finite low below high.");
  if (!(bins >= 1 && bins <= most_bins && bins == std::round(bins)))
    refuse_here(
        fmt::format("the last argument is the number of bins. Give a whole number from 1 to {}.", most_bins));
  measure_.low = low;
  measure_.high = high;
  measure_.bins = static_cast<std::size_t>(bins);
  const bool is_of_paths = reads(arguments[0], false);
  measure_.kind = is_of_paths ? Measure::Kind::histogram_of_paths : Measure::Kind::histogram_of_samples;
  return is_of_paths ? arguments[0] : time_average(arguments[0], token);
}

NodeId MeasureReader::call(const Token& token, std::span<const NodeId> arguments, bool is_outermost) {
  const std::string name = lower_case(token.text);
  if (arguments.size() != (name == "histogram" ? 4 : 1)) {
    refuse(measure_.line, token.at,
           name == "histogram" ? "write histogram(formula, low, high, bins), as in histogram(x, -2, 2, 40)."
                               : fmt::format("{} takes one formula. Give each a line of its own.", name));
  }
  if (!is_outermost && (name == "histogram" || name == "over_time"))
    refuse(measure_.line, token.at,
           fmt::format("{} gives a whole curve, so it stands alone on its line. Move the rest inside it.",
                       name));
  if (name == "histogram") return histogram(token, arguments);
  if (reads(arguments[0], false))
    refuse(
        measure_.line, token.at,
        fmt::format("{} can't hold last or mean. Remove it: the mean over the paths is taken anyway.", name));
  if (name == "over_time") measure_.kind = Measure::Kind::over_time;
  if (name != "last") return time_average(arguments[0], token);
  return graph_.import(graph_, {arguments[0]}, [&](const Node& input) {
    return graph_.input(input.op, input.op == Op::state ? states_.last(input.index()) : input.index());
  })[0];
}

Measure MeasureReader::finish(NodeId value) {
  if (reads(value, true))
    refuse(
        measure_.line, 0,
        "this changes along the path, so say when it counts: last(...) at the path's end, mean(...) over its "
        "time, or over_time(...) at each sample.");
  if (!graph_[value].varies)
    refuse(measure_.line, 0,
           "this is the same for every path. Measure a variable, as in last(x) or mean(x^2).");
  measure_.of_path = value;
  return measure_;
}

}  // namespace monorun::equations
