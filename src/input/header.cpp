#include "input/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/cells.hpp"
#include "input/encoding.hpp"

namespace monorun {
namespace {

using Names = std::vector<std::string>;
using Lines = std::span<const std::string>;

Names names_in(std::string_view line, char separator) {
  Cells cells;
  if (!split_cells(line, separator, cells)) return {};
  Names names;
  for (const std::string_view cell : std::span(cells).first(filled_width(cells)))
    names.emplace_back(trim(plain_punctuation(replace_all(cell, "\"\"", "\""))));
  return names;
}

bool is_unit(const std::string& word) { return word.starts_with('(') || word.starts_with('['); }

// Between blanks, `Time (ps)` is one name, and so are words with wider spaces between the names.
Names names_between_blanks(std::string_view line, std::size_t wanted) {
  Names words = names_in(line, blanks);
  if (words.size() == wanted) return words;
  Names with_units;
  for (const std::string& word : words) {
    if (is_unit(word) && !with_units.empty()) {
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
  static const Cells units = split(
      "-,1,%,s,sec,second,seconds,ms,us,µs,μs,ns,ps,fs,min,h,d,yr,m,meter,metre,cm,mm,um,µm,μm,nm,pm,å,px,"
      "pixel,pixels,"
      "rad,deg,degree,degrees,°,°c,degc,k,v,mv,volt,volts,a,ma,n,pn,pa,hz,kg,g,a.u.,au,counts,eur,usd",
      ',');
  const auto count = std::ranges::count_if(names, [](const std::string& name) {
    return name.empty() || is_unit(name) || std::ranges::count(units, lower_case(name)) > 0 ||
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

bool read_plumed(Lines preamble, Header& header) {
  std::map<std::string, double> settings;
  Names fields;
  for (const std::string& line : preamble) {
    const Names words = trim(line).starts_with("#!") ? names_in(trim(line).substr(2), blanks) : Names();
    if (!words.empty() && words[0] == "FIELDS") fields.assign(words.begin() + 1, words.end());
    if (words.size() == 3 && words[0] == "SET")
      settings[words[1]] = multiple_of_pi(words[2]).value_or(missing);
  }
  if (fields.size() != header.columns.size()) return false;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    header.columns[i].name = to_utf8(fields[i]);
    const auto low = settings.find("min_" + fields[i]);
    const auto high = settings.find("max_" + fields[i]);
    if (low != settings.end() && high != settings.end() && high->second > low->second)
      header.columns[i].period = high->second - low->second;
  }
  header.format = "PLUMED COLVAR";
  return true;
}

bool read_grace(Lines preamble, Header& header) {
  std::vector<Column>& columns = header.columns;
  bool found = false;
  for (const std::string& line : preamble) {
    const Names words = line.starts_with('@') ? names_in(std::string_view(line).substr(1), blanks) : Names();
    if (words.size() != 3 || (words[1] != "label" && words[1] != "legend")) continue;
    found = true;
    if (words[0] == "xaxis") columns[0].name = words[2];
    if (words[0] == "yaxis" && columns.size() == 2 && columns[1].name.empty()) columns[1].name = words[2];
    for (std::size_t i = 1; i < columns.size(); ++i) {
      if (words[0] == fmt::format("s{}", i - 1)) columns[i].name = words[2];
    }
  }
  if (!found) return false;
  columns[0].is_time = columns.size() > 1;
  header.format = "xvg";
  return true;
}

class HeaderRows {
 public:
  HeaderRows(const Dialect& dialect, Header& header)
      : dialect_(dialect), header_(header), width_(dialect.kinds.size()) {
    while (width_ > 1 && dialect.kinds[width_ - 1] == ColumnKind::empty) --width_;
  }

  // The header is the nearest row above the data with a name for each column, unless that is a row of units.
  void read(Lines preamble) {
    Names chosen;
    for (std::size_t i = preamble.size(), tried = 0; i-- > 0 && tried < 3;) {
      const bool commented = is_comment(preamble[i]);
      Names names = names_of_line(preamble[i]);
      if (std::ranges::all_of(names, [](const std::string& name) {
            return name.find_first_not_of("-=_*") == std::string::npos;
          }))
        continue;
      if (!chosen.empty() && !looks_like_units(chosen)) break;
      if (tried++ == 0 && !commented && names.size() == width_ && holds_values(names)) {
        header_.note =
            fmt::format("Line {} was passed over, as it is neither a header nor a row of numbers: {}.", i + 1,
                        in_quotes(to_utf8(preamble[i])));
        continue;
      }
      if (names.size() >= width_ && names.size() <= dialect_.kinds.size()) {
        chosen = std::move(names);

      } else if (!chosen.empty()) {
        break;
      } else if (!commented && names.size() > 1 && header_.fault.empty()) {
        if (align(names, preamble[i])) chosen = names;
        if (chosen.empty())
          header_.fault = fmt::format("line {} has {} names for {} columns", i + 1, names.size(), width_);
      }
    }
    for (std::size_t i = 0; i < chosen.size(); ++i) header_.columns[i].name = chosen[i];
    header_.fits = !chosen.empty();
    if (header_.fits) header_.fault.clear();
  }

 private:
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
    header_.note =
        fmt::format("The header has one name too few. Column {} is taken as the unnamed one, as it holds {}.",
                    unnamed + 1, has_row_names ? "row numbers" : "the time of day");
    return true;
  }

  const Dialect& dialect_;
  Header& header_;
  std::size_t width_;
};

}  // namespace

Header read_header(std::span<const std::string> lines, const Dialect& dialect) {
  Header header;
  header.columns.resize(dialect.kinds.size());
  header.format = dialect.kinds.size() == 1 || dialect.separator == blanks
                      ? "text"
                      : (dialect.separator == '\t' ? "TSV" : "CSV");
  const Lines preamble = lines.first(dialect.first_data_line);
  header.fits = read_plumed(preamble, header) || read_grace(preamble, header);
  if (!header.fits) HeaderRows(dialect, header).read(preamble);
  return header;
}

std::optional<double> multiple_of_pi(std::string_view text) {
  const std::string lower = replace_all(lower_case(text), "π", "pi");
  if (!lower.ends_with("pi")) return to_number(lower);
  std::string_view factor = trim(std::string_view(lower).substr(0, lower.size() - 2));
  if (factor.ends_with('*')) factor = trim(factor.substr(0, factor.size() - 1));
  if (factor.empty() || factor == "+" || factor == "-") return factor == "-" ? -pi : pi;
  const auto number = to_number(factor);
  return number ? std::optional(*number * pi) : std::nullopt;
}

}  // namespace monorun
