#include "equations/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "equations/form.hpp"
#include "equations/machine.hpp"
#include "equations/postfix.hpp"

namespace monorun::equations {

Formula::Formula(const Line& line, const std::vector<std::string>& names, std::string choices) {
  if (choices.empty())
    choices = names.empty() ? "Give a number." : fmt::format("Use one of: {}.", fmt::join(names, ", "));
  Graph graph;
  const auto form_of = [&](const Token& token) {
    const auto place = static_cast<std::size_t>(std::ranges::find(names, token.text) - names.begin());
    if (place == names.size() && token.text == "pi") return plain_form(graph.constant(pi));
    if (place == names.size()) {
      refuse(line, token.at,
             fmt::format("unknown name {}. {}", in_quotes(token.text),
                         did_you_mean(token.text, names, choices)));
    }
    if (std::ranges::count(used_, place) == 0) used_.push_back(place);
    return plain_form(
        graph.input(Op::fixed, static_cast<std::size_t>(std::ranges::find(used_, place) - used_.begin())));
  };
  const auto refuse_draw = [&](const Token& call) -> NodeId {
    refuse(line, call.at, "normal and uniform may only stand in a start.NAME. Remove it.");
  };
  const auto is_own = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  const Form form = evaluate(line, to_postfix(line, tokens_of(line)),
                             {form_of, refuse_draw, is_own, [](const Token&, std::size_t) {}}, graph);
  program_ = compile(graph, {form.plain()}, used_.size());
}

std::vector<double> Formula::values(const std::vector<std::vector<double>>& columns, std::size_t rows) const {
  const Machine machine(program_, most_lanes);
  std::vector<double> result(rows);
  for (std::size_t first = 0; first < rows; first += most_lanes) {
    const std::size_t count = std::min(most_lanes, rows - first);
    for (std::size_t i = 0; i < columns.size(); ++i)
      std::copy_n(&columns[i][first], count, machine.fixed(i).begin());
    machine.set_up();
    machine.run();
    std::copy_n(machine.state(0).begin(), count, &result[first]);
  }
  return result;
}

}  // namespace monorun::equations
