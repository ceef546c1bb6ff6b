#include "study/summary_files.hpp"

#include <fmt/format.h>

namespace monorun {
namespace {

constexpr std::size_t most_terminal_rows = 60;

std::string note_on_versions(std::size_t done, std::size_t outdated) {
  if (outdated == 0) return "";
  return fmt::format(
      "{}: {} of the {} finished paths are from an estimator before version {}, and keep their values. To "
      "redo them, run the same command with --redo-old.",
      outdated < done ? "These tables mix estimator versions"
                      : "These tables are of an earlier estimator version",
      outdated, done, estimator_version);
}

}  // namespace

SummaryFiles::SummaryFiles(const TableRows& rows, const std::string& warning,
                           const std::filesystem::path& directory)
    : rows_(rows),
      status_(rows.is_partial() ? fmt::format("PARTIAL: only {} of {} paths are done.", rows.paths_done(),
                                              rows.file().layout().paths())
                                : fmt::format("All {} paths are done.", rows.paths_done())),
      versions_(note_on_versions(rows.paths_done(), rows.file().outdated_paths().size())),
      warning_(warning.empty() ? "" : "Warning: " + warning),
      csv_(directory / table_names[TablePiece::csv]),
      markdown_(directory / table_names[TablePiece::markdown]),
      latex_(directory / table_names[TablePiece::latex]),
      point_(rows.empty_summary(0)),
      lowest_(rows.file().schema()) {
  markdown_.write(rows.readable().markdown_start(status_));
  latex_.write(rows.latex().start(status_ + (versions_.empty() ? "" : " " + versions_) +
                                  (warning.empty() ? "" : " " + warning_)));
}

void SummaryFiles::add(TablePiece& piece) {
  const Layout& layout = rows_.file().layout();
  const std::size_t summaries_a_point = divide_up(TableRows::count_shares(layout), layout.points.size());
  for (std::string_view packed = piece.parts[TablePiece::summaries]; !packed.empty();) {
    point_.add_packed(packed);
    if (++summaries_ % summaries_a_point != 0) continue;
    if (rows_.splits_points()) rows_.add_point(point_, points_, piece);
    if (shown_.size() < most_terminal_rows) shown_.push_back(rows_.readable().cells(point_));
    counts_ += point_;
    lowest_.add(point_);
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
  return (rows_.is_partial() ? status_ + "\n" : "") + rows_.readable().terminal_table(shown_) +
         (points_ > shown_.size()
              ? fmt::format("... and {} more points in summary.csv\n", points_ - shown_.size())
              : "") +
         remarks;
}

std::string SummaryFiles::notes() const {
  std::string text = versions_.empty() ? "" : "- " + versions_ + "\n";
  if (const std::string lowest = lowest_.describe(); !lowest.empty()) text += "- " + lowest + "\n";
  if (!warning_.empty()) text += "- " + warning_ + "\n";
  const auto note = [&](std::size_t count, std::string_view label, std::string_view sentence) {
    if (count > 0) text += fmt::format("- {} path(s), {}: {}\n", count, label, sentence);
  };
  for (std::size_t i = 0; i < counts_.causes.size(); ++i) {
    const auto cause = static_cast<Cause>(i);
    if (verdict_of(cause) != Verdict::ok)
      note(counts_.causes[i], name_of(verdict_of(cause)), reason_for(cause));
  }
  note(counts_.tubes_at_k_max, "note", note_tube_at_k_max);
  note(counts_.disagreements, "note", note_estimates_disagree);
  return text;
}

}  // namespace monorun
