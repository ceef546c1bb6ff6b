#include "task/line_units.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <vector>

#include "base/numbers.hpp"
#include "base/values.hpp"

namespace monorun {
namespace {

std::vector<Unit> spellings_of(UnitKind kind) {
  std::vector<Unit> lengths{{"nm", 1e-9}, {"um", 1e-6}, {"µm", 1e-6}, {"μm", 1e-6},
                            {"mm", 1e-3}, {"cm", 1e-2}, {"m", 1}};
  switch (kind) {
    case UnitKind::length: return lengths;
    case UnitKind::titer:
      return {{"dtex", 1e-4}, {"tex", 1e-3}, {"den", 1 / 9e3}, {"denier", 1 / 9e3}, {"g/m", 1}};
    case UnitKind::speed: return {{"m/min", 1 / 60.0}, {"m/s", 1}};
    case UnitKind::areal_weight: return {{"g/m²"}, {"g/m2"}, {"g/m^2"}, {"gsm"}};
    case UnitKind::frequency: return {{"Hz"}, {"hz"}, {"1/s"}, {"1/min", 1 / 60.0}, {"rpm", 1 / 60.0}};
    case UnitKind::angle: return {{"deg"}, {"degrees"}, {"°"}};
    case UnitKind::per_root_length: break;
  }
  std::vector<Unit> roots;
  for (const Unit& length : lengths) {
    for (const char* form : {"/sqrt(L)", "1/sqrt(L)", "/√L", "1/√L", "L^-0.5", "L^-1/2", "L^(-1/2)"})
      roots.push_back({replace_all(form, "L", length.name), 1 / std::sqrt(length.size)});
  }
  return roots;
}

std::optional<double> take_number(std::string_view& text) {
  double value = 0;
  const char* const start = text.data() + (text.starts_with('+') ? 1 : 0);
  const auto [end, error] = std::from_chars(start, text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(value)) return std::nullopt;
  text = trim(text.substr(static_cast<std::size_t>(end - text.data())));
  return value;
}

// A number of a value, and the text that leads up to it.
struct Amount {
  std::string before;
  double number;
  std::optional<double> size;  // of its unit
};

class AmountReader {
 public:
  AmountReader(std::string_view value, UnitKind kind) : kind_(kind) {
    if (value.starts_with('[') && value.ends_with(']')) value = value.substr(1, value.size() - 2);
    for (const std::string& part : split_outside_brackets(value)) {
      if (part.empty()) continue;
      rest += amounts.empty() && rest.empty() ? "" : ", ";
      if (read_call(part) || read_numbers(part)) continue;
      rest += part;
      has_formula = true;
    }
  }

  template <class Spell>
  [[nodiscard]] std::string text(Spell spell) const {
    std::string whole;
    for (const Amount& amount : amounts) (whole += amount.before) += spell(amount);
    return whole + rest;
  }

  std::vector<Amount> amounts;
  std::string rest;  // the text after them
  bool has_formula = false;

 private:
  std::optional<double> read_unit(std::string_view& text) const {
    if (const auto size = take_unit(kind_, text)) return size;
    const bool is_word = !text.empty() && (std::isalpha(static_cast<unsigned char>(text[0])) != 0 ||
                                           static_cast<unsigned char>(text[0]) > 127);
    if (!is_word || text.find('(') != std::string_view::npos || text.starts_with("auto")) return std::nullopt;
    throw InputError(fmt::format("{} is no unit for this key. Use {}.", in_quotes(text), usual_units(kind_)));
  }

  bool read_numbers(std::string_view text) {
    std::vector<Amount> found;
    while (!text.empty()) {
      const std::string_view word = text.substr(0, text.find(' '));
      const auto number = take_number(text);
      if (!number ||
          (text.starts_with('-') && word.find('-', 1) != std::string_view::npos && !to_number(word)))
        return false;
      found.push_back({found.empty() ? rest : ", ", *number, read_unit(text)});
    }
    amounts.insert(amounts.end(), found.begin(), found.end());
    rest.clear();
    return true;
  }

  // The first two arguments of a sequence or a range are its ends.
  bool read_call(std::string_view text) {
    const std::size_t open = text.find('(');
    const std::string name = lower_case(trim(text.substr(0, open)));
    if (open == std::string_view::npos || !(name.ends_with("between") || name.ends_with("space")))
      return false;
    std::size_t close = open;
    for (int depth = 1; depth > 0 && ++close < text.size();)
      depth += (text[close] == '(' ? 1 : 0) - (text[close] == ')' ? 1 : 0);
    const auto arguments = split_outside_brackets(text.substr(open + 1, close - open - 1));
    if (close >= text.size() || arguments.size() < 2) return false;
    std::string_view after = trim(text.substr(close + 1));
    const auto outer = read_unit(after);
    std::array<Amount, 2> ends{{{rest + name + "(", 0, {}}, {", ", 0, {}}}};
    for (std::size_t i = 0; i < 2; ++i) {
      std::string_view end = arguments[i];
      ends[i].number = take_number(end).value_or(missing);
      ends[i].size = std::isnan(ends[i].number) ? std::nullopt : read_unit(end);
      if (std::isnan(ends[i].number) || !end.empty() || !after.empty() || (outer && ends[i].size))
        return false;
      if (outer) ends[i].size = outer;
    }
    amounts.insert(amounts.end(), ends.begin(), ends.end());
    rest.clear();
    for (std::size_t i = 2; i < arguments.size(); ++i) (rest += ", ") += arguments[i];
    rest += ')';
    return true;
  }

