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

std::string UnitRemover::Seen::example(std::string_view number, std::string_view unit) const {
  const std::string name = key.substr(key.find('.') + 1);
  return is_column ? fmt::format("`{} ({})`", name, unit) : fmt::format("`{} = {} {}`", name, number, unit);
}

void UnitRemover::note(const UnitlessText& text, const Seen& seen) {
  if (text.has_unit && seen.kind != UnitKind::angle && !with_) with_ = seen;
  if (text.lacks_unit && needs_unit(seen.kind) && !without_) without_ = seen;
  if (text.lacks_unit && seen.kind == UnitKind::per_root_length) plain_per_root_ = seen;
  if (seen.kind != UnitKind::length || !seen.key.starts_with("grid.")) return;
  has_plain_length_ = has_plain_length_ || text.lacks_unit;
  if (text.has_unit && text.unit != kept_unit(seen.kind).name) other_length_unit_ = text.unit;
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
  note(text, {key, setting.place, found->second, false, std::string(trim(setting.value))});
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
  Message further;
  if (plain_per_root_ && has_plain_length_) {
    further = Message(
        " Give {0} its unit too, as in {1} for lengths in mm, because a plain number is read as 1/√m. "
        "If `monorun calibrate` wrote this file, you can instead calibrate again, as with <unit=mm>.",
        plain_per_root_->key, plain_per_root_->example(plain_per_root_->value, "/sqrt(mm)"));
  }
  throw InputError(Message(
      "{}: {} has no unit, but {} has one ({}). Add {}, as in {}. A study has units on all its lengths, "
      "titers and speeds, or on none.{}",
      without_->place, without_->key, with_->key, with_->place, usual_units(without_->kind),
      without_->example("2", line_unit(without_->kind).name), further));
}

std::string UnitRemover::warning() const {
  if (!plain_per_root_ || other_length_unit_.empty()) return "";
  const Seen& plain = *plain_per_root_;
  return fmt::format(
      "{0}: {1} has no unit, so it is read as 1/√m, although lengths under [grid] are in {2}. Write {3} if "
      "it was found with lengths in {2}, or {4} to confirm it.",
      plain.place, plain.key, other_length_unit_,
      plain.example(plain.value, fmt::format("/sqrt({})", other_length_unit_)),
      plain.example(plain.value, "/sqrt(m)"));
}

}  // namespace monorun
