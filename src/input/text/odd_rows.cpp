#include "input/text/odd_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

enum class SummaryWord { none, possible, sure };

// An animal may be called Max.
SummaryWord summary_word_in(std::string_view cell) {
  if (cell.empty() || (cell.back() >= '0' && cell.back() <= '9'))
    return SummaryWord::none;  // most ids end in a digit
  static const auto sure = split(
      "total,totals,subtotal,overall,sum,mean,average,avg,summe,gesamt,mittelwert,ergebnis,gesamtergebnis",
      ',');
  static const auto possible = split("min,max,minimum,maximum,median,std,sd,stdev,stddev,sem,count,all", ',');
  std::string word = lower_case(trim(cell));
  if (word.ends_with(':')) word.pop_back();
  // A spreadsheet writes `Grand Total` or `Total (20 tracks)`, and `a1 Total` below the rows of a1.
  if (word.starts_with("total ") || word.ends_with(" total") || word.ends_with(" ergebnis") ||
      std::ranges::count(sure, word) > 0)
    return SummaryWord::sure;
  return std::ranges::count(possible, word) > 0 ? SummaryWord::possible : SummaryWord::none;
}

// Whether some of the rows lie among the others, and none has one of their stamps.
bool fill_holes_of(const std::vector<std::size_t>& marked, const std::vector<std::size_t>& others,
                   const Rows& rows) {
  if (std::ranges::none_of(marked,
                           [&](std::size_t row) { return row > others.front() && row < others.back(); }))
    return false;
  if (rows.times.empty()) return true;
  std::vector<double> stamps;
  for (const std::size_t row : others) {
    if (!std::isnan(rows.times[row])) stamps.push_back(rows.times[row]);
  }
  std::ranges::sort(stamps);
  return std::ranges::none_of(
      marked, [&](std::size_t row) { return std::ranges::binary_search(stamps, rows.times[row]); });
}

}  // namespace

bool MarkedRows::is_row(std::string_view line, std::size_t number) {
  if (!is_comment(line)) return false;
  const bool may_be_id = label_ == 0 || dialect_.kinds[0] == ColumnKind::text;
  if (may_be_id && is_marked_row(line, dialect_)) {
    if (count_++ == 0) first_line_ = number;
    return true;
  }
  const std::string_view rest = line.substr(std::min(line.find_first_not_of("#%@!/ \t"), line.size()));
  if (is_marked_row("#" + std::string(rest), dialect_) && passed_++ == 0) first_passed_line_ = number;
  return false;
}

void MarkedRows::settle(Rows& rows, Findings& findings) const {
  if (passed_ > 0) {
    warn(findings, "marked_rows",
         "{} row(s) start with a comment sign, the first at line {}, and were passed over.", passed_,
         first_passed_line_);
  }
  if (count_ == 0) return;
  std::size_t read = count_;
  std::vector<std::string>& names = rows.labels.names;
  if (label_ == 0 && names.size() > 1) {
    std::vector<std::vector<std::size_t>> rows_of(names.size());
    for (std::size_t row = 0; row < rows.labels.of_row.size(); ++row)
      rows_of[rows.labels.of_row[row]].push_back(row);
    std::map<std::string, std::size_t, std::less<>> places;
    for (std::size_t i = 0; i < names.size(); ++i) places.emplace(trim(names[i]), i);
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string_view bare = after_comment_signs(trim(names[i]));
      const auto twin = bare.empty() ? places.end() : places.find(bare);
      if (twin == places.end() || !fill_holes_of(rows_of[i], rows_of[twin->second], rows)) continue;
      names[i].clear();
      read -= std::min(read, rows_of[i].size());
    }
  }
  if (read == 0) return;
  warn(findings, "marked_rows",
       "{} row(s) start with a comment sign, from line {} on, and were read, with that sign as part of their "
       "first cell. To comment a row out, put a blank after the sign.",
       read, first_line_);
}

bool names_summary(std::string_view cell) { return summary_word_in(cell) != SummaryWord::none; }

SummaryRows::SummaryRows(const Dialect& dialect, std::optional<std::size_t> label) : dialect_(dialect) {
  if (dialect.kinds[0] == ColumnKind::text) columns_.push_back(0);
  if (label) columns_.push_back(*label);
  for (const std::size_t column : columns_) {
    for (std::size_t n = 1; n < dialect.rows.size(); ++n) {
      const std::string_view cell = dialect.rows[n][column];
      if (cell == dialect.rows[n - 1][column] && std::ranges::count(ids_, cell) == 0 &&
          summary_word_in(cell) != SummaryWord::none)
        ids_.emplace_back(cell);
    }
  }
}

bool SummaryRows::takes(const Cells& cells, std::size_t number) {
  const bool follows_one = count_ > 0 && number == latest_line_ + 1;
  for (const std::size_t column : columns_) {
    const SummaryWord word = column < cells.size() ? summary_word_in(cells[column]) : SummaryWord::none;
    if (word == SummaryWord::none || std::ranges::count(ids_, cells[column]) > 0) continue;
    if (follows_one && cells[column] == latest_) {
      ids_.push_back(latest_);
    } else if (word == SummaryWord::sure || follows_one || dialect_.kinds[column] != ColumnKind::text) {
      latest_ = cells[column];
      latest_line_ = number;
      if (count_++ == 0) std::tie(first_, first_line_) = std::pair(latest_, number);
      return true;
    }
  }
  return false;
}

void SummaryRows::report(Findings& findings) const {
  if (count_ == 0) return;
  warn(findings, "summary_rows",
       "{} row(s) hold totals or statistics of other rows, and were left out, the first at line {}: {}.",
       count_, first_line_, in_quotes(first_));
}

}  // namespace monorun
