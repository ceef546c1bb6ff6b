#include "equations/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "equations/calls.hpp"
#include "equations/derivative.hpp"
#include "equations/form.hpp"
#include "equations/walls.hpp"

namespace monorun::equations {
namespace {

using Kind = Definition::Kind;

std::string mend_for_unknown(const std::string& name, const Definitions& definitions) {
  if (arguments_of(lower_case(name))) return fmt::format("Write the function as {}(...).", name);
  if (is_measure_function(name)) return fmt::format("Write the function as {}(...).", name);
  if (name.starts_with("dN") && name.find_first_not_of("0123456789", 2) == std::string::npos)
    return fmt::format("A count of jumps needs its rate: add a line such as `rate.{} = 4` under [model].",
                       name.substr(1));
  if (definitions.counts.contains(name))
    return fmt::format("Only its step d{0} is known. For the count itself, add a variable, as in dn = d{0}.",
                       name);
  if (definitions.by_key.contains("measure." + name))
    return "A measure can't be used in a formula. Repeat its formula, or combine measures in `monorun "
           "table`.";
  if (name == "e") return "Write exp(x) for e^x, or give e a value under [grid].";
  return did_you_mean(name, definitions.names(), "Check its spelling.") +
         " If it is a new parameter, give it values under [grid].";
}

bool is_step_function(const Node& node) {
  constexpr std::array steps{Function::floor, Function::ceil, Function::round};
  return node.op == Op::less || node.op == Op::less_equal ||
         (node.op == Op::function && std::ranges::count(steps, node.function) > 0);
}

// The drift gains half of each noise's change along itself.
void convert_to_ito(System& system, const Definitions& all) {
  Graph& graph = system.graph;
  for (const NodeId id : system.steps_in(system.coefficients())) {
    if (!system.is_noisy(id)) continue;
    const auto term = std::ranges::find_if(
        system.noise, [&](const auto& one) -> bool { return graph.reached({one.coefficient})[id]; });
    refuse_key(all.by_key.at("d" + system.variables[term->variable]).line,
               "The Stratonovich drift is infinite where a noise amplitude jumps. Smooth the jump, as with "
               "tanh(x / 0.05), and write a kink with min, max or abs.");
  }
  for (std::size_t noise = 0; noise < system.noises; ++noise) {
    const Nodes push = system.push_of(noise);
    const Nodes change = derivatives(graph, push, push);
    for (std::size_t i = 0; i < push.size(); ++i) {
      if (!graph.is(change[i], 0))
        system.drift[i] = graph.add(system.drift[i], graph.multiply(change[i], graph.constant(0.5)));
    }
  }
}

class Builder {
 public:
  explicit Builder(const Definitions& definitions) : all_(definitions), graph_(system_.graph) {
    system_.parameters = all_.parameters.size();
    for (const auto& parameter : all_.parameters) system_.parameters_by_name.push_back(parameter.second);
    for (const auto& variable : all_.variables) system_.variables.push_back(variable.first);
  }

  System run() {
    for (const Definition* definition :
         all_.in_order(of_kinds({Kind::equation, Kind::let, Kind::start, Kind::observe, Kind::truth,
                                 Kind::stop, Kind::wall, Kind::rate, Kind::measure})))
      check(*definition, forms_[definition] = form_of(*definition));
    collect_equations();
    collect_jumps();
    if (all_.is_stratonovich) convert_to_ito(system_, all_);
    check_walls(system_);
    if (all_.by_key.contains("stop"))
      system_.stop = read_stop(system_, form_at("stop").plain(), all_.by_key.at("stop").line);
    keep_within_walls(system_);
    system_.observe = form_at("observe").plain();
    system_.truth = all_.by_key.contains("truth") ? form_at("truth").plain() : graph_.constant(missing);
    describe();
    return std::move(system_);
  }

 private:
  [[nodiscard]] std::vector<const Definition*> of_kinds(const std::set<Kind>& kinds) const {
    std::vector<const Definition*> found;
    for (const auto& [key, definition] : all_.by_key) {
      if (kinds.contains(definition.kind)) found.push_back(&definition);
    }
    return found;
  }

  [[nodiscard]] const Form& form_at(const std::string& key) const { return forms_.at(&all_.by_key.at(key)); }

