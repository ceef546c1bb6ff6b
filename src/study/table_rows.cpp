#include "study/table_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "store/checksum.hpp"

namespace monorun {
namespace {

// About a megabyte of text: smaller writes to a shared file would fight over its locks.
constexpr std::size_t most_rows_a_share = 4096;

void add_results(const Results& results, std::size_t row, CsvLine& line) {
  for (std::size_t i = 0; i < results.fields().size(); ++i) {
    const Field& field = results.fields()[i];
    if (field.is_array()) continue;
    const double value = results.at(i, row)[0];
    field.words.empty() ? line.add(field.name, value) : line.add(field.name, field.word(value));
  }
}

}  // namespace

TableRows::TableRows(const Task& task, const StudyFile& file, std::span<const std::uint8_t> done,
                     const Until* until, const Standing* standing)
    : task_(task),
      file_(file),
      layout_(file.layout()),
      done_(done),
      until_(until),
      standing_(standing),
      targets_(until == nullptr ? std::span<const Target>() : until->targets),
      paths_done_(static_cast<std::size_t>(std::ranges::count(done, 1))),
      paths_total_(standing == nullptr ? layout_.paths() : standing->count_paths()),
      derived_(file.read_by_point(file.schema().derived)),
      columns_(file.schema().columns()),
      summary_(task.summary({layout_.points, derived_})),
      markdown_(file.schema(), table(Medium::markdown)),
      latex_(file.schema(), table(Medium::latex), {layout_.points, derived_}) {
  CsvLine line(own_header_ = ",", true);
  summary_->write(empty_summary(0), line);
}

ResultTable TableRows::table(Medium medium) const {
  ResultTable table = summary_->table(medium);
  if (standing_ != nullptr)
    table.columns.push_back({"precise", [this](const PointSummary& point) {
                               return standing_->precise[point.number] == 1 ? "yes" : "no";
                             }});
  return table;
}

std::string TableRows::precision() const {
  if (standing_ == nullptr) return "";
  const std::size_t points = layout_.points.size();
  const std::size_t precise = standing_->count_precise();
  std::string text =
      fmt::format("{} of {} point(s) are precise, with a standard error within", precise, points);
  for (const Target& target : targets_)
    text += fmt::format("{} {}{} for the mean of {}", &target == targets_.data() ? "" : " and", target.error,
                        target.is_percent ? "%" : "", target.name);
  if (precise == points || is_partial()) return text + ".";
  const std::size_t most = replicate_limit(*until_, points);
  return fmt::format(
      "{}. The others have reached the limit of {} replicates: {}.", text, most,
      most < until_->most ? "run them as a smaller study" : "raise until.max_replicates to go on");
}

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
  std::erase_if(paths, [&](PathIndex path) {
    return path != first && path % replicates >= layout_.room_at(path / replicates);
  });
  return paths;
}

PointSummary TableRows::empty_summary(std::size_t point) const {
  PointSummary summary{std::vector<double>(columns_.size())};
  std::ranges::copy(derived_[point], std::ranges::copy(layout_.points[point], summary.columns.begin()).out);
  summary_->make_room(summary);
  summary.number = point;
  summary.targets.resize(targets_.size());
  return summary;
}

void TableRows::add_columns(const PointSummary& summary, CsvLine& line) const {
  const std::vector<Axis>& axes = file_.schema().axes;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (i < axes.size() && axes[i].is_text()) {
      line.add(columns_[i], csv_cell(axes[i].spell(summary.columns[i])));
    } else {
      line.add(columns_[i], summary.columns[i]);
    }
  }
}

void TableRows::add_targets(const PointSummary& summary, CsvLine& line) const {
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    for (const auto& [suffix, value] :
         {std::pair("_mean", summary.targets[i].mean()), {"_se", summary.targets[i].standard_error()}}) {
      const std::string name = file_.schema().free_name(targets_[i].name + suffix);
      if (own_header_.find(',' + name + ',') == std::string::npos) line.add(name, value);
    }
  }
  if (standing_ != nullptr) line.add(file_.schema().free_name("precise"), standing_->precise[summary.number]);
}

void TableRows::end(CsvLine& line) const {
  if (is_partial()) line.add("partial", "1");
  line.end();
}

TablePiece TableRows::piece(std::size_t share) const {
  const std::vector<PathIndex> paths = paths_of(share);
  const Results results = file_.read_results(paths, StudyFile::Part::without_arrays);
  TablePiece piece;
  for (std::size_t row = 0; row < paths.size();) {
    const std::size_t point = paths[row] / layout_.replicates;
    PointSummary summary = empty_summary(point);
    const auto add_line = [&](bool is_header) {
      CsvLine line(piece.parts[TablePiece::estimates], is_header);
      add_columns(summary, line);
      line.add("replicate", std::to_string(paths[row] % layout_.replicates));
      add_results(results, row, line);
      for (const ComputedResult& result : file_.schema().computed)
        line.add(result.name, result.of(results, row));
      end(line);
    };
    if (paths[row] == 0) add_line(true);
    for (; row < paths.size() && paths[row] / layout_.replicates == point; ++row) {
      if (done_[paths[row]] == 0) continue;
      add_line(false);
      ++summary.paths_done;
      summary_->add(results, row, summary);
      for (std::size_t i = 0; i < targets_.size(); ++i)
        summary.targets[i].add(results.at(targets_[i].field, row)[0]);
      piece.digest += digest_of(results, row, paths[row]);
    }
    summary.pack(piece.parts[TablePiece::summaries]);
    if (!splits_points()) add_point(summary, point, piece);
  }
  return piece;
}

void TableRows::add_point(const PointSummary& summary, std::size_t point, TablePiece& piece) const {
  const auto add_line = [&](bool is_header) {
    CsvLine line(piece.parts[TablePiece::csv], is_header);
    add_columns(summary, line);
    line.add("paths_done", std::to_string(summary.paths_done));
    line.add("paths_total",
             std::to_string(standing_ == nullptr ? layout_.replicates
                                                 : static_cast<std::size_t>(standing_->total[point])));
    summary_->write(summary, line);
    add_targets(summary, line);
    end(line);
  };
  if (point == 0) add_line(true);
  add_line(false);
  piece.parts[TablePiece::markdown] += markdown_.markdown_row(summary);
  piece.parts[TablePiece::latex] += latex_.row(summary, point);
}

}  // namespace monorun
