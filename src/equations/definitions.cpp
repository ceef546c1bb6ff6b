#include "equations/definitions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "equations/form.hpp"
#include "equations/measures.hpp"
#include "equations/postfix.hpp"

namespace monorun::equations {
namespace {

using Kind = Definition::Kind;

Definition classify(Line line) {
  const std::string key = line.key = model_key(line.key);
  if (key == "observe" || key == "truth") return {key == "truth" ? Kind::truth : Kind::observe, "", line};
  if (key.starts_with("let.")) return {Kind::let, key.substr(4), line};
  if (key.starts_with("start.")) return {Kind::start, key.substr(6), line};
  if (key == "stop") return {Kind::stop, "", line};
  if (key.starts_with("wall.")) return {Kind::wall, key.substr(5), line};
  if (key.starts_with("rate.")) return {Kind::rate, key.substr(5), line};
  if (key == "wall" || key == "rate")
    refuse_key(line, key == "wall" ? "name the variable, as in wall.x = 0, inf."
                                   : "name the count, as in rate.N = 4 for dN.");
  if (key == "dt") refuse_key(line, "the time between samples belongs under [path]. Move this line there.");
  if (key.ends_with("dt") && key.find('/') != std::string::npos)
    refuse_key(line, "write an equation as dx = (...) * dt + (...) * dW.");
  if (key.size() > 1 && key[0] == 'd') return {Kind::equation, key.substr(1), line};
  refuse_key(line, fmt::format("unknown key {}. [model] takes dNAME, start.NAME, let.NAME, observe, truth, "
                               "stop, wall.NAME, rate.NAME and calculus. Give "
                               "a parameter under [grid].",
                               in_quotes(key)));
}

// The two ends of a wall become the arguments of one call.
Tokens as_call(const Line& line, const Tokens& tokens) {
  if (split_outside_brackets(line.value).size() != 2)
    refuse(line, 0, "give the lower and the upper wall, with inf for none, as in `0, inf` or `-inf, 1`.");
  Tokens call{{Token::Kind::call, "wall", 0}, {Token::Kind::symbol, "(", 0}};
  call.insert(call.end(), tokens.begin(), tokens.end());
  call.push_back({Token::Kind::symbol, ")", line.value.size()});
  return call;
}

void parse(Definition& definition) {
  const Line& line = definition.line;
  const Tokens tokens = tokens_of(line);
  definition.postfix = to_postfix(line, definition.kind == Kind::wall ? as_call(line, tokens) : tokens);
  definition.formula = spelt_alike(tokens);
}

bool reads_as_stratonovich(const Line& line) {
  const std::string word = lower_case(line.value);
  if (word != "ito" && word != "itô" && word != "stratonovich") refuse(line, 0, "write ito or stratonovich.");
  return word == "stratonovich";
}

// Each name has one meaning.
class Claims {
 public:
  void add(const std::string& name, const Line& line) {
    if (!is_name(name)) {
      refuse_key(line,
                 fmt::format("{} is no name. Use an ASCII letter, and then up to {} letters, digits and "
                             "underscores.",
                             in_quotes(name), longest_name - 1));
    }
    take(name, line);
  }

  void take(const std::string& name, const Line& line) {
    if (name == "t" || name == "pi" || differential_named(name))
      refuse_key(
          line,
          fmt::format(
              "{} has a meaning already: t, pi, dt, dW, dW1, dW2 ... are built in. Choose another name.",
              name));
    if (const auto [earlier, is_new] = places_.emplace(name, line.place); !is_new)
      refuse_key(line, fmt::format("{} is defined twice, first at {}. Keep one, or rename one.", name,
                                   earlier->second));
  }

