#include "slices/expression.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.hpp"
#include "equations/tokens.hpp"

namespace monorun {
namespace {

using equations::Token;

equations::Line line_of(const Expression& expression) {
  return {expression.flag, without_dots(expression.text), "the command line"};
}

// The place of the token that this one is compared with by == or !=.
std::optional<std::size_t> compared_with(const equations::Tokens& tokens, std::size_t i) {
  const auto is_test = [&](std::size_t at) { return tokens[at].is("==") || tokens[at].is("!="); };
  if (i + 2 < tokens.size() && is_test(i + 1)) return i + 2;
  return i >= 2 && is_test(i - 1) ? std::optional(i - 2) : std::nullopt;
}

// The words' numbers mean nothing, so no mean may be taken of them.
void number_words(const Field& field, const equations::Line& line, std::string& formula) {
  const equations::Tokens tokens = tokens_of(line);
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].text != field.name) continue;
    const auto other = compared_with(tokens, i);
    const auto word = other ? std::ranges::find(field.words, tokens[*other].text) : field.words.end();
    if (!other || word == field.words.end()) {
      refuse(line, tokens[other.value_or(i)].at,
             fmt::format("{0} is a word: {1}. Ask for the share of one, as in '{0} == {2}'.", field.name,
                         fmt::join(field.words, ", "), field.words[0]));
    }
    // Of the same length, so that carets keep their places.
    formula.replace(tokens[*other].at, word->size(),
                    fmt::format("{:<{}}", word - field.words.begin(), word->size()));
  }
}

}  // namespace

std::string without_dots(std::string_view text) {
  return replace_all(replace_all(text, "result.", "result_"), "grid.", "grid_");
}

std::string note_on_ensembles(std::span<const Expression> expressions, const Schema& schema) {
  std::vector<std::string> formulas;
  for (const Expression& one : expressions) {
    const auto is_its_mean = [&](const Field& field) { return field.has_error && one.holds(field.name); };
    if (schema.ensemble > 1 && std::ranges::any_of(schema.fields, is_its_mean) &&
        one.names()[0] != without_dots(trim(one.text)))
      formulas.push_back(in_quotes(one.text));
  }
  if (formulas.empty()) return "";
  return fmt::format(
      "In {}, a measure is the mean over an ensemble of {} paths, not the value of one path. For the mean of "
      "a formula over the paths, define it under [measure], as in `late = last(t > 1)`, and run the study "
      "with a new --out.",
      fmt::join(formulas, ", "), schema.ensemble);
}

std::vector<std::string> Expression::names() const {
  std::vector<std::string> found;
  for (const Token& token : tokens_of(line_of(*this))) {
    if (token.kind == Token::Kind::name) found.push_back(token.text);
  }
  return found;
}

bool Expression::holds(const std::string& result) const {
  return std::ranges::any_of(names(), [&](const std::string& name) {
    return name == without_dots(result) || name == "result_" + result;
  });
}

bool Expression::differs_by_path(const Schema& schema) const {
  return std::ranges::any_of(schema.fields,
                             [&](const Field& field) { return !field.is_array() && holds(field.name); }) ||
         std::ranges::any_of(schema.computed,
                             [&](const ComputedResult& result) { return holds(result.name); });
}

std::string Expression::as_formula(const Schema& schema) const {
  const equations::Line line = line_of(*this);
  for (const Token& token : tokens_of(line)) {
    if (token.kind == Token::Kind::call && (token.text == "mean" || token.text == "std"))
      refuse(line, token.at,
             "the mean over the paths is taken anyway, with its error. Write the formula alone.");
  }
  std::string formula = line.value;
  for (const Field& field : schema.fields) {
    if (!field.words.empty()) number_words(field, line, formula);
  }
  return formula;
}

}  // namespace monorun
