#include "input/text/header_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/units.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

bool is_bracketed(const std::string& word) { return word.starts_with('(') || word.starts_with('['); }

// Between blanks, `Time (ps)` is one name, and so are words with wider spaces between the names.
Names names_between_blanks(std::string_view line, std::size_t wanted) {
  Names words = names_in(line, blanks);
  if (words.size() == wanted) return words;
  Names with_units;
  for (const std::string& word : words) {
    if (is_bracketed(word) && !with_units.empty()) {
      with_units.back() += ' ' + word;
    } else {
      with_units.push_back(word);
    }
  }
  Names wide = names_in(replace_all(line, "  ", "\t"), '\t');
  std::erase(wide, "");
  return wide.size() == wanted ? wide : with_units;
}

bool looks_like_units(const Names& names) {
  const auto count = std::ranges::count_if(names, [](const std::string& name) {
    return name.empty() || is_bracketed(name) || is_unit(name) ||
           (name.size() < 10 && name.find('/') != std::string::npos && name.find(' ') == std::string::npos);
  });
  return 2 * count >= std::ssize(names) && std::ranges::none_of(names, [](const std::string& name) {
           return name == "t" || lower_case(name) == "time";
         });
}

// A damaged first row of data, or a setting such as `rate, 0.5`.
bool holds_values(const Names& names) {
  return std::ranges::any_of(names, [](const std::string& name) {
    const std::string_view last_word = std::string_view(name).substr(name.rfind(' ') + 1);
    const ColumnKind kind = kind_of_cell(last_word);
    return name.starts_with('#') ||
           (kind == ColumnKind::number ? last_word.find_first_of(".,") != std::string_view::npos
                                       : kind < ColumnKind::text);
  });
}

bool is_mostly_digits(std::string_view text) {
  const auto digits = std::ranges::count_if(text, [](char c) { return c >= '0' && c <= '9'; });
  const auto letters = std::ranges::count_if(text, [](char c) { return c >= 'A'; });
  return digits > letters;
}

struct HeaderRow {
  std::size_t line = 0;
  Names names;
  bool is_full = false;  // it names the last column too
  bool is_commented = false;

  [[nodiscard]] bool has_numbers() const {
    return !is_commented && std::ranges::any_of(names, is_mostly_digits);
  }
};

class HeaderRows {
 public:
  HeaderRows(std::span<const std::string> preamble, const Dialect& dialect, Header& header)
      : preamble_(preamble), dialect_(dialect), header_(header), width_(dialect.kinds.size()) {
    while (width_ > 1 && dialect.kinds[width_ - 1] == ColumnKind::empty) --width_;
  }

  void read() {
    constexpr std::size_t most_rows_tried = 6;
    for (std::size_t i = preamble_.size(), tried = 0; i-- > 0 && tried < most_rows_tried;) {
      Names names = names_of_line(preamble_[i]);
      const bool is_rule = std::ranges::all_of(
          names, [](const std::string& name) { return name.find_first_not_of("-=_*") == std::string::npos; });
      if (has_names() && (is_rule || is_comment(preamble_[i]) || rows_.back().is_commented)) break;
      if (is_rule) continue;
      if (!take(i, std::move(names), tried++) || (rows_.empty() && tried == 3)) break;
    }
    name_columns();
  }

 private:
  [[nodiscard]] bool has_names() const {
    return std::ranges::any_of(
        rows_, [](const HeaderRow& row) { return row.is_full && !looks_like_units(row.names); });
  }

  void pass_over(std::size_t i) {
    warn(header_.findings, "line_skipped",
         "Line {} was passed over, as it is neither a header nor a row of numbers: {}.", i + 1,
         in_quotes(preamble_[i]));
  }

  // False where the header ends.
  bool take(std::size_t i, Names names, std::size_t tried) {
    const bool commented = is_comment(preamble_[i]);
    cut_settings(names);
    const bool is_full = names.size() >= width_ && names.size() <= dialect_.kinds.size();
    if (!commented && (is_full ? holds_values(names) : is_mostly_digits(preamble_[i]))) {
      if (rows_.empty() && (tried == 0 || is_mostly_digits(preamble_[i]))) pass_over(i);
      return rows_.empty();
    }
    Cells cells;
    split_cells(preamble_[i], dialect_.separator, cells);
    if (is_full ||
        (!commented && names.size() < width_ && cells.size() >= width_ && dialect_.separator != blanks)) {
      rows_.push_back({i, std::move(names), is_full, commented});
      return true;
    }
    if (rows_.empty() && !commented && names.size() > 1 && header_.fault.empty()) {
      if (align(names, preamble_[i])) {
        rows_.push_back({i, std::move(names), true});
        return false;
      }
      header_.fault = fmt::format("line {} has {} names for {} columns", i + 1, names.size(), width_);
    }
    return rows_.empty();
  }

  // An oscilloscope writes its settings beside the names, as `key=value` or with the values below the keys.
  void cut_settings(Names& names) {
    if (names.size() <= width_ || dialect_.separator == blanks) return;
    const std::span beyond = std::span(names).subspan(width_);
    const auto is_number = [](const std::string& cell) { return kind_of_cell(cell) == ColumnKind::number; };
    const bool are_values = std::ranges::all_of(beyond, is_number) &&
                            std::none_of(names.begin(), names.begin() + width_, is_number);
    if (are_values) settings_width_ = names.size();
    const auto is_setting = [](const std::string& cell) { return cell.find('=') != std::string::npos; };
    if (names.size() == settings_width_ || std::ranges::all_of(beyond, is_setting)) names.resize(width_);
  }