  Form form_of(const Definition& user) {
    std::uint64_t drawn = 0;
    const auto new_uniform = [&](const Token& call) {
      if (user.kind != Kind::start)
        refuse(user.line, call.at,
               "normal and uniform may only stand in a start.NAME. Write a noise as dW, and a random "
               "constant c as dc = 0 with start.c.");
      system_.draws.push_back(all_.variables.at(user.name) << 32U | drawn++);
      return graph_.input(Op::fixed, system_.parameters + system_.draws.size() - 1);
    };
    const auto count = [&](const Token& token, std::size_t operations) {
      if ((operations_ += operations) <= most_operations) return;
      refuse(user.line, token.at,
             fmt::format("a model may have {} operations. Use a smaller one.", most_operations));
    };
    const auto is_own = [&](const std::string& name) { return std::ranges::count(all_.names(), name) > 0; };
    Scope scope{[&](const Token& name) { return allowed(name, user); }, new_uniform, is_own, count};
    if (user.kind == Kind::measure) return measure_of(user, scope);
    if (user.kind == Kind::wall) {
      scope.own_call = [&](const Token& call, std::span<const NodeId> ends) -> std::optional<NodeId> {
        if (&call != &user.postfix.back() || ends.size() != 2) return std::nullopt;
        system_.walls.push_back({user.line, all_.variables.at(user.name), ends[0], ends[1]});
        return ends[0];
      };
    }
    return evaluate(user.line, user.postfix, scope, graph_);
  }

  Form measure_of(const Definition& user, Scope scope) {
    MeasureReader reader(graph_, system_.states(), system_.integrands, user.line);
    scope.own_call = [&](const Token& call, std::span<const NodeId> arguments) -> std::optional<NodeId> {
      if (!is_measure_function(lower_case(call.text))) return std::nullopt;
      return reader.call(call, arguments, &call == &user.postfix.back());
    };
    Form form = evaluate(user.line, user.postfix, scope, graph_);
    system_.measures.push_back(reader.finish(form.plain()));
    return form;
  }

  Form allowed(const Token& name, const Definition& user) {
    Form form = named(name, user);
    if (user.kind == Kind::equation || user.kind == Kind::let) return form;
    if (!form.is_plain())
      refuse(user.line, name.at,
             fmt::format("{} can't hold dt or dW. For an integral, add a variable, as in dy = x * dt.",
                         user.line.key));
    const bool is_constant = user.kind == Kind::start || user.kind == Kind::truth || user.kind == Kind::wall;
    if (!is_constant || !graph_[form.plain()].varies) return form;
    refuse(user.line, name.at,
           fmt::format("{} changes along the path. Write {} with the parameters{} alone.", name.text,
                       user.line.key, user.kind == Kind::start ? " and the other variables" : ""));
  }

  Form named(const Token& token, const Definition& user) {
    const std::string& name = token.text;
    if (const Definition* behind = all_.behind(name, user)) return forms_.at(behind);
    if (const auto differential = differential_named(name)) return {{{*differential, graph_.constant(1)}}};
    if (all_.variables.contains(name)) return plain_form(graph_.input(Op::state, all_.variables.at(name)));
    if (all_.parameters.contains(name)) return plain_form(graph_.input(Op::fixed, all_.parameters.at(name)));
    if (name == "t") return plain_form(graph_.input(Op::state, system_.time()));
    if (name.starts_with('d') && all_.counts.contains(name.substr(1)))
      return {{{jump_differential(all_.counts.at(name.substr(1))), graph_.constant(1)}}};
    if (user.kind == Kind::wall && lower_case(name) == "inf") return plain_form(graph_.constant(infinity));
    if (name == "pi") return plain_form(graph_.constant(pi));
    refuse(user.line, token.at,
           fmt::format("unknown name {}. {}", in_quotes(name), mend_for_unknown(name, all_)));
  }

  void check(const Definition& definition, const Form& form) const {
    if (definition.kind == Kind::equation && form.is_plain() && !graph_.is(form.plain(), 0)) {
      refuse(definition.line, 0,
             fmt::format("this term has no dt or dW. Write {0} = (...) * dt + (...) * dW.{1}",
                         definition.line.key,
                         graph_[form.plain()].varies
                             ? ""
                             : " A key that starts with d makes a variable; give a parameter under [grid]."));
    }
    if (definition.kind != Kind::observe) return;
    const auto states = graph_.inputs_of({form.plain()}, Op::state);
    if (states.empty() || states[0] == system_.time())
      refuse(definition.line, 0,
             fmt::format("observe holds no variable. Name the series to analyse, such as {}.",
                         system_.variables[0]));
  }

