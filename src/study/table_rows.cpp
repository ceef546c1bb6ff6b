#include "study/table_rows.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "store/checksum.hpp"

namespace monorun {
namespace {

// About a megabyte of text: smaller writes to a shared file would fight over its locks.
constexpr std::size_t most_rows_a_share = 4096;

// Appends a line to a CSV table, from pairs of a column and a value: either the columns, or the values.
class CsvLine {
 public:
  CsvLine(std::string& table, bool is_header) : table_(table), is_header_(is_header) {}

  void add(std::string_view column, std::string_view text, std::string_view column_suffix = "") {
    if (is_header_) table_ += column;
    (table_ += is_header_ ? column_suffix : text) += ',';
  }

  // As the shortest text that reads back as the same number.
  void add(std::string_view column, double value, std::string_view column_suffix = "") {
    std::array<char, 32> text;
    char* end = std::isnan(value) ? text.data() : fmt::format_to(text.data(), FMT_COMPILE("{}"), value);
    add(column, std::string_view(text.data(), end), column_suffix);
  }

  void add_columns(const PointSummary& point) {
    for (std::size_t i = 0; i < point.columns.size(); ++i) add(point.keys->columns[i], point.columns[i]);
  }

  void add_results(Fields fields, const Results& results, std::size_t row) {
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const Field& field = fields[i];
      if (field.axis != Axis::none) continue;
      const double value = results.at(i, row)[0];
      field.words.empty() ? add(field.name, value) : add(field.name, field.word(value));
    }
  }

  void add_moments(const PointSummary& summary) {
    for (const auto& [name, truth] : summary.keys->summarised) {
      const Moments& moments = summary.of(name);
      add(name, moments.mean(), "_mean");
      add(name, moments.sd(), "_sd");
      if (!summary.keys->estimate) add(name, moments.standard_error(), "_se");
      if (truth.empty()) continue;
      const double true_value = summary.columns[summary.keys->column(truth)];
      add(name, moments.mean() - true_value, "_bias");
      add(name, moments.rmse(true_value), "_rmse");
    }
  }

  void add_verdicts(const PointSummary& summary) {
    add("coverage", summary.coverage.mean());
    for (std::size_t i = 0; i < summary.verdicts.size(); ++i)
      add(names_of<Verdict>[i], std::to_string(summary.verdicts[i]));
    add("estimator_version", summary.oldest_estimator, "_min");
    add("estimator_version", summary.newest_estimator, "_max");
  }

  void end(bool is_partial) {
    if (is_partial) add("partial", "1");
    table_.back() = '\n';
  }

 private:
  std::string& table_;
  bool is_header_;
};

}  // namespace

TableRows::TableRows(const StudyFile& file, std::span<const std::uint8_t> done)
    : file_(file),
      layout_(file.layout()),
      done_(done),
      paths_done_(static_cast<std::size_t>(std::ranges::count(done, 1))),
      derived_(file.read_derived()),
      keys_(file.schema()),
      readable_(file.schema()),
      latex_(file.schema(), layout_.points, derived_) {}

std::size_t TableRows::count_shares(const Layout& layout) {
  const std::size_t points_a_share = std::max<std::size_t>(1, most_rows_a_share / layout.replicates);
  return divide_up(layout.points.size(), points_a_share) * divide_up(layout.replicates, most_rows_a_share);
}

bool TableRows::splits_points() const { return layout_.replicates > most_rows_a_share; }

std::vector<PathIndex> TableRows::paths_of(std::size_t share) const {
  const std::size_t replicates = layout_.replicates;
  const std::size_t group = std::max(replicates, most_rows_a_share / replicates * replicates);
  const std::size_t shares_a_group = divide_up(group, most_rows_a_share);
  const std::size_t start = share / shares_a_group * group;
  const std::size_t first = start + share % shares_a_group * most_rows_a_share;
  std::vector<PathIndex> paths(std::min({first + most_rows_a_share, start + group, layout_.paths()}) - first);
  std::iota(paths.begin(), paths.end(), first);
  return paths;
}

PointSummary TableRows::empty_summary(std::size_t point) const {
  return {keys_, layout_.points[point], derived_[point]};
}

TablePiece TableRows::piece(std::size_t share) const {
  const std::vector<PathIndex> paths = paths_of(share);
  const Results results = file_.read_results(paths, StudyFile::Part::without_curves);
  const Fields fields = file_.schema().fields;
  TablePiece piece;
  for (std::size_t row = 0; row < paths.size();) {
    const std::size_t point = paths[row] / layout_.replicates;
    PointSummary summary = empty_summary(point);
    const auto add_line = [&](bool is_header) {
      CsvLine line(piece.parts[TablePiece::estimates], is_header);
      line.add_columns(summary);
      line.add("replicate", std::to_string(paths[row] % layout_.replicates));
      line.add_results(fields, results, row);
      line.end(is_partial());
    };
    if (paths[row] == 0) add_line(true);
    for (; row < paths.size() && paths[row] / layout_.replicates == point; ++row) {
      if (done_[paths[row]] == 0) continue;
      add_line(false);
      summary.add(results, row);
      piece.digest += digest_of(fields, results, row, paths[row]);
    }
    summary.pack(piece.parts[TablePiece::summaries]);
    if (!splits_points()) add_point(summary, point, piece);
  }
  return piece;
}

void TableRows::add_point(const PointSummary& summary, std::size_t point, TablePiece& piece) const {
  const auto add_line = [&](bool is_header) {
    CsvLine line(piece.parts[TablePiece::csv], is_header);
    line.add_columns(summary);
    line.add("paths_done", std::to_string(summary.paths_done));
    line.add("paths_total", std::to_string(layout_.replicates));
    line.add_moments(summary);
    if (keys_.estimate) line.add_verdicts(summary);
    line.end(is_partial());
  };
  if (point == 0) add_line(true);
  add_line(false);
  piece.parts[TablePiece::markdown] += markdown_row(readable_.cells(summary));
  piece.parts[TablePiece::latex] += latex_.row(summary, point);
}

}  // namespace monorun