  // The row with the most different names. Of equals it is the first, unless a title could pass for one.
  [[nodiscard]] const HeaderRow* main_row() const {
    const HeaderRow* best = nullptr;
    std::size_t most = 0;
    for (const HeaderRow& row : rows_) {
      const std::size_t different = std::set(row.names.begin(), row.names.end()).size();
      const std::size_t score = looks_like_units(row.names) || row.has_numbers() ? 1 : 1 + different;
      if (!row.is_full || score < most + (width_ > 2 && dialect_.separator != blanks ? 0 : 1)) continue;
      best = &row;
      most = score;
    }
    return best;
  }

  void name_columns() {
    const HeaderRow* main = main_row();
    if (main == nullptr) return;
    header_.fits = true;
    header_.fault.clear();
    for (const HeaderRow& row : rows_) {
      const bool is_units = &row < main && looks_like_units(row.names);
      for (std::size_t i = 0; i < row.names.size(); ++i) {
        Column& column = header_.columns[i];
        if (&row == main) {
          column.name = row.names[i];
        } else if (is_units) {
          if (is_unit(row.names[i]) || is_bracketed(row.names[i]) || &row + 1 == main)
            column.unit = plain_unit(row.names[i]);
        } else if (!row.names[i].empty() && !row.has_numbers()) {
          column.aliases.push_back(row.names[i]);
        }
      }
      header_.lines.push_back(row.line);
      warn_if_data(row, main, is_units);
    }
    // With one name for several columns, as for the prices of several shares, it takes two rows to pick one.
    for (std::size_t i = 0; i < main->names.size(); ++i) {
      Column& column = header_.columns[i];
      for (const std::string& alias : Names(column.aliases))
        column.aliases.push_back(column.name + " " + alias);
    }
  }

  void warn_if_data(const HeaderRow& row, const HeaderRow* main, bool is_units) {
    if (&row < main && row.has_numbers() && (!is_units || is_mostly_digits(row.names[0])))
      return pass_over(row.line);
    const bool is_first_of_one = &row == main && width_ == 1 && rows_.size() > 1 && !row.is_commented;
    if (&row == main &&
        (is_first_of_one ||
         (row.has_numbers() && (is_mostly_digits(row.names[0]) || width_ == 2) && !row.names[0].empty()))) {
      warn(header_.findings, "row_as_header",
           "Line {} was taken as the header, and not as a row of data: {}.", row.line + 1,
           in_quotes(preamble_[row.line]));
    }
  }

  [[nodiscard]] Names names_of_line(std::string_view line) const {
    const bool commented = is_comment(line);
    if (commented) line = line.substr(std::min(line.find_first_not_of(" \t#%!/"), line.size()));
    if (commented && line.starts_with('@')) return {};
    Names names = dialect_.separator == blanks
                      ? names_between_blanks(line, width_)
                      : names_in(line, width_ == 1 && dialect_.kinds.size() == 1 ? ',' : dialect_.separator);
    // numpy.savetxt takes the header as typed, whatever the separator.
    for (const char separator : {',', blanks}) {
      if (commented && names.size() != width_ && names_in(line, separator).size() == width_)
        names = names_in(line, separator);
    }
    // Above a single column, a sentence is a title.
    return commented && width_ == 1 && names_between_blanks(line, 0).size() > 1 ? Names() : names;
  }

  // One name is short where a date and its time share a name, and where R writes row names.
  bool align(Names& names, std::string_view line) const {
    if (names.size() + 1 != width_) return false;
    const auto& kinds = dialect_.kinds;
    const auto date = std::ranges::adjacent_find(
        kinds, [](ColumnKind a, ColumnKind b) { return a == ColumnKind::date && b == ColumnKind::clock; });
    const bool has_row_names = line.starts_with('"') && dialect_.rows.size() > 1 &&
                               dialect_.rows[0][0] == "1" && dialect_.rows[1][0] == "2";
    if ((date == kinds.end() || date - kinds.begin() >= std::ssize(names)) && !has_row_names) return false;
    const std::ptrdiff_t unnamed = has_row_names ? 0 : date - kinds.begin() + 1;
    names.insert(names.begin() + unnamed, "");
    warn(header_.findings, "unnamed_column",
         "The header has one name too few. Column {} is taken as the unnamed one, as it holds {}.",
         unnamed + 1, has_row_names ? "row numbers" : "the time of day");
    return true;
  }

  std::span<const std::string> preamble_;
  const Dialect& dialect_;
  Header& header_;
  std::size_t width_;
  std::size_t settings_width_ = 0;
  std::vector<HeaderRow> rows_;  // from the data upwards
};

}  // namespace

Names names_in(std::string_view line, char separator) {
  Cells cells;
  if (!split_cells(line, separator, cells)) return {};
  Names names;
  for (const std::string_view cell : std::span(cells).first(filled_width(cells)))
    names.emplace_back(trim(plain_punctuation(replace_all(cell, "\"\"", "\""))));
  return names;
}

void read_header_rows(std::span<const std::string> preamble, const Dialect& dialect, Header& header) {
  HeaderRows(preamble, dialect, header).read();
}

}  // namespace monorun
