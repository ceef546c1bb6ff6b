#include "design/varied_keys.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "design/unit_keys.hpp"
#include "equations/formula.hpp"

namespace monorun {
namespace {

constexpr std::string_view parameter_section = "grid.";

bool has_own_parameters(const TaskKind& kind) {
  return std::ranges::count(kind.open_sections, parameter_section) > 0;
}

std::string_view name_in(std::string_view key) { return key.substr(key.find('.') + 1); }

// A user's own names keep their letter case. Null for a key of the study itself.
std::optional<std::pair<std::string, Takes>> meaning_of_key(const TaskKind& kind, const std::string& typed) {
  const std::string lower = lower_case(typed);
  if (has_own_parameters(kind) && lower.starts_with(parameter_section))
    return std::pair(std::string(parameter_section).append(name_in(typed)), Takes::list);
  const auto found =
      std::ranges::find(kind.keys, lower, [](const KeyHelp& key) { return lower_case(key.name); });
  return found == kind.keys.end() ? std::nullopt
                                  : std::optional(std::pair(std::string(found->name), found->takes));
}

bool sets_key(const TaskKind& kind, const Setting& setting, const std::string& key) {
  const auto meaning = meaning_of_key(kind, setting.key);
  return meaning && meaning->first == key;
}

bool model_mentions(const StudyText& text, const std::string& name) {
  const auto mentions = [&](const Setting& setting) {
    std::string words = setting.value;
    std::ranges::replace_if(
        words, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; }, ' ');
    const std::string key = lower_case(setting.key);
    return (key.starts_with("model.") || key.starts_with("measure.")) &&
           std::ranges::count(split(words, ' '), name) > 0;
  };
  return name != "dt" &&
         (std::ranges::any_of(text.file, mentions) || std::ranges::any_of(text.overrides, mentions));
}

std::string key_of_column(const TaskKind& kind, const StudyText& text, const PointColumn& column) {
  std::string as_parameter = std::string(parameter_section) + column.name;
  if (has_own_parameters(kind) && model_mentions(text, column.name)) return as_parameter;
  if (const auto meaning = meaning_of_key(kind, column.name); meaning && meaning->second != Takes::one_value)
    return meaning->first;
  std::vector<std::string_view> names;
  for (const KeyHelp& key : kind.keys) {
    if (key.takes == Takes::one_value) continue;
    if (lower_case(name_in(key.name)) == lower_case(column.name)) return std::string(key.name);
    names.push_back(name_in(key.name));
  }
  throw InputError(
      fmt::format("{}: the column {} is no parameter. Remove it, or give it {}one of the names {}.",
                  column.place, in_quotes(column.name),
                  has_own_parameters(kind) ? "a name that [model] uses, or " : "", fmt::join(names, ", ")));
}

// A column takes the place of the file's line for its key, as the command line does.
void add_columns(const TaskKind& kind, PointTable& table, StudyText& text, UnitRemover& units) {
  for (PointColumn& column : table.columns) {
    const std::string unit = kind.unit_kinds.empty() ? "" : UnitRemover::split_off_unit(column.name);
    const std::string key = key_of_column(kind, text, column);
    units.convert(key, unit, column);
    const auto other = std::ranges::find_if(
        text.overrides, [&](const Setting& setting) { return sets_key(kind, setting, key); });
    if (other != text.overrides.end())
      throw InputError(
          fmt::format("{}: {} is set twice, first at {}. Keep one.", column.place, key, other->place));
    text.overrides.push_back({key, "", column.place});
  }
}

void drop_rivals(const TaskKind& kind, StudyText& text) {
  for (const std::vector<std::string_view>& rivals : kind.rival_keys) {
    const auto is_rival = [&](const Setting& setting) {
      return std::ranges::count(rivals, lower_case(setting.key)) > 0;
    };
    if (std::ranges::any_of(text.overrides, is_rival)) std::erase_if(text.file, is_rival);
  }
}

bool is_formula(const std::string& part) {
  const std::string lower = lower_case(part);
  if (to_number(lower) || lower.starts_with("auto") || lower.starts_with("linspace") ||
      lower.starts_with("logspace") || lower.starts_with('['))
    return false;
  // A sign between two terms, and not that of a number in a list or of an exponent.
  const auto is_sum = [](char before, char c) {
    return (c == '+' || c == '-') ? before != 'e' && before != ' '
                                  : c == ' ' && (before == '+' || before == '-');
  };
  return lower.find_first_of("*/^(") != std::string::npos ||
         (!lower.empty() && lower[0] >= 'a' && lower[0] <= 'z') ||
         std::ranges::adjacent_find(lower, is_sum) != lower.end();
}

double constant_in(const std::string& formula, const VariedKey& varied) {
  if (const auto number = to_number(formula)) return *number;
  return equations::Formula({std::string(name_in(varied.key)), formula, varied.setting->place}, {})
      .values({}, 1)[0];
}

void read_spread(VariedKey& varied) {
  const std::string& text = varied.written;
  const std::size_t open = std::min(text.find('('), text.size());
  const std::string function = lower_case(trim(text.substr(0, open)));
  const auto ends = text.ends_with(')') && split_outside_brackets(text).size() == 1
                        ? split_outside_brackets(text.substr(open + 1, text.size() - open - 2))
                        : std::vector<std::string>();
  if (ends.size() != 2 || (function != "between" && function != "log_between"))
    varied.refuse(
        "write a range alone, as between(low, high) or log_between(low, high), with decimal points.");
  if (varied.takes == Takes::one_value) varied.refuse("this key takes one value, and no range.");
  const Spread spread{constant_in(ends[0], varied), constant_in(ends[1], varied), function == "log_between"};
  if (!std::isfinite(spread.high - spread.low)) varied.refuse("the ends of a range must be finite numbers.");
  if (spread.low > spread.high)
    varied.refuse(
        fmt::format("the range runs from high to low. Write {}({}, {}).", function, ends[1], ends[0]));
  if (varied.rounded(spread.low) == varied.rounded(spread.high))
    varied.refuse("the ends of the range are the same. Give that one value, or a wider range.");
  if (spread.is_logarithmic && spread.low <= 0)
    varied.refuse(
        "log_between takes the end values, not their exponents, so they must be above 0. Raise the lower "
        "end, or use between.");
  varied.spread = spread;
  varied.list({"", "", {varied.rounded(spread.low), varied.rounded(spread.high)}});
}

// False for a value that the task reads itself.
bool read_varied(VariedKey& varied, const TaskKind& kind) {
  varied.written = trim(varied.setting->value);
  const std::string packed = replace_all(lower_case(varied.written), " ", "");
  if (packed.starts_with("uniform(") || packed.starts_with("loguniform(") ||
      packed.find("between(") != std::string::npos ||
      (varied.takes != Takes::list && packed.starts_with("between")))
    return read_spread(varied), true;
  if (varied.takes != Takes::formula && varied.takes != Takes::whole_formula) return false;
  varied.formulas = split_outside_brackets(varied.written);
  if (std::ranges::none_of(varied.formulas, is_formula)) return false;
  if (std::ranges::any_of(varied.formulas, is_auto))
    varied.refuse("auto can stand beside numbers, but not beside formulas. Run it as a study of its own.");
  varied.setting->value = std::ranges::find(kind.keys, varied.key, &KeyHelp::name)->usual;
  varied.setting->varies = true;
  return true;
}

}  // namespace

