#include "study/tables.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/files.hpp"
#include "base/text.hpp"
#include "store/checksum.hpp"
#include "study/latex_table.hpp"
#include "study/lowest_point.hpp"
#include "study/readable_table.hpp"

namespace monorun {
namespace {

constexpr std::size_t rows_at_once = 4096;
constexpr std::size_t most_terminal_rows = 60;

// Rows of (column, text). The first row also gives the header.
class CsvFile {
 public:
  CsvFile(const std::filesystem::path& path, bool partial) : file_(path), partial_(partial) {}

  void add(std::string_view column, std::string_view text, std::string_view column_suffix = "") {
    if (!has_header_) header_ += fmt::format("{}{},", column, column_suffix);
    (row_ += text) += ',';
  }

  // As the shortest text that reads back as the same number.
  void add(std::string_view column, double value, std::string_view column_suffix = "") {
    std::array<char, 32> text;
    add(column,
        std::string_view(text.data(), std::isnan(value)
                                          ? text.data()
                                          : fmt::format_to(text.data(), FMT_COMPILE("{}"), value)),
        column_suffix);
  }

  void add_columns(const PointSummary& point) {
    for (std::size_t i = 0; i < point.columns.size(); ++i) add(point.keys->columns[i], point.columns[i]);
  }

  // A row that is not kept still names the columns.
  void end_row(bool keep = true) {
    if (partial_) add("partial", "1");
    row_.back() = '\n';
    if (!std::exchange(has_header_, true)) file_.write(header_.substr(0, header_.size() - 1) + "\n");
    if (keep) file_.write(row_);
    row_.clear();
  }

  void commit() { file_.commit(); }

 private:
  TextFile file_;
  bool partial_;
  bool has_header_ = false;
  std::string header_, row_;
};

std::string note_on_versions(std::size_t done, std::size_t outdated) {
  if (outdated == 0) return "";
  return fmt::format(
      "{}: {} of the {} finished paths are from an estimator before version {}, and keep their values. To "
      "redo "
      "them, run the same command with --redo-old.",
      outdated < done ? "These tables mix estimator versions"
                      : "These tables are of an earlier estimator version",
      outdated, done, estimator_version);
}

class Tables {
 public:
  Tables(const std::filesystem::path& directory, const Layout& layout, const Points& derived,
         std::size_t done, std::size_t outdated, const std::string& warning)
      : layout_(layout),
        readable_(*layout.schema),
        latex_table_(*layout.schema, layout.points, derived),
        lowest_(*layout.schema),
        partial_(done < layout.paths()),
        status_(partial_ ? fmt::format("PARTIAL: only {} of {} paths are done.", done, layout.paths())
                         : fmt::format("All {} paths are done.", done)),
        versions_(note_on_versions(done, outdated)),
        warning_(warning.empty() ? "" : "Warning: " + warning),
        estimates_(directory / table_names[0], partial_),
        summary_(directory / table_names[1], partial_),
        markdown_(directory / table_names[2]),
        latex_(directory / table_names[3]) {
    markdown_.write(readable_.markdown_start(status_));
    latex_.write(latex_table_.start(status_ + (outdated == 0 ? "" : " " + versions_) +
                                    (warning.empty() ? "" : " " + warning_)));
  }

  void add_path(const PointSummary& point, PathIndex path, const Results& results, std::size_t row,
                bool done) {
    estimates_.add_columns(point);
    estimates_.add("replicate", std::to_string(path % layout_.replicates));
    for (std::size_t i = 0; i < layout_.schema->fields.size(); ++i) {
      const Field& field = layout_.schema->fields[i];
      if (field.axis != Axis::none) continue;
      const double value = results.at(i, row)[0];
      field.words.empty() ? estimates_.add(field.name, value) : estimates_.add(field.name, field.word(value));
    }
    estimates_.end_row(done);
  }

  void add_point(const PointSummary& summary) {
    add_to_csv(summary);
    const TextRow cells = readable_.cells(summary);
    markdown_.write(markdown_row(cells));
    latex_.write(latex_table_.row(summary, points_++));
    if (shown_.size() < most_terminal_rows) shown_.push_back(cells);
    std::ranges::transform(causes_, summary.causes, causes_.begin(), std::plus{});
    tubes_at_k_max_ += summary.tubes_at_k_max;
    disagreements_ += summary.disagreements;
    lowest_.add(summary);
  }

