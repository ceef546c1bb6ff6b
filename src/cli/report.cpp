#include "batch/batch_tables.hpp"
#include "batch/file_task.hpp"
#include "cli/commands.hpp"
#include "cli/measured_web.hpp"
#include "cli/python_part.hpp"

namespace monorun {
namespace {

std::vector<std::string> point_flags(std::string_view text) {
  std::vector<std::string> flags;
  for (const std::string_view point : split(text, ','))
    flags.push_back(
        fmt::format("--point={}", parse_whole(point, 0, static_cast<std::uint64_t>(most_points))));
  return flags;
}

// The script gets the groups as the tables have them. It reports whatever is wrong with another file.
bool pass_on_batch(const std::filesystem::path& path) {
  Attributes stored;
  try {
    stored = read_study_attributes(path);
  } catch (const InputError&) {
    return false;
  }
  if (!is_batch(stored)) return false;
  const RowShape shape = naming(path.string(), [&] { return shape_of_stored(stored); });
  const Schema schema = shape.schema();
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, schema);
  const std::vector<Label> labels = stored_labels(file, stored);
  make_standard_input(report_content(Overview(file, labels, shape)));
  return true;
}

int report(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  std::vector<std::string> line;
  for (const std::string& flag : arguments.parsed("points", point_flags).value_or(std::vector<std::string>()))
    line.push_back(flag);
  if (const auto out = arguments.text("out")) line.push_back(fmt::format("--out={}", *out));
  if (arguments.has("overwrite")) line.emplace_back("--overwrite");
  if (const auto expression = arguments.text("of")) line.push_back(fmt::format("--of={}", *expression));
  std::error_code ignored;
  std::filesystem::path path = arguments.operand();
  if (std::filesystem::is_directory(path, ignored)) path = study_path(path);
  std::ranges::move(pass_on_measured_web(arguments, path), std::back_inserter(line));
  if (pass_on_batch(path)) line.emplace_back("--groups-on-input");
  // The script asks this program for the Sobol indices.
  line.push_back(fmt::format("--program={}", std::filesystem::read_symlink("/proc/self/exe").string()));
  line.insert(line.end(), {"--", arguments.operand()});
  become_script("report.py", "h5py matplotlib", line);
}

}  // namespace

Command report_command() {
  return {
      "report",
      "DIR|FILE.h5",
      "Write report.html and its figures, for a study, a batch, or a result of estimate or calibrate.",
      {{"out", "DIR", "where the report goes (default: DIR/report, or FILE-report)"},
       {"points", "I,J", "the parameter points to show in detail, counted from 0 (default: one)"},
       {"of", "EXPRESSION", "the quantity for a design's Sobol indices and map (default: the main result)"},
       {"measured", "FILE",
        "a scan of a real web, or a table of its weights, to compare with the simulated webs"},
       {"pixel", "LENGTH", "the side of a pixel or a cell of that file, such as 0.2mm"},
       {"grey", "LAW",
        "how its values depend on the basis weight: proportional (default), linear, or transmitted (for "
        "transmitted light)"},
       {"overwrite", "", "replace report.html and figures even if no report of monorun wrote them"}},
      "monorun report results/demo",
      "",
      report};
}

}  // namespace monorun