 private:
  std::map<std::string, std::string> places_;
};

void check_size(const std::vector<Line>& model, const std::vector<Line>& grid) {
  if (grid.size() > most_parameters) {
    refuse_key(grid[most_parameters],
               fmt::format("a model may have {} parameters. Write those with one value "
                           "as let.NAME under [model].",
                           most_parameters));
  }
  std::size_t characters = 0;
  for (std::size_t i = 0; i < model.size(); ++i) {
    if (i < most_lines && (characters += model[i].value.size()) <= most_characters) continue;
    refuse_key(model[i], fmt::format("[model] may have {} lines and {} characters. Use a smaller model.",
                                     most_lines, most_characters));
  }
}

void add_defaults(Definitions& all, const Definition& first_equation) {
  const auto add = [&](const std::string& key, const std::string& value) {
    if (all.by_key.contains(key)) return;
    parse(all.by_key.emplace(key, classify({key, value, first_equation.line.place})).first->second);
  };
  for (const auto& variable : all.variables) add("start." + variable.first, "0");
  add("observe", first_equation.name);
}

void check_variables_named(const Definitions& all) {
  std::vector<std::string> variables;
  variables.reserve(all.variables.size());
  for (const auto& variable : all.variables) variables.push_back(variable.first);
  for (const auto& [key, definition] : all.by_key) {
    if ((definition.kind != Kind::start && definition.kind != Kind::wall) ||
        all.variables.contains(definition.name))
      continue;
    refuse_key(definition.line,
               fmt::format("there is no variable {}. {}", in_quotes(definition.name),
                           did_you_mean(definition.name, variables,
                                        fmt::format("The variables are: {}.", fmt::join(variables, ", ")),
                                        key.substr(0, key.find('.') + 1))));
  }
}

void add_counts(Definitions& all, Claims& claims) {
  for (const auto& [key, definition] : all.by_key) {
    if (definition.kind != Kind::rate) continue;
    if (all.variables.contains(definition.name))
      refuse_key(
          definition.line,
          fmt::format(
              "{0} is a variable, and rate.{0} makes d{0} a count of jumps. Name the count otherwise, as "
              "in d{0} = dJ with rate.J.",
              definition.name));
    claims.add("d" + definition.name, definition.line);
    if (all.counts.size() == most_counts)
      refuse_key(definition.line, fmt::format("a model may have {} rates. Use fewer.", most_counts));
    all.counts.emplace(definition.name, all.counts.size());
  }
}

void add_measures(Definitions& all, const std::vector<Line>& measures, Claims& claims) {
  if (measures.size() > most_measures)
    refuse_key(measures[most_measures],
               fmt::format("a study may have {} measures. Use fewer.", most_measures));
  for (const Line& line : measures) {
    claims.add(line.key, line);
    parse(all.by_key.emplace("measure." + line.key, Definition{Kind::measure, line.key, line}).first->second);
  }
}

// Takes that line out of the list.
bool take_calculus(std::vector<Line>& model) {
  const auto is_calculus = [](const Line& line) { return model_key(line.key) == "calculus"; };
  const auto first = std::ranges::find_if(model, is_calculus);
  if (first == model.end()) return false;
  if (const auto second = std::find_if(first + 1, model.end(), is_calculus); second != model.end())
    refuse_key(*second, fmt::format("calculus is set twice, first at {}. Keep one.", first->place));
  const bool is_stratonovich = reads_as_stratonovich(*first);
  model.erase(first);
  return is_stratonovich;
}

}  // namespace

std::string model_key(std::string_view key) {
  std::string lower = lower_case(key);
  if (std::ranges::count(split("observe truth stop calculus", ' '), lower) > 0) return lower;
  const std::size_t dot = lower.find('.');
  const bool has_prefix = dot != std::string::npos &&
                          std::ranges::count(split("let start wall rate", ' '), lower.substr(0, dot)) > 0;
  const std::size_t fixed = has_prefix ? dot : 0;
  return lower.substr(0, fixed).append(key.substr(fixed));
}

Definitions read_definitions(std::vector<Line> model, const std::vector<Line>& grid,
                             const std::vector<Line>& measures) {
  check_size(model, grid);
  Definitions all;
  all.is_stratonovich = take_calculus(model);
  Claims claims;
  for (const Line& line : grid) {
    claims.add(line.key, line);
    all.parameters.emplace(line.key, all.parameters.size());
  }
  const Definition* first_equation = nullptr;
  for (const Line& line : model) {
    const auto [entry, is_new] = all.by_key.emplace(model_key(line.key), classify(line));
    Definition& definition = entry->second;
    if (!is_new)
      refuse_key(line,
                 fmt::format("{} is set twice, first at {}. Keep one.", entry->first, definition.line.place));
    if (definition.kind == Kind::let || definition.kind == Kind::equation) claims.add(definition.name, line);
    parse(definition);
    if (definition.kind != Kind::equation) continue;
    claims.take(entry->first, line);
    all.variables.emplace(definition.name, 0);
    if (first_equation == nullptr) first_equation = &definition;
    if (all.variables.size() > most_variables)
      refuse_key(line, fmt::format("a model may have {} variables. Use fewer.", most_variables));
  }
  if (first_equation == nullptr)
    throw InputError(
        "study.model = custom needs an equation. Add a line such as `dx = -x * dt + dW` under [model].");
  for (std::size_t next = 0; auto& variable : all.variables) variable.second = next++;
  check_variables_named(all);
  add_counts(all, claims);
  add_measures(all, measures, claims);
  add_defaults(all, *first_equation);
  return all;
}

const Definition* Definitions::behind(const std::string& name, const Definition& user) const {
  const bool is_differential = name.starts_with('d') && variables.contains(name.substr(1));
  const bool is_start = user.kind == Kind::start && variables.contains(name);
  const auto found = by_key.find(is_differential ? name : (is_start ? "start." : "let.") + name);
  return found == by_key.end() ? nullptr : &found->second;
}

std::vector<std::string> Definitions::names() const {
  std::vector<std::string> all;
  for (const auto& parameter : parameters) all.push_back(parameter.first);
  for (const auto& [key, definition] : by_key) {
    if (definition.kind == Kind::equation || definition.kind == Kind::let) all.push_back(definition.name);
  }
  for (const auto& count : counts) all.push_back("d" + count.first);
  all.insert(all.end(), {"dt", "dW", "t", "pi"});
  return all;
}

std::vector<const Definition*> Definitions::in_order(const std::vector<const Definition*>& wanted) const {
  std::vector<const Definition*> order;
  std::map<const Definition*, bool> is_finished;
  std::vector<std::pair<const Definition*, std::size_t>> open;  // each with its next token
  for (const Definition* root : wanted) {
    if (is_finished.emplace(root, false).second) open.emplace_back(root, 0);
    while (!open.empty()) {
      const Definition& user = *open.back().first;
      if (open.back().second == user.postfix.size()) {
        is_finished[order.emplace_back(&user)] = true;
        open.pop_back();
        continue;
      }
      const Token& token = user.postfix[open.back().second++];
      const Definition* needed = token.kind == Token::Kind::name ? behind(token.text, user) : nullptr;
      if (needed == nullptr) continue;
      const auto [state, is_new] = is_finished.emplace(needed, false);
      if (is_new) open.emplace_back(needed, 0);
      if (is_new || state->second) continue;
      refuse(
          user.line, token.at,
          fmt::format("{} is defined through itself. Write it in terms of other names.", needed->line.key));
    }
  }
  return order;
}

}  // namespace monorun::equations
