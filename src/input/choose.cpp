#include "input/choose.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/encoding.hpp"

namespace monorun {
namespace {

std::string letters_of(std::string_view name) {
  std::string letters = lower_case(plain_punctuation(name));
  std::erase_if(letters,
                [](char c) { return std::string_view(" \t_'\"()[]/").find(c) != std::string_view::npos; });
  return letters;
}

std::string without_unit(std::string_view name) {
  return letters_of(name.substr(0, name.find_first_of("([/", 1)));
}

template <class Test>
std::vector<std::size_t> columns_where(const Table& table, Test test) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (test(table.columns[i])) found.push_back(i);
  }
  return found;
}

bool is_named_time(const Column& column) {
  constexpr std::array<std::string_view, 6> names{"time", "timestamp", "datetime", "zeit", "seconds", "t"};
  const std::string name = without_unit(column.name);
  // T is more often a temperature.
  if (name == "t" && column.name[0] == 'T' && column.first_values.empty()) return false;
  const std::string lower = lower_case(column.name);
  return std::ranges::count(names, name) > 0 || lower.starts_with("time_") ||
         lower.starts_with("timestamp_") || lower == "t_s" || lower == "t_ms" || lower == "t_ns" ||
         lower == "t_ps";
}

// The usual step of a column that runs steadily one way, as a count or a time does.
std::optional<double> steady_step(const Column& column) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < column.first_values.size(); ++i)
    steps.push_back(column.first_values[i] - column.first_values[i - 1]);
  if (steps.size() < 2 || std::ranges::any_of(steps, [&](double step) { return !(step * steps[0] > 0); }))
    return std::nullopt;
  std::ranges::sort(steps);
  const double usual = steps[steps.size() / 2];
  const double spread = steps[steps.size() * 3 / 4] - steps[steps.size() / 4];
  return spread <= 0.01 * std::abs(usual) ? std::optional(usual) : std::nullopt;
}

bool holds_dates(const Column& column) {
  return column.kind > ColumnKind::number && column.kind < ColumnKind::text;
}

}  // namespace

std::string describe_column(const Table& table, std::size_t column) {
  const std::string& name = table.columns[column].name;
  return name.empty() ? std::to_string(column + 1) : fmt::format("{} {}", column + 1, in_quotes(name));
}

std::string list_columns(const Table& table) {
  constexpr std::array kinds{"", " (dates)", " (times of day)", " (dates)", " (text)", " (empty at first)"};
  std::vector<std::string> listed;
  for (std::size_t i = 0; i < std::min<std::size_t>(table.columns.size(), 100); ++i) {
    listed.push_back(describe_column(table, i) + kinds.at(static_cast<std::size_t>(table.columns[i].kind)));
  }
  if (listed.size() < table.columns.size()) listed.push_back(fmt::format("... {}", table.columns.size()));
  return fmt::format(
      "{}The columns are: {}.",
      table.header_fault.empty() ? "" : fmt::format("Names can't be used, as {}. ", table.header_fault),
      fmt::join(listed, ", "));
}

std::size_t find_column(const Table& table, std::string_view wanted, std::string_view flag) {
  wanted = trim(wanted);
  const auto refuse = [&](std::string_view fault) {
    return InputError(fmt::format("{}: {} {}. Give a name, or a number counted from 1. {}", flag, table.name,
                                  fault, list_columns(table)));
  };
  if (!wanted.empty() && wanted.find_first_not_of("0123456789") == std::string_view::npos) {
    const double number = to_number(wanted).value_or(0);
    if (number >= 1 && number <= static_cast<double>(table.columns.size()))
      return static_cast<std::size_t>(number) - 1;
  }
  using Form = std::string (*)(std::string_view);
  const Form as_written = [](std::string_view name) { return std::string(name); };
  for (const auto& [of_name, of_wanted] : {std::pair(as_written, as_written),
                                           {lower_case, lower_case},
                                           {letters_of, letters_of},
                                           {without_unit, letters_of}}) {
    const auto found = columns_where(table, [form = of_name, key = of_wanted(wanted)](const Column& column) {
      return !column.name.empty() && form(column.name) == key;
    });
    if (found.size() == 1) return found[0];
    if (found.size() > 1) throw refuse(fmt::format("has several columns {}", in_quotes(wanted)));
  }
  throw refuse(fmt::format("has no column {}", in_quotes(wanted)));
}

std::optional<std::size_t> find_time_column(const Table& table) {
  if (table.columns.size() == 1) return std::nullopt;
  auto found = columns_where(table, [](const Column& column) {
    return column.is_time || holds_dates(column) ||
           (column.kind == ColumnKind::number && is_named_time(column));
  });
  if (found.size() == 2 && found[1] == found[0] + 1 && table.columns[found[0]].kind == ColumnKind::date &&
      table.columns[found[1]].kind == ColumnKind::clock)
    found.pop_back();
  if (found.size() == 1) return found[0];
  // Steps of 1 are a row count, which says nothing of the time.
  const auto step = steady_step(table.columns[0]);
  const bool has_no_names =
      columns_where(table, [](const Column& column) { return !column.name.empty(); }).empty();
  return found.empty() && has_no_names && step && std::abs(*step) != 1 ? std::optional<std::size_t>(0)
                                                                       : std::nullopt;
}

std::vector<std::size_t> only_value_columns(const Table& table, std::size_t count,
                                            std::optional<std::size_t> time, std::string_view flag) {
  auto found = columns_where(table, [](const Column& column) {
    return !column.by_name_only &&
           (column.kind == ColumnKind::number || (column.kind == ColumnKind::empty && !column.name.empty()));
  });
  std::erase_if(found, [&](std::size_t i) { return i == time; });
  if (found.size() > count)
    std::erase_if(found,
                  [&](std::size_t i) { return table.columns[i].is_time || is_named_time(table.columns[i]); });
  if (found.size() > count && found[0] == 0 && steady_step(table.columns[0])) found.erase(found.begin());
  if (found.size() == count) return found;
  throw InputError(fmt::format("{} has {} column(s) of values, and {} needed. Choose with {}. {}", table.name,
                               found.size(), count == 1 ? "one is" : "two are", flag, list_columns(table)));
}

void check_holds_numbers(const Table& table, std::size_t column, std::string_view flag) {
  if (table.columns[column].kind == ColumnKind::number || table.columns[column].kind == ColumnKind::empty)
    return;
  throw InputError(
      fmt::format("{}: column {} of {} holds no plain numbers. Choose another, or take units and signs out "
                  "of its cells. {}",
                  flag, describe_column(table, column), table.name, list_columns(table)));
}

}  // namespace monorun
