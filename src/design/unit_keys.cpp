#include "design/unit_keys.hpp"

#include <algorithm>

namespace monorun {

std::string UnitRemover::split_off_unit(std::string& name) {
  const std::size_t open = name.find_first_of("([");
  if (open == std::string::npos || open == 0 || !(name.ends_with(')') || name.ends_with(']'))) return "";
  std::string unit(trim(std::string_view(name).substr(open + 1, name.size() - open - 2)));
  name = trim(name.substr(0, open));
  return unit;
}

void UnitRemover::note(const UnitlessText& text, const Seen& seen) {
  if (text.has_unit && seen.kind != UnitKind::angle && !with_) with_ = seen;
  if (text.lacks_unit && needs_unit(seen.kind) && !without_) without_ = seen;
}

void UnitRemover::convert(const std::string& key, const std::string& unit, PointColumn& column) {
  const auto found = kind_.unit_kinds.find(key);
  if (found == kind_.unit_kinds.end()) {
    if (unit.empty()) return;
    throw InputError(fmt::format("{}: {} takes no unit. Remove {} from the column's name.", column.place, key,
                                 in_quotes(unit)));
  }
  std::vector<std::string> cells(column.numbers.size());
  bool are_numbers = true;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    cells[row] = column.spell(row);
    if (to_number(cells[row])) (cells[row] += ' ') += unit;
    const UnitlessText cell =
        naming(column.place + ": " + key, [&] { return without_units(trim(cells[row]), found->second); });
    note(cell, {key, column.place, found->second, true});
    const auto number = to_number(cells[row] = cell.plain);
    column.numbers[row] = number.value_or(column.numbers[row]);
    are_numbers = are_numbers && number;
  }
  column.texts = are_numbers ? std::vector<std::string>() : std::move(cells);
}

void UnitRemover::convert(const std::string& key, Takes takes, Setting& setting) {
  const auto found = kind_.unit_kinds.find(key);
  if (found == kind_.unit_kinds.end()) return;
  UnitlessText text =
      naming(setting.place + ": " + key, [&] { return without_units(trim(setting.value), found->second); });
  // A formula is one of values in the kept units.
  text.lacks_unit = text.lacks_unit || (text.has_formula && takes != Takes::formula);
  note(text, {key, setting.place, found->second, false});
  setting.value = std::move(text.plain);
}

void UnitRemover::check_replacement(const std::string& key, const Setting& in_file,
                                    const Setting& other) const {
  const auto found = kind_.unit_kinds.find(key);
  if (found == kind_.unit_kinds.end() || found->second != UnitKind::per_root_length) return;
  const auto read = [&](const Setting& setting) {
    return naming(setting.place + ": " + key,
                  [&] { return without_units(trim(setting.value), found->second); });
  };
  const bool is_per_metre = std::ranges::any_of(std::array{"(m)", "√m", " m^"}, [&](std::string_view unit) {
    return in_file.value.find(unit) != std::string::npos && in_file.value.find("mm") == std::string::npos;
  });
  if (!read(other).lacks_unit || !read(in_file).has_unit || is_per_metre) return;
  throw InputError(fmt::format("{}: {} has no unit, but it replaces {} ({}). Add {}.", other.place, key,
                               in_quotes(in_file.value), in_file.place, usual_units(found->second)));
}

bool UnitRemover::finish() const {
  if (!with_ || !without_) return with_.has_value();
  const std::string unit = line_unit(without_->kind).name;
  const std::string name = without_->key.substr(without_->key.find('.') + 1);
  throw InputError(fmt::format(
      "{}: {} has no unit, but {} has one ({}). Add {}, as in `{}`. A study has units on all its lengths, "
      "titers and speeds, or on none.",
      without_->place, without_->key, with_->key, with_->place, usual_units(without_->kind),
      without_->is_column ? fmt::format("{} ({})", name, unit) : fmt::format("{} = 2 {}", name, unit)));
}

}  // namespace monorun
