#include "input/text/rewriters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "input/bytes/line_filter.hpp"
#include "input/table/table.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

using Fields = std::vector<std::vector<std::string_view>>;

// The words of a line, where those in one pair of brackets are one field.
Fields fields_of(std::string_view line) {
  Fields fields;
  bool is_inside = false;
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t end = std::min(line.find_first_of(" \t,;\"()[]", at), line.size());
    if (end > at && !is_inside) fields.emplace_back();
    if (end > at) fields.back().push_back(line.substr(at, end - at));
    const char mark = end < line.size() ? line[end] : ' ';
    if (mark == '(' || mark == '[') fields.emplace_back();
    is_inside = mark == '(' || mark == '[' || (is_inside && mark != ')' && mark != ']');
    at = end + 1;
  }
  return fields;
}

// The sizes of the fields, if the line is a row of numbers with a vector among them.
std::vector<std::size_t> vector_widths(std::string_view line) {
  std::vector<std::size_t> widths;
  if (is_comment(line) || line.find_first_of("([") == std::string_view::npos) return widths;
  for (const auto& field : fields_of(line)) {
    if (field.empty() ||
        !std::ranges::all_of(field, [](std::string_view word) { return to_number(word).has_value(); }))
      return {};
    widths.push_back(field.size());
  }
  if (widths.empty() || std::ranges::max(widths) < 2) widths.clear();
  return widths;
}

// A vector `pos` becomes the columns pos[1], pos[2] ...
std::string with_vectors_as_columns(std::string_view line, const std::vector<std::size_t>& widths) {
  const bool commented = is_comment(line);
  const Fields fields =
      fields_of(commented ? line.substr(std::min(line.find_first_not_of(" \t#%!/"), line.size())) : line);
  const bool has_names = fields.size() == widths.size() && std::ranges::all_of(fields, [](const auto& field) {
                           return field.size() == 1 && !to_number(field[0]);
                         });
  if (!has_names && (commented || fields.empty() || fields[0].empty() || !to_number(fields[0][0])))
    return std::string(line);
  std::string row = commented ? "# " : "";
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (!has_names || widths[i] == 1) {
      row += fmt::format("{} ", fmt::join(fields[i], " "));
      continue;
    }
    for (std::size_t part = 1; part <= widths[i]; ++part) row += fmt::format("{}[{}] ", fields[i][0], part);
  }
  return row;
}

// The last column is for comments, which few rows have. The first holds the time, or nothing.
class LabViewLines {
 public:
  explicit LabViewLines(char separator) : separator_(separator) {}

  std::string operator()(std::string_view line) {
    std::vector<std::string_view> cells = split(line, separator_);
    if (cells[0] == "X_Columns") has_times_ = cells.size() > 1 && cells[1] != "No";
    if (cells[0] == "X_Value") {
      width_ = static_cast<std::size_t>(std::ranges::find(cells, "Comment") - cells.begin());
      cells[0] = has_times_ ? "Time (s)" : "";
    }
    if (cells[0].empty() || cells[0][0] <= '9' || line.starts_with("X_Value"))
      cells.resize(std::min(cells.size(), width_));
    return fmt::format("{}", fmt::join(cells, std::string(1, separator_)));
  }

 private:
  char separator_;
  bool has_times_ = true;
  std::size_t width_ = longest_line;
};

}  // namespace

std::unique_ptr<Bytes> as_plain_table(std::unique_ptr<Bytes> text) {
  constexpr std::string_view labview = "LabVIEW Measurement";
  if (const std::string_view start = text->peek(labview.size() + 1); start.starts_with(labview)) {
    const char separator = start.ends_with(',') ? ',' : '\t';
    return with_lines_rewritten(std::move(text), longest_line, LabViewLines(separator));
  }
  std::size_t rows = 0;
  std::size_t with_vectors = 0;
  std::vector<std::size_t> widths;
  for (const std::string& line : peek_lines(*text, 1U << 15U)) {
    rows += is_comment(line) || trim(line).empty() ? 0 : 1;
    if (auto own = vector_widths(line); !own.empty() && with_vectors++ == 0) widths = std::move(own);
  }
  if (2 * with_vectors <= rows) return text;
  return with_lines_rewritten(std::move(text), longest_line, [widths](std::string_view line) {
    return with_vectors_as_columns(line, widths);
  });
}

}  // namespace monorun
