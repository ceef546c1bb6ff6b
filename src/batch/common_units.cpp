#include "batch/common_units.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "batch/groups.hpp"
#include "estimate/verdict.hpp"
#include "input/table/units.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

bool has_D_unit(Fields fields) { return std::ranges::count(fields, "D_unit", &Field::name) > 0; }

// The powers of the values' unit and of the time's.
std::pair<double, double> powers_of(std::string_view name) {
  if (name.ends_with("_dimensionless") || name == "origin_fitted") return {0, 0};
  if (name == "D" || name.starts_with("D_")) return {2, -1};
  if (name.starts_with("A_")) return {1, -0.5};
  if (name.starts_with("localisation_error") || name == "trap_size" || name == "by_state_period")
    return {1, 0};
  if (name == "dt" || name.starts_with("sigma") || name.starts_with("origin") || name.starts_with("xi"))
    return {0, 1};
  return {0, 0};
}

std::string shown_unit(const std::string& unit) { return unit.empty() ? "no unit" : printable(unit); }

}  // namespace

CommonUnits::CommonUnits(const StudyFile& file, std::span<const Label> labels)
    : of_file_(file.layout().points.size()),
      verdict_(field_index(file.schema().fields, "verdict")),
      label_{{has_D_unit(file.schema().fields) ? "D_unit" : "unit", "The unit of the means"},
             Label::Role::unit} {
  const Fields fields = file.schema().fields;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const std::string& name = fields[i].name;
    const auto [of_values, of_time] = powers_of(name);
    const bool needs_scale = of_values != 0 && of_time != 0 && name != "A_naive" && name != "A_upper_bound";
    if (!fields[i].is_array() && (of_values != 0 || of_time != 0 || name == "A_dimensionless"))
      powers_.push_back({i, of_values, of_time, needs_scale || name == "A_dimensionless"});
  }
  read_spellings(file);
  choose_common();
  const std::vector<std::uint32_t> groups = group_numbers(groups_among(labels), of_file_.size());
  std::map<std::uint32_t, std::uint32_t> of_group;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (const auto own = of_file_[i]) of_group.try_emplace(groups[i], *own);
  }
  std::map<std::string, std::uint32_t> places;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const std::string unit =
        spellings_.empty() ? ""
                           : spellings_[spellings_[of_file_[i].value_or(of_group[groups[i]])].common].shown;
    const auto [entry, is_new] = places.try_emplace(unit, static_cast<std::uint32_t>(places.size()));
    if (is_new) label_.values.push_back(unit);
    label_.of_point.push_back(entry->second);
  }
}

void CommonUnits::read_spellings(const StudyFile& file) {
  const Fields fields = file.schema().fields;
  const bool is_series = has_D_unit(fields);
  std::map<std::pair<std::string, std::string>, std::uint32_t> known;
  in_blocks(flagged(file.read_done()), 256, [&](Paths paths) {
    const Results results = file.read_results(paths, Results::Part::texts_and_numbers);
    for (std::size_t row = 0; row < paths.size(); ++row) {
      if (std::isnan(results.at(verdict_, row)[0])) continue;
      const auto text = [&](std::string_view name) {
        return std::string(results.text(field_index(fields, name), row));
      };
      Spelling own{"", text("unit"), text("unit"), std::nullopt, metres_in(text("unit"))};
      if (is_series)
        own = {text("unit"), text("time_unit"), text("D_unit"), own.time, seconds_in(text("time_unit"))};
      // A day of trading is shorter than one of the calendar.
      if (text("finding_codes").find("trading_") != std::string::npos)
        own = {own.of_values, own.of_time + " of trading", own.shown + " of trading", own.metres,
               std::nullopt};
      own.first_file = paths[row];
      const auto [entry, is_new] =
          known.try_emplace({own.of_values, own.of_time}, static_cast<std::uint32_t>(known.size()));
      if (is_new) spellings_.push_back(own);
      ++spellings_[entry->second].files;
      of_file_[paths[row]] = entry->second;
    }
  });
}

void CommonUnits::choose_common() {
  for (Spelling& own : spellings_) {
    std::size_t most = 0;
    for (std::size_t i = 0; i < spellings_.size(); ++i) {
      const Spelling& other = spellings_[i];
      const bool converts = (own.of_values == other.of_values || (own.metres && other.metres)) &&
                            (own.of_time == other.of_time || (own.time && other.time));
      if (converts && other.files > most) std::tie(own.common, most) = std::pair(i, other.files);
    }
    const Spelling& common = spellings_[own.common];
    own.value_factor = static_cast<double>(own.metres.value_or(1) / common.metres.value_or(1));
    own.time_factor = static_cast<double>(own.time.value_or(1) / common.time.value_or(1));
  }
}

void CommonUnits::make_comparable(std::size_t file, ResultRow row) const {
  const auto spelling = of_file_[file];
  const bool has_scale = row.at(verdict_)[0] < static_cast<double>(Verdict::no_scale);
  for (const auto& [field, of_values, of_time, needs_scale] : powers_) {
    double& value = row.at(field)[0];
    // A running batch may have finished the row since its units were read.
    if (!spelling || (needs_scale && !has_scale)) {
      value = missing;
    } else if (const Spelling& own = spellings_[*spelling]; own.common != *spelling) {
      value *= std::pow(own.value_factor, of_values) * std::pow(own.time_factor, of_time);
    }
  }
}

std::vector<std::string> CommonUnits::notes(const Label& names) const {
  constexpr std::size_t most_named = 10;
  std::vector<std::string> notes;
  std::vector<std::string> apart;
  for (const Spelling& own : spellings_) {
    const Spelling& common = spellings_[own.common];
    const std::string example = printable(names.at(own.first_file));
    if (&own == &common && apart.size() < most_named)
      apart.push_back(fmt::format("{}, as in {}", shown_unit(own.shown), example));
    if (&own == &common || notes.size() == most_named) continue;
    notes.push_back(fmt::format(
        "{} file(s) in {}, such as {}, are converted to {} for the means. Their rows keep their own unit.",
        own.files, shown_unit(own.shown), example, shown_unit(common.shown)));
  }
  if (apart.size() > 1)
    notes.push_back(fmt::format("Warning: files whose units can't be converted are kept apart: {}.",
                                fmt::join(apart, "; ")));
  return notes;
}

}  // namespace monorun
