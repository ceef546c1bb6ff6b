#include "input/columns/choose.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "estimate/pool/pool.hpp"
#include "input/columns/first_values.hpp"

namespace monorun {
namespace {

template <class Test>
std::vector<std::size_t> columns_where(const Table& table, Test test) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (test(table.columns[i])) found.push_back(i);
  }
  return found;
}

// The columns that have this name, in the strictest form that any has it.
std::vector<std::size_t> columns_named(const Table& table, std::string_view wanted) {
  using Form = std::string (*)(std::string_view);
  const Form as_written = [](std::string_view name) { return std::string(name); };
  for (const bool by_alias : {false, true}) {
    for (const auto& [of_name, of_wanted] : {std::pair(as_written, as_written),
                                             {lower_case, lower_case},
                                             {letters_of, letters_of},
                                             {without_unit, letters_of}}) {
      const auto matches = [form = of_name, key = of_wanted(wanted)](const std::string& name) {
        return !name.empty() && form(name) == key;
      };
      auto found = columns_where(table, [&](const Column& column) {
        return by_alias ? std::ranges::any_of(column.aliases, matches) : matches(column.name);
      });
      if (!found.empty()) return found;
    }
  }
  return {};
}

std::optional<std::size_t> column_numbered(const Table& table, std::string_view wanted) {
  const double number =
      wanted.find_first_not_of("0123456789") == std::string_view::npos ? to_number(wanted).value_or(0) : 0;
  if (number < 1 || number > static_cast<double>(table.columns.size())) return std::nullopt;
  return static_cast<std::size_t>(number) - 1;
}

// The parts of a list. Neighbours stay together if they make a column's name, and one of them alone is none.
std::vector<std::string_view> names_in_list(const Table& table, std::string_view list) {
  std::vector<std::string_view> pieces = split(list, ',');
  const auto has_comma = [](const Column& column) { return column.name.find(',') != std::string::npos; };
  if (std::ranges::none_of(table.columns, has_comma) || std::ranges::count(pieces, "") > 0) return pieces;
  const auto is_name = [&](std::string_view text) {
    return !columns_named(table, text.substr(text.starts_with("name=") ? 5 : 0)).empty();
  };
  constexpr std::size_t most_commas = 8;
  std::vector<std::string_view> names;
  for (std::size_t first = 0, last = 0; first < pieces.size(); first = ++last) {
    names.push_back(pieces[first]);
    bool are_names = is_name(pieces[first]);
    for (std::size_t i = first + 1; i < pieces.size() && i <= first + most_commas; ++i) {
      are_names = are_names && is_name(pieces[i]);
      const std::string_view joined(pieces[first].data(), pieces[i].data() + pieces[i].size());
      if (are_names || !is_name(joined)) continue;
      names.back() = joined;
      last = i;
    }
  }
  return names;
}

}  // namespace

bool is_none(const std::optional<std::string>& value) { return value && lower_case(trim(*value)) == "none"; }

std::string word_for_column(const Table& table, std::size_t column) {
  const std::string& name = table.columns[column].name;
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (std::ranges::all_of(name, is_plain) && !to_number(name) && !is_none(name) &&
      columns_named(table, name) == std::vector{column})
    return name;
  const std::string number = std::to_string(column + 1);
  return columns_named(table, number).empty() ? number : "number=" + number;
}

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

std::size_t find_column(const Table& table, std::string_view wanted, std::string_view option) {
  wanted = trim(wanted);

  const bool by_number = wanted.starts_with("number=");
  const bool by_name = wanted.starts_with("name=");
  if (by_number || by_name) wanted.remove_prefix(wanted.find('=') + 1);
  const auto numbered = by_name ? std::nullopt : column_numbered(table, wanted);
  auto found = by_number ? std::vector<std::size_t>() : columns_named(table, wanted);
  if (numbered)
    std::erase_if(found, [&](std::size_t i) { return table.columns[i].name != wanted || i == numbered; });
  if (numbered && !found.empty()) {
    throw InputError(
        Message("{}: in {}, {} is both the name of column {} and the number of another. Write {} or {}. {}",
                Message::option(option), table.name, wanted, found[0] + 1,
                Message::option(option, fmt::format("name={}", wanted)),
                Message::option(option, fmt::format("number={}", wanted)), list_columns(table)));
  }
  if (numbered) return *numbered;
  if (found.size() == 1) return found[0];
  if (found.empty() && option == "column" && wanted.find(',') != std::string_view::npos)
    throw InputError(
        Message("<column> takes one column. For several coordinates, give <columns={}>.", wanted));
  throw InputError(Message(
      "{}: {} has {} {}. Give a name, or a number counted from 1. {}", Message::option(option), table.name,
      found.empty() ? "no column" : "several columns", in_quotes(wanted), list_columns(table)));
}

std::vector<std::size_t> find_columns(const Table& table, std::string_view list, std::string_view option) {
  std::vector<std::size_t> found;
  for (const std::string_view wanted : names_in_list(table, list)) {
    const auto parts = columns_where(table, [start = lower_case(wanted) + '['](const Column& column) {
      return lower_case(column.name).starts_with(start) && to_number(column.name.substr(start.size(), 1));
    });
    found.insert(found.end(), parts.begin(), parts.end());
    if (parts.empty()) found.push_back(find_column(table, wanted, option));
  }
  if (std::set(found.begin(), found.end()).size() < found.size())
    throw InputError(Message("{} names one column twice. Give each once.", Message::option(option)));
  if (found.size() > most_coordinates)
    throw InputError(
        Message("{} names over {} columns, which is the limit. Save them as (frame, particle, 1) in .npy.",
                Message::option(option), most_coordinates));
  return found;
}

std::vector<std::size_t> only_value_columns(const Table& table, std::size_t count,
                                            std::span<const std::size_t> taken) {
  auto found = columns_where(table, [](const Column& column) {
    return !column.by_name_only &&
           (column.kind == ColumnKind::number || (column.kind == ColumnKind::empty && !column.name.empty()));
  });
  std::erase_if(found, [&](std::size_t i) { return std::ranges::count(taken, i) > 0; });
  if (found.size() > count)
    std::erase_if(found, [&](std::size_t i) {
      return table.columns[i].is_time || is_named_time(table.columns[i], i == 0);
    });
  if (found.size() > count && found[0] == 0 && steady_step(table.columns[0])) found.erase(found.begin());
  if (found.size() == count) return found;
  if (count == 1) {
    throw InputError(
        Message("{} has {} column(s) of values, and one is needed. Choose with <column>, or with "
                "<columns=X,Y> for several coordinates. {}",
                table.name, found.size(), list_columns(table)));
  }
  throw InputError(Message("{} has {} column(s) of values, and two are needed. Choose with <columns=X,Y>. {}",
                           table.name, found.size(), list_columns(table)));
}

void check_holds_numbers(const Table& table, std::size_t column, std::string_view option) {
  if (table.columns[column].kind == ColumnKind::number || table.columns[column].kind == ColumnKind::empty)
    return;
  throw InputError(
      Message("{}: column {} of {} holds no plain numbers. Choose another, or take units and signs out of "
              "its cells. {}",
              Message::option(option), describe_column(table, column), table.name, list_columns(table)));
}

}  // namespace monorun
