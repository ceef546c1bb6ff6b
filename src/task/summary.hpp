#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/moments.hpp"
#include "task/csv_line.hpp"
#include "task/schema.hpp"

namespace monorun {

// The values of the schema's columns at all points.
struct Columns {
  const Points& axes;
  const Points& derived;

  [[nodiscard]] double at(std::size_t point, std::size_t column) const {
    return column < axes.columns() ? axes[point][column] : derived[point][column - axes.columns()];
  }
  // Of the values that are not NaN.
  [[nodiscard]] Moments moments(std::size_t column) const;
};

// Sums over the finished rows of one point. Those of several ranks add up.
struct PointSummary {
  std::vector<double> columns;
  std::size_t paths_done = 0;
  std::vector<Moments> moments = {};
  std::vector<std::size_t> counts = {};
  std::vector<Extent> extents = {};
  // The study's own: the point's number, and the results that it has a target for.
  std::size_t number = 0;
  std::vector<Moments> targets = {};

  // Appends the sums as bytes, for another rank.
  void pack(std::string& bytes) const;
  // Adds the rows of the summary that `bytes` start with, and moves past it.
  void add_packed(std::string_view& bytes);
};

enum class Medium { terminal, markdown, latex };

// What a table for people shows after the schema's columns.
struct ResultTable {
  struct Column {
    std::string title;  // LaTeX, in that medium
    std::function<std::string(const PointSummary&)> cell;
  };

  std::vector<Column> columns;
  std::string legend;
  // One of the schema's columns that is shown even if it never varies, and its title in LaTeX.
  std::string_view pinned = {}, pinned_title = {};
};

// What makes a point's mean of some results mislead. Every table marks such a mean.
struct Caveat {
  std::string mark, meaning;
  std::vector<std::string> results;
  std::function<bool(const PointSummary&)> holds;
};

// How a task's rows become a line for each point. It refers to the schema.
class Summary {
 public:
  // Averages each result that is a single number, or those that are named.
  explicit Summary(const Schema& schema);
  Summary(const Schema& schema, const std::vector<std::string_view>& averaged);
  virtual ~Summary() = default;

  // The first moments are those of the averaged results, in their order.
  virtual void make_room(PointSummary& point) const { point.moments.resize(averaged_.size()); }
  virtual void add(const Results& results, std::size_t row, PointSummary& point) const;
  // The columns of summary.csv.
  virtual void write(const PointSummary& point, CsvLine& line) const;
  [[nodiscard]] virtual ResultTable table(Medium medium) const;
  [[nodiscard]] virtual std::vector<Caveat> caveats() const { return {}; }

  // Rank 0 shows it each point in turn, and then asks for the sentences that stand under the tables.
  virtual void review(const PointSummary& /*point*/) {}
  [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }

 protected:
  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] std::size_t averaged_count() const { return averaged_.size(); }
  [[nodiscard]] const std::string& name_of_moment(std::size_t i) const {
    return schema_.fields[averaged_[i]].name;
  }
  [[nodiscard]] std::size_t moment_index(std::string_view name) const;

 private:
  const Schema& schema_;
  std::vector<std::size_t> averaged_;  // among the fields
};

// The cells of tables for people. Each is a dash for NaN.
std::string rounded(const char* format, double value);
std::string mean_and_error(const Moments& moments);
// How wide Student's law makes an interval. Empty where two errors will do.
std::string few_replicates_note(double freedom, std::string_view replicate = "replicate");

// A name as a symbol, and a sentence or a cell of ours, in LaTeX.
std::string latex_symbol(std::string_view name);
std::string to_latex(std::string_view text);

}  // namespace monorun
