#include "study/summary_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace monorun {
namespace {

constexpr std::size_t most_terminal_rows = 60;

std::string note_on_versions(const StudyFile& file, std::size_t done) {
  const std::size_t outdated = file.outdated_paths().size();
  if (outdated == 0) return "";
  const Fields fields = file.schema().fields;
  // The field is called estimator_version, or the like.
  const Field& version = fields[version_field(fields).value()];
  const std::string_view maker = split(version.name, '_')[0];
  return fmt::format(
      "These tables {0} {1} version{2}: {3} of the {4} finished {5}s are from before version {6}, and keep "
      "their values. To redo them, run the same command with --redo-old.",
      outdated < done ? "mix" : "are of an earlier", maker, outdated < done ? "s" : "", outdated, done,
      file.schema().row_name, version.current_version);
}

// For the advice in these notes, which the study's own directory would refuse.
std::string note_on_changes(const Task& task, const std::string& notes) {
  std::vector<std::string> keys;
  for (const FixedSetting& setting : task.fixed_settings()) {
    if (notes.find(setting.key) != std::string::npos) keys.push_back(setting.key);
  }
  if (keys.empty()) return "";
  return fmt::format("- To change {}, run the study with a new --out.\n", fmt::join(keys, " or "));
}

}  // namespace

SummaryFiles::SummaryFiles(const TableRows& rows, const std::string& warning,
                           const std::filesystem::path& directory)
    : rows_(rows),
      status_(rows.is_partial()
                  ? fmt::format("PARTIAL: only {} of {} {}s are done.", rows.paths_done(), rows.paths_total(),
                                rows.file().schema().row_name)
                  : fmt::format("All {} {}s are done.", rows.paths_done(), rows.file().schema().row_name)),
      versions_(note_on_versions(rows.file(), rows.paths_done())),
      warning_(warning.empty() ? "" : "Warning: " + warning),
      csv_(directory / table_names[TablePiece::csv]),
      markdown_(directory / table_names[TablePiece::markdown]),
      latex_(directory / table_names[TablePiece::latex]),
      point_(rows.empty_summary(0)) {
  markdown_.write(rows.markdown().markdown_start(status_));
  const std::string precision = rows.precision();
  latex_.write(rows.latex().start(status_ + (precision.empty() ? "" : " " + precision) +
                                  (versions_.empty() ? "" : " " + versions_) +
                                  (warning.empty() ? "" : " " + warning_)));
}

void SummaryFiles::add(TablePiece& piece) {
  const Layout& layout = rows_.file().layout();
  const std::size_t summaries_a_point = divide_up(TableRows::count_shares(layout), layout.points.size());
  for (std::string_view packed = piece.parts[TablePiece::summaries]; !packed.empty();) {
    point_.add_packed(packed);
    if (++summaries_ % summaries_a_point != 0) continue;
    if (rows_.splits_points()) rows_.add_point(point_, points_, piece);
    if (shown_.size() < most_terminal_rows) shown_.push_back(point_);
    rows_.summary().review(point_);
    if (point_.paths_done > 1)
      fewest_paths_ =
          std::min(fewest_paths_, static_cast<double>(point_.paths_done * layout.schema->values_a_row));
    if (++points_ < layout.points.size()) point_ = rows_.empty_summary(points_);
  }
  csv_.write(piece.parts[TablePiece::csv]);
  markdown_.write(piece.parts[TablePiece::markdown]);
  latex_.write(piece.parts[TablePiece::latex]);
}

std::string SummaryFiles::commit() {
  const std::string remarks = notes();
  markdown_.write("\n" + remarks);
  latex_.write(LatexTable::end());
  csv_.commit();
  markdown_.commit();
  latex_.commit();
  const ReadableTable terminal(rows_.file().schema(), rows_.table(Medium::terminal));
  return (rows_.is_partial() ? status_ + "\n" : "") + terminal.aligned(shown_) +
         (points_ > shown_.size()
              ? fmt::format("... and {} more points in summary.csv\n", points_ - shown_.size())
              : "") +
         remarks;
}

std::string SummaryFiles::notes() const {
  std::string text = versions_.empty() ? "" : "- " + versions_ + "\n";
  if (const std::string precision = rows_.precision(); !precision.empty()) text += "- " + precision + "\n";
  if (!warning_.empty()) text += "- " + warning_ + "\n";
  if (const std::string few = few_replicates_note(fewest_paths_ - 1); !few.empty()) text += "- " + few + "\n";
  for (const std::string& note : rows_.summary().notes()) text += "- " + note + "\n";
  return text + note_on_changes(rows_.task(), text);
}

}  // namespace monorun
