#include "equations/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "equations/calls.hpp"
#include "equations/form.hpp"

namespace monorun::equations {
namespace {

using Kind = Definition::Kind;

std::string mend_for_unknown(const std::string& name, const Definitions& definitions) {
  if (arguments_of(lower_case(name))) return fmt::format("Write the function as {}(...).", name);
  if (name == "e") return "Write exp(x) for e^x, or give e a value under [grid].";
  return fmt::format("Did you mean {}? If it is a new parameter, give it values under [grid].",
                     nearest(name, definitions.names()));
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
         all_.in_order(of_kinds({Kind::equation, Kind::let, Kind::start, Kind::observe, Kind::truth})))
      check(*definition, forms_[definition] = form_of(*definition));
    collect_equations();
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
    return evaluate(user.line, user.postfix,
                    {[&](const Token& name) { return allowed(name, user); }, new_uniform, is_own, count},
                    graph_);
  }

  Form allowed(const Token& name, const Definition& user) {
    Form form = named(name, user);
    if (user.kind == Kind::equation || user.kind == Kind::let) return form;
    if (!form.is_plain())
      refuse(user.line, name.at,
             fmt::format("{} can't hold dt or dW. For an integral, add a variable, as in dy = x * dt.",
                         user.line.key));
    if (user.kind == Kind::observe || !graph_[form.plain()].varies) return form;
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

  void describe() {
    system_.is_used.resize(system_.parameters);
    std::set<std::string> lines;
    for (const Definition* definition :
         all_.in_order(of_kinds({Kind::equation, Kind::start, Kind::observe}))) {
      if (definition->kind != Kind::observe) lines.insert(definition->line.key + " = " + definition->formula);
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

System build_system(const Definitions& definitions) { return Builder(definitions).run(); }

}  // namespace monorun::equations