double VariedKey::rounded(double value) const {
  return takes == Takes::whole_formula || takes == Takes::whole_list ? std::round(value) : value + 0.0;
}

void VariedKey::list(const PointColumn& values) const {
  setting->value.clear();
  for (const std::size_t row : values.telling_rows())
    (setting->value += setting->value.empty() ? "" : ", ") += values.spell(row);
  setting->varies = true;
}

void VariedKey::refuse(std::string_view fault) const {
  throw InputError(fmt::format("{}: {}: {}", setting->place, key, fault));
}

std::vector<VariedKey> find_varied_keys(const TaskKind& kind, PointTable* table, StudyText& text) {
  const std::size_t first_column = text.overrides.size();
  UnitRemover units(kind);
  if (table != nullptr) add_columns(kind, *table, text, units);
  drop_rivals(kind, text);
  std::vector<VariedKey> all;
  const auto take = [&](Setting& setting, const PointColumn* column) {
    const auto meaning = meaning_of_key(kind, setting.key);
    if (!meaning) return;
    VariedKey varied{.key = meaning->first, .takes = meaning->second, .setting = &setting, .column = column};
    column != nullptr ? varied.list(*column) : units.convert(varied.key, varied.takes, setting);
    if (column != nullptr || read_varied(varied, kind)) all.push_back(std::move(varied));
  };
  for (Setting& setting : text.file) {
    const auto replaces = [&](const Setting& other) {
      const auto meaning = meaning_of_key(kind, other.key);
      return meaning && sets_key(kind, setting, meaning->first);
    };
    const auto other = std::ranges::find_if(text.overrides, replaces);
    other == text.overrides.end()
        ? take(setting, nullptr)
        : units.check_replacement(meaning_of_key(kind, other->key).value().first, setting, *other);
  }
  for (std::size_t i = 0; i < text.overrides.size(); ++i)
    take(text.overrides[i],
         table != nullptr && i >= first_column ? &table->columns[i - first_column] : nullptr);
  text.has_units = units.finish();
  text.warning = units.warning();
  return all;
}

}  // namespace monorun
