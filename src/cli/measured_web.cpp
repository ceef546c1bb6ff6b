#include "cli/measured_web.hpp"

#include <algorithm>

#include "base/messages.hpp"
#include "cli/open_input.hpp"
#include "cli/python_part.hpp"
#include "store/study_file.hpp"
#include "task/keys.hpp"

namespace monorun {

enum class Grey { proportional, linear, transmitted };
template <>
inline constexpr auto names_of<Grey> =
    std::array<std::string_view, 3>{"proportional", "linear", "transmitted"};

namespace {

bool names_image(const std::filesystem::path& file) {
  return std::ranges::count(split(".png .tif .tiff .jpg .jpeg .bmp .pgm .gif .webp", ' '),
                            lower_case(file.extension().string())) > 0;
}

double parse_pixel(std::string_view text, bool study_has_units) {
  const UnitlessText pixel = without_units(text, UnitKind::length);
  if (pixel.has_unit && !study_has_units)
    throw InputError("the study has no units. Give a plain number, in the unit of its sigma.");
  if (pixel.lacks_unit && study_has_units) throw InputError("the study has units. Add one, as in 0.2mm.");
  return parse_real(pixel.plain, positive_range);
}

// The number of columns on a line, and then their values.
std::string numbers_of_table(const std::string& file) {
  const Source source = open_input(file, {.prefers_table = true});
  if (!source.table)
    throw InputError(fmt::format("{} is no table. Give one row of cells per line, or an image.", file));
  Selection selection;
  for (std::size_t i = 0; i < source.table->columns.size(); ++i) {
    const ColumnKind kind = source.table->columns[i].kind;
    // The first may name the rows.
    if (kind == ColumnKind::number || (kind != ColumnKind::empty && i > 0)) selection.values.push_back(i);
  }
  if (selection.values.empty())
    throw InputError(fmt::format("{} holds no numbers. Give a table of weights.", file));
  std::string bytes = fmt::format("{}\n", selection.values.size());
  Rows rows = source.table->read(selection);
  for (SeriesValues& column : rows.values)
    bytes.append(reinterpret_cast<const char*>(column.edit().data()), column.size() * sizeof(double));
  for (const Finding& finding : source.table->findings)
    tell("warning: {}", finding.text.text(Audience::command_line));
  return bytes;
}

}  // namespace

std::vector<std::string> pass_on_measured_web(const Arguments& arguments, const std::filesystem::path& path) {
  const auto file = arguments.text("measured");
  if (!file) {
    if (arguments.has("pixel") || arguments.has("grey"))
      throw InputError("--pixel and --grey describe a measured web. Name its file with --measured.");
    return {};
  }
  const Attributes stored = read_study_attributes(path);
  if (!stored.contains("nozzles"))
    throw InputError(
        fmt::format("--measured is for webs, and {} holds none. Name a directory that `monorun web` wrote.",
                    path.string()));
  const auto pixel = arguments.parsed("pixel", parse_pixel, stored.contains("length_unit"));
  if (!pixel)
    throw InputError(fmt::format(
        "--pixel is missing. Give the side of a pixel or a cell of the measured web, as in --pixel 0.2{}.",
        stored.contains("length_unit") ? "mm" : ""));
  std::vector<std::string> words{
      "--measured=" + *file, fmt::format("--pixel={}", *pixel),
      fmt::format("--grey={}",
                  name_of(arguments.parsed("grey", parse_choice<Grey>).value_or(Grey::proportional)))};
  if (names_image(*file)) return words;
  make_standard_input(numbers_of_table(*file));
  words.emplace_back("--table-on-input");
  return words;
}

}  // namespace monorun