  std::string finish() {
    const std::string remarks = notes();
    markdown_.write("\n" + remarks);
    latex_.write(LatexTable::end());
    estimates_.commit();
    summary_.commit();
    markdown_.commit();
    latex_.commit();
    return (partial_ ? status_ + "\n" : "") + readable_.terminal_table(shown_) +
           (points_ > shown_.size()
                ? fmt::format("... and {} more points in summary.csv\n", points_ - shown_.size())
                : "") +
           remarks;
  }

 private:
  void add_to_csv(const PointSummary& summary) {
    summary_.add_columns(summary);
    summary_.add("paths_done", std::to_string(summary.paths_done));
    summary_.add("paths_total", std::to_string(layout_.replicates));
    for (const auto& [name, truth] : summary.keys->summarised) {
      const Moments& moments = summary.of(name);
      summary_.add(name, moments.mean(), "_mean");
      summary_.add(name, moments.sd(), "_sd");
      if (!summary.keys->estimate) summary_.add(name, moments.standard_error(), "_se");
      if (truth.empty()) continue;
      const double true_value = summary.columns[summary.keys->column(truth)];
      summary_.add(name, moments.mean() - true_value, "_bias");
      summary_.add(name, moments.rmse(true_value), "_rmse");
    }
    if (summary.keys->estimate) add_verdicts_to_csv(summary);
    summary_.end_row();
  }

  void add_verdicts_to_csv(const PointSummary& summary) {
    summary_.add("coverage", summary.coverage.mean());
    for (std::size_t i = 0; i < summary.verdicts.size(); ++i)
      summary_.add(names_of<Verdict>[i], std::to_string(summary.verdicts[i]));
    summary_.add("estimator_version", summary.oldest_estimator, "_min");
    summary_.add("estimator_version", summary.newest_estimator, "_max");
  }

  [[nodiscard]] std::string notes() const {
    std::string text = versions_.empty() ? "" : "- " + versions_ + "\n";
    if (const std::string lowest = lowest_.describe(); !lowest.empty()) text += "- " + lowest + "\n";
    if (!warning_.empty()) text += "- " + warning_ + "\n";
    const auto note = [&](std::size_t count, std::string_view label, std::string_view sentence) {
      if (count > 0) text += fmt::format("- {} path(s), {}: {}\n", count, label, sentence);
    };
    for (std::size_t i = 0; i < causes_.size(); ++i) {
      const auto cause = static_cast<Cause>(i);
      if (verdict_of(cause) != Verdict::ok) note(causes_[i], name_of(verdict_of(cause)), reason_for(cause));
    }
    note(tubes_at_k_max_, "note", note_tube_at_k_max);
    note(disagreements_, "note", note_estimates_disagree);
    return text;
  }

  const Layout& layout_;
  ReadableTable readable_;
  LatexTable latex_table_;
  LowestPoint lowest_;
  bool partial_;
  std::string status_, versions_, warning_;
  CsvFile estimates_, summary_;
  TextFile markdown_, latex_;
  std::vector<TextRow> shown_;
  std::size_t points_ = 0, tubes_at_k_max_ = 0, disagreements_ = 0;
  std::array<std::size_t, names_of<Cause>.size()> causes_{};
};

}  // namespace

std::optional<std::string> write_tables(const StudyFile& file, std::uint64_t digest,
                                        const std::string& warning, const std::filesystem::path& directory) {
  const Layout& layout = file.layout();
  const std::vector<std::uint8_t> done = file.read_done();
  const Points derived = file.read_derived();
  Tables tables(directory, layout, derived, static_cast<std::size_t>(std::ranges::count(done, 1)),
                file.outdated_paths().size(), warning);
  const SummaryKeys keys(file.schema());
  PointSummary summary(keys, layout.points[0], derived[0]);
  std::vector<PathIndex> paths;
  for (std::size_t first = 0; first < layout.paths(); first += paths.size()) {
    paths.resize(std::min(rows_at_once, layout.paths() - first));
    std::iota(paths.begin(), paths.end(), first);
    const Results results = file.read_results(paths, StudyFile::Part::without_curves);
    for (const PathIndex path : paths) {
      const std::size_t point = path / layout.replicates;
      if (path % layout.replicates == 0) summary = PointSummary(keys, layout.points[point], derived[point]);
      if (done[path] != 0 || path == 0)
        tables.add_path(summary, path, results, path - first, done[path] != 0);
      if (done[path] != 0) {
        summary.add(results, path - first);
        digest -= digest_of(layout.schema->fields, results, path - first, path);
      }
      if ((path + 1) % layout.replicates == 0) tables.add_point(summary);
    }
  }
  return digest == 0 ? std::optional(tables.finish()) : std::nullopt;
}

}  // namespace monorun