  UnitKind kind_;
};

// In "1,5 mm" the comma may be a decimal one, and in "3 500 m/min" the blank may group thousands.
void refuse_unclear_separators(std::string_view value) {
  if (value.find('(') != std::string_view::npos) return;
  const auto digits_from = [&](std::size_t at) {
    return std::min(value.find_first_not_of("0123456789.", at), value.size()) - at;
  };
  for (std::size_t at = 0; at < value.size(); at += digits_from(at) + 1) {
    const std::string_view first = value.substr(at, digits_from(at));
    const std::size_t gap = at + first.size();
    if (first.empty() || first.size() > 3 || first[0] == '0' || gap + 1 >= value.size() ||
        (value[gap] != ' ' && value[gap] != ','))
      continue;
    const std::string_view second = value.substr(gap + 1, digits_from(gap + 1));
    if (second.size() != 3 || value.substr(at, first.size() + 4).find('.') != std::string_view::npos)
      continue;
    throw InputError(
        fmt::format("{0} could be one number or two. Write {1}{2} or {1}.{2} for one, or {1}, {2} for two.",
                    in_quotes(value.substr(at, first.size() + 4)), first, second));
  }
  for (std::string_view word : split(value, ' ')) {
    word = word.substr(0, word.find_last_of("0123456789") + 1);
    if (word.find(',') != std::string_view::npos &&
        word.find_first_not_of("0123456789.,+-e") == std::string_view::npos)
      parse_list(word, {-infinity, infinity});
  }
}

}  // namespace

std::string Unit::latex() const {
  return replace_all(replace_all(replace_all(name, "√m", "$\\sqrt{\\mathrm{m}}$"), "²", "$^2$"), "°",
                     "$^\\circ$");
}

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit.empty() ? std::string(name) : fmt::format("{} ({})", name, unit);
}

Unit kept_unit(UnitKind kind) {
  constexpr std::array names{"m", "1/√m", "g/m", "m/s", "g/m²", "Hz", "°"};
  return {names.at(static_cast<std::size_t>(kind))};
}

Unit line_unit(UnitKind kind) {
  if (kind == UnitKind::length) return {"mm", 1e-3};
  return kind == UnitKind::titer || kind == UnitKind::speed ? spellings_of(kind)[0] : kept_unit(kind);
}

std::string_view usual_units(UnitKind kind) {
  constexpr std::array lists{"um, mm, cm or m",
                             "/sqrt(m), /sqrt(cm), /sqrt(mm) or /sqrt(um)",
                             "dtex, tex or den",
                             "m/min or m/s",
                             "g/m2",
                             "Hz",
                             "degrees"};
  return lists.at(static_cast<std::size_t>(kind));
}

bool needs_unit(UnitKind kind) {
  return kind != UnitKind::per_root_length && kind != UnitKind::areal_weight && kind != UnitKind::angle;
}

std::optional<double> take_unit(UnitKind kind, std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  for (const Unit& unit : spellings_of(kind)) {
    if (word != unit.name) continue;
    text = trim(text.substr(word.size()));
    return unit.size;
  }
  return std::nullopt;
}

double in_kept_unit(double value, double size) { return size == 1 ? value : as_typed(value * size, 15); }

std::optional<double> number_with_unit(UnitKind kind, std::string_view text) {
  const auto number = take_number(text);
  const double size = take_unit(kind, text).value_or(1);
  return number && text.empty() ? std::optional(in_kept_unit(*number, size)) : std::nullopt;
}

UnitlessText without_units(std::string_view value, UnitKind kind) {
  AmountReader read(value, kind);
  const auto has_unit = [](const Amount& amount) { return amount.size.has_value(); };
  const auto given = std::ranges::count_if(read.amounts, has_unit);
  if (given == 1 && has_unit(read.amounts.back())) {
    for (Amount& amount : read.amounts) amount.size = read.amounts.back().size;
  }
  const bool lacks_unit = std::ranges::any_of(
      read.amounts, [](const Amount& amount) { return !amount.size && amount.number != 0; });
  if (given == 0) return {std::string(value), false, lacks_unit, read.has_formula};
  refuse_unclear_separators(value);
  if (lacks_unit)
    throw InputError(
        "only some of the numbers have a unit. Give each its own, or the last one alone for all.");
  const std::vector<Unit> units = spellings_of(kind);
  const auto last = std::ranges::find_if(read.amounts.rbegin(), read.amounts.rend(), has_unit);
  return {read.text([](const Amount& amount) {
            return fmt::format("{}", in_kept_unit(amount.number, amount.size.value_or(1)));
          }),
          true, false, read.has_formula, std::ranges::find(units, last->size.value_or(1), &Unit::size)->name};
}

std::string with_kept_units(std::string_view plain, UnitKind kind) {
  if (kind == UnitKind::angle) return std::string(plain);
  return AmountReader(plain, kind).text([unit = kept_unit(kind).name](const Amount& amount) {
    return fmt::format("{} {}", amount.number, unit);
  });
}

}  // namespace monorun
