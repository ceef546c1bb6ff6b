#include "design/design_keys.hpp"

#include <algorithm>

namespace monorun {
namespace {

// A method from the command line leaves the file's other keys behind.
void refuse_idle_key(const StudyText& text, std::string_view key, std::string_view methods) {
  const Setting* setting = text.find(key);
  const StudyText overrides{{}, text.overrides};
  if (setting == nullptr || (overrides.find("design.method") != nullptr && overrides.find(key) == nullptr))
    return;
  throw InputError(fmt::format("{}: {} is for design.method = {}. Set that, or remove the key.",
                               setting->place, key, methods));
}

PointTable table_of_list(const StudyText& text, const Settings& columns) {
  const Setting* file = text.find("design.file");
  if (file != nullptr && !columns.empty())
    throw InputError(
        fmt::format("{}: design.file and [points] both give the points. Keep one.", file->place));
  if (file != nullptr) return read_point_table(text.table_name, text.table);
  if (!columns.empty()) return point_table_of(columns);
  throw InputError(fmt::format("{}: a list needs its points. Add `file = points.csv` under [design].",
                               text.find("design.method")->place));
}

}  // namespace

std::span<const Key<DesignChoice>> design_keys() {
  using Text = std::string_view;
  static constexpr std::array<Key<DesignChoice>, 3> keys{{
      {{"design.method", "grid", "grid, list, or sobol or lhs to sample between(a, b) or log_between(a, b)"},
       [](DesignChoice& d, Text t) { d.method = parse_choice<DesignMethod>(t); }},
      {{"design.points", "(none)", "number of points for sobol or lhs (Latin hypercube)"},
       [](DesignChoice& d, Text t) { d.points = parse_count(t, most_points); }},
      {{"design.file", "(none)", "table of points for list: one column per parameter, one row per point"},
       [](DesignChoice&, Text) {}},
  }};
  return keys;
}

const Setting* table_setting(const StudyText& text) {
  const Setting* method = text.find("design.method");
  return method != nullptr && lower_case(trim(method->value)) == name_of(DesignMethod::list)
             ? text.find("design.file")
             : nullptr;
}

DesignChoice read_design(const StudyText& text) {
  DesignChoice choice;
  read_keys(text, design_keys(), choice);
  Settings columns = text.file;
  std::erase_if(columns,
                [](const Setting& setting) { return !lower_case(setting.key).starts_with("points."); });
  const bool scatters = choice.method == DesignMethod::sobol || choice.method == DesignMethod::lhs;
  if (!scatters) refuse_idle_key(text, "design.points", "sobol or lhs");
  if (choice.method == DesignMethod::list) {
    choice.table = table_of_list(text, columns);
    choice.points = choice.table->rows();
    return choice;
  }
  refuse_idle_key(text, "design.file", "list");
  if (!columns.empty()) refuse_idle_key(text, columns[0].key, "list");
  if (!scatters) choice.points = 1;
  if (scatters && text.find("design.points") == nullptr)
    throw InputError(
        fmt::format("{}: the design needs a number of points. Add `points = 256` under [design].",
                    text.find("design.method")->place));
  return choice;
}

}  // namespace monorun
