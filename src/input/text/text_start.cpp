#include "input/text/text_start.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/text/cells.hpp"
#include "input/text/other_layouts.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_lines = 100000;
constexpr std::size_t most_bytes = 4U << 20U;

std::vector<std::string> first_lines(TextReader& reader) {
  std::vector<std::string> lines;
  for (std::size_t rows = 0, bytes = 0;
       rows < first_rows && lines.size() < most_lines && bytes < most_bytes;) {
    const auto line = reader.next_line();
    if (!line) break;
    lines.emplace_back(*line);
    bytes += line->size();
    // Wide tables show their form in fewer rows.
    if (!is_comment(*line) && line->find_first_of("0123456789") != std::string_view::npos)
      rows += 1 + std::min<std::size_t>(line->size() / 200, 50);
  }
  return lines;
}

// 3,051 and -0,5 are no pairs of whole numbers.
bool splits_fractions(const Dialect& dialect) {
  return std::ranges::any_of(dialect.rows, [](const Cells& row) {
    return row[0] == "-0" || (row[1].size() > 1 && row[1][0] == '0');
  });
}

// Lines such as 12,5 hold one number or two. True for one.
bool has_decimal_commas(const std::string& name, std::span<const std::string> lines, const Dialect& as_one,
                        const Dialect& as_two, std::optional<Decimal> decimal) {
  // 1,234.5 is one number only if the header says so, or if every row is grouped like that.
  const bool groups_thousands = decimal_of(as_one, 0) == Decimal::point;
  const bool may_group = std::ranges::all_of(
      as_one.rows, [](const Cells& row) { return cell_number(row[0], Decimal::point).has_value(); });
  if (!groups_thousands && (decimal == Decimal::comma || (decimal && !may_group)))
    return decimal == Decimal::comma;
  if (read_header(lines, as_two).fits) return false;
  if (splits_fractions(as_two) ||
      (read_header(lines, as_one).fits && !is_comment(lines[as_one.first_data_line - 1])))
    return true;
  if (groups_thousands || decimal) return false;
  const Cells& row = as_two.rows[0];
  throw InputError(
      Message("{}, line {}: {} could be one number or two columns. Add <decimal=comma> for one number, or "
              "<decimal=point> for two.",
              name, as_two.first_data_line + 1, in_quotes(fmt::format("{},{}", row[0], row[1]))));
}

}  // namespace

TextStart::TextStart(TextReader& reader, const SourceOptions& options) : lines(first_lines(reader)) {
  if (!options.prefers_table && !options.columns) refuse_tracks_in_rows(reader.name(), lines);
  std::vector<Dialect> dialects = possible_dialects(lines);
  if (dialects.empty()) {
    const auto text =
        std::ranges::find_if(lines, [](const std::string& line) { return !trim(line).empty(); });
    if (text == lines.end())
      throw InputError(fmt::format("{} is empty. Check the file's name.", reader.name()));
    throw InputError(fmt::format(
        "{} holds no table of numbers; line {} reads {}. Save the data as CSV, one sample per row.",
        reader.name(), text - lines.begin() + 1, in_quotes(*text)));
  }
  const auto as_one = std::ranges::find_if(
      dialects, [](const Dialect& d) { return d.separator == ';' && d.kinds.size() == 1; });
  const auto as_two = std::ranges::find_if(
      dialects, [](const Dialect& d) { return d.separator == ',' && d.kinds.size() == 2; });
  auto chosen = std::ranges::find_if(dialects, [&](const Dialect& d) { return read_header(lines, d).fits; });
  const bool has_tabs = chosen != dialects.end() && chosen->separator == '\t';
  if (as_one != dialects.end() && as_two != dialects.end() && !has_tabs) {
    chosen = has_decimal_commas(reader.name(), lines, *as_one, *as_two, options.decimal) ? as_one : as_two;
  }
  dialect = std::move(chosen == dialects.end() ? dialects[0] : *chosen);
  header = read_header(lines, dialect);
}

}  // namespace monorun
