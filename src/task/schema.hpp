#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "task/axis.hpp"
#include "task/fields.hpp"
#include "task/line_units.hpp"

namespace monorun {

using Attribute = std::variant<std::int64_t, double, std::string>;
using Attributes = std::map<std::string, Attribute>;

// Raise this with any change that an older program would misread, and keep reading the older versions. A file
// states the first version that can hold it.
inline constexpr std::int64_t newest_format = 6;
// The first with designs, settings as axes, a number of replicates for each point, measures, files, units
// and production lines.
inline constexpr std::int64_t format_of_designs = 6;

struct Named {
  std::string name, description;
};

// A result that follows from a stored one, and so is in the tables alone.
struct ComputedResult {
  std::string name;
  std::size_t field;
  double (*from)(double stored);

  [[nodiscard]] double of(const Results& results, std::size_t row) const {
    return from(results.at(field, row)[0]);
  }
};

// What a task's studies hold, by the names that they have in the files.
struct Schema {
  std::vector<Axis> axes;
  std::vector<Field> fields;  // the results of each row

  std::vector<ComputedResult> computed = {};

  // For each point: what the task chooses before its first row and then keeps, such as a step; and what
  // follows from the axes, which the tables show beside them.
  std::vector<Named> planned = {}, derived = {};

  // Long arrays that only the first replicates keep, as output.paths says. Each has `samples` + 1 values.
  std::vector<Named> channels = {};
  std::size_t samples = 0;
  std::optional<std::size_t> samples_axis =
      {};  // the axis that gives a point fewer, if one does. NaN fills the rest
  std::string sample_description = "Number of a stored value";

  std::int64_t format_version = newest_format;
  std::size_t values_a_row = 1;  // independent ones, on which the errors in its tables rest
  std::size_t ensemble = 1;      // the paths of a row, over which its results with an error are means

  std::string_view row_name = "path";  // in messages
  // Whether the points are items that come and go, each with one row and with labels. A mean over them has
  // its error from their scatter.
  bool is_list = false;

  // Of axes, results and the like. Empty for a study without units.
  UnitKinds unit_kinds = {};
  Unit (*unit_in_tables)(UnitKind) = kept_unit;  // those for people

  // The axes, and then the derived values.
  [[nodiscard]] std::vector<std::string_view> columns() const;

  // Without a name where there is none.
  [[nodiscard]] Unit unit_of(std::string_view name, Unit (*choose)(UnitKind) = kept_unit) const {
    const auto found = unit_kinds.find(name);
    return found == unit_kinds.end() ? Unit() : choose(found->second);
  }

  [[nodiscard]] bool shares_work() const { return std::ranges::any_of(axes, &Axis::shares_work); }

  // A result that is newer than a user's name for an axis or a channel gives way to it.
  [[nodiscard]] std::string free_name(const std::string& result) const {
    const bool is_taken =
        std::ranges::count(axes, result, &Axis::name) + std::ranges::count(channels, result, &Named::name) >
        0;
    return is_taken ? "result." + result : result;
  }
};

template <class Item>
std::vector<std::string_view> names_in(const std::vector<Item>& list) {
  std::vector<std::string_view> names;
  names.reserve(list.size());
  for (const Item& item : list) names.emplace_back(item.name);
  return names;
}

inline std::vector<std::string_view> Schema::columns() const {
  std::vector<std::string_view> names = names_in(axes);
  for (const Named& value : derived) names.emplace_back(value.name);
  return names;
}

}  // namespace monorun
