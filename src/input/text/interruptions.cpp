#include "input/text/interruptions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/text/cells.hpp"
#include "input/text/header_rows.hpp"

namespace monorun {
namespace {

// Files that were joined keep their byte-order marks.
std::string_view bare(std::string_view line) {
  return trim(line.substr(line.starts_with("\xef\xbb\xbf") ? 3 : 0));
}

std::string_view first_word(std::string_view line) { return line.substr(0, line.find_first_of(" \t,;:=|")); }

Names words_of_comment(std::string_view line) {
  std::string text(line.substr(std::min(line.find_first_not_of(" \t#%!/"), line.size())));
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == ';'; }, ' ');
  return names_in(text, blanks);
}

bool is_message(std::string_view line) {
  const std::string word =
      lower_case(first_word(line.substr(std::min(line.find_first_not_of("[<* "), line.size()))));
  if (line.find("WARNING") != std::string_view::npos) return true;
  return line.find(' ') != std::string_view::npos &&
         std::ranges::any_of(split("warn,info,note,notice,debug", ','),
                             [&](std::string_view kind) { return word.starts_with(kind); });
}

}  // namespace

Interruptions::Interruptions(const TextStart& start) {
  const std::span preamble = std::span(start.lines).first(start.dialect.first_data_line);
  spacing_ = find_stated_spacing(preamble);
  for (std::size_t i = 0; i < preamble.size(); ++i) {
    const std::string_view line = bare(preamble[i]);
    const bool has_names = std::ranges::count(start.header.lines, i) > 0;
    if (is_comment(line)) {
      if (has_names || line.starts_with("#! FIELDS")) commented_names_ = words_of_comment(line);
    } else if (line.find_first_not_of(" \t,;|\"") != std::string_view::npos) {
      preamble_.emplace(line);
      const bool is_above_names = !start.header.lines.empty() && i < start.header.lines.back();
      if (is_above_names && start.dialect.kinds[0] != ColumnKind::text) keys_.emplace(first_word(line));
    }
  }
  // A line that starts as the names do, but is not they, has other names.
  for (const std::size_t i : start.header.lines) keys_.erase(std::string(first_word(bare(preamble[i]))));
}

void Interruptions::SkippedLines::add(std::string_view line, std::size_t number) {
  if (count++ > 0) return;
  first = line;
  first_line = number;
}

bool Interruptions::takes(std::string_view line, std::size_t number, Rows& rows) {
  line = bare(line);
  if (is_comment(line)) {
    check_comment(line, rows);
  } else if (line == "&") {
    rows.set_ends.push_back(rows.size());
  } else if (preamble_.contains(line) && (line.size() > 1 || line[0] > '9')) {
    take_header(line, number, rows);
  } else if (!line.empty() && line[0] > '9' && keys_.contains(first_word(line))) {
    check_spacing(line);
    take_header(line, number, rows);
  } else {
    return false;
  }
  return true;
}

void Interruptions::take_header(std::string_view line, std::size_t number, Rows& rows) {
  // What stands between two tables, such as a total or another title, is no fault.
  if (has_footer() && preamble_.contains(line)) messages_.add(footer_, std::exchange(footer_line_, 0));
  if (!rows.headers.empty() && rows.headers.back() == rows.size()) return;
  rows.headers.push_back(rows.size());
  headers_.add(line, number);
}

void Interruptions::take_text(std::string_view line, std::size_t number, const Message& reason, Rows& rows) {
  line = bare(line);
  if (is_message(line)) return messages_.add(line, number);
  check_spacing(line);
  if (keys_.contains(first_word(line))) return take_header(line, number, rows);
  if (has_footer()) return;
  footer_ = line;
  footer_line_ = number;
  footer_fault_ = Message("line {}: {}", number, reason);
}

std::optional<Message> Interruptions::fault(std::size_t number, bool was_row) const {
  return has_footer() && (was_row || number > footer_line_ + 100) ? std::optional(footer_fault_)
                                                                  : std::nullopt;
}

// A restarted run repeats its header, and may have changed its columns.
void Interruptions::check_comment(std::string_view line, Rows& rows) const {
  check_spacing(line);
  if (commented_names_.empty()) return;
  const Names words = words_of_comment(line);
  if (words == commented_names_) return rows.headers.push_back(rows.size());
  const bool has_our_names =
      words.size() > 1 && words[0] == commented_names_[0] &&
      (words[0] == "FIELDS" || (words.size() == commented_names_.size() && !to_number(words[1])));
  if (has_our_names) throw InputError("the columns change here. Split the file at this line.");
}

void Interruptions::check_spacing(std::string_view line) const {
  const auto stated = spacing_ ? find_stated_spacing(std::array{std::string(line)}) : std::nullopt;
  if (spacing_ && stated && stated->key == spacing_->key && stated->dt != spacing_->dt)
    throw InputError("the stated spacing changes here. Split the file at this header.");
}

void Interruptions::report(Findings& findings) const {
  if (headers_.count > 0)
    warn(findings, "repeated_header",
         "The header is repeated {} time(s), first at line {}, and was passed over.", headers_.count,
         headers_.first_line);
  if (messages_.count > 0) {
    warn(findings, "text_between_rows",
         "{} line(s) of text between the rows were passed over, the first at line {}: {}.", messages_.count,
         messages_.first_line, in_quotes(messages_.first));
  }
  if (has_footer())
    warn(findings, "footer_skipped", "The text from line {} on was passed over: {}.", footer_line_,
         in_quotes(footer_));
}

}  // namespace monorun