  void collect_equations() {
    std::map<Differential, std::size_t> noises;
    for (const Definition* equation : of_kinds({Kind::equation})) {
      for (const auto& term : forms_.at(equation).terms) {
        if (term.first >= plain_noise) noises.emplace(term.first, 0);
      }
      if (noises.size() > most_noises)
        refuse_key(equation->line, fmt::format("a model may have {} noises. Use fewer.", most_noises));
    }
    for (auto& noise : noises) noise.second = system_.noises++;
    for (const auto& [name, variable] : all_.variables) {
      system_.start.push_back(form_at("start." + name).plain());
      system_.drift.push_back(graph_.constant(0));
      for (const auto& [differential, node] : form_at("d" + name).terms) {
        if (differential == time_differential) system_.drift.back() = node;
        if (differential >= plain_noise) system_.noise.push_back({variable, noises.at(differential), node});
      }
    }
  }

  void collect_jumps() {
    for (const auto& [name, number] : all_.counts) {
      const Definition& rate = all_.by_key.at("rate." + name);
      System::Jump& jump = system_.jumps.emplace_back(System::Jump{rate.line, forms_.at(&rate).plain()});
      for (const auto& [variable, place] : all_.variables) {
        const auto& terms = form_at("d" + variable).terms;
        if (const auto term = terms.find(jump_differential(number)); term != terms.end())
          jump.sizes.emplace_back(place, term->second);
      }
      if (jump.sizes.empty())
        refuse_key(
            rate.line,
            fmt::format("no equation holds d{0}. Add a term such as 0.5 * d{0}, or remove this line.", name));
    }
  }

  void describe() {
    system_.is_used.resize(system_.parameters);
    std::set<std::string> lines;
    if (all_.is_stratonovich) lines.insert("calculus = stratonovich");
    for (const Definition* definition :
         all_.in_order(of_kinds({Kind::equation, Kind::start, Kind::observe, Kind::stop, Kind::wall,
                                 Kind::rate, Kind::measure}))) {
      const std::string_view section = definition->kind == Kind::measure ? "measure." : "";
      if (definition->kind != Kind::observe)
        lines.insert(fmt::format("{}{} = {}", section, definition->line.key, definition->formula));
      for (const Token& token : definition->postfix) {
        if (token.kind == Token::Kind::name && all_.parameters.contains(token.text))
          system_.is_used[all_.parameters.at(token.text)] = true;
      }
    }
    system_.equations_text = fmt::format("{}", fmt::join(lines, "\n"));
    system_.observe_text = all_.by_key.at("observe").formula;
  }

  const Definitions& all_;
  System system_;
  Graph& graph_;
  std::map<const Definition*, Form> forms_;
  std::size_t operations_ = 0;
};

}  // namespace

Nodes System::coefficients() const {
  Nodes nodes(noise.size());
  std::ranges::transform(noise, nodes.begin(), &NoiseTerm::coefficient);
  return nodes;
}

bool System::is_noisy(NodeId expression) const {
  const std::vector<std::size_t> read = graph.inputs_of({expression}, Op::state);
  return std::ranges::any_of(
      noise, [&](const NoiseTerm& term) { return std::ranges::binary_search(read, term.variable); });
}

Nodes System::steps_in(const Nodes& expressions) const {
  const std::vector<bool> needed = graph.reached(expressions);
  Nodes steps;
  for (NodeId id = 0; id < needed.size(); ++id) {
    if (needed[id] && graph[id].varies && is_step_function(graph[id])) steps.push_back(id);
  }
  return steps;
}

Nodes System::push_of(std::size_t number) {
  Nodes push(variables.size(), graph.constant(0));
  for (const NoiseTerm& term : noise) {
    if (term.noise == number) push[term.variable] = term.coefficient;
  }
  return push;
}

System build_system(const Definitions& definitions) { return Builder(definitions).run(); }

}  // namespace monorun::equations
