#pragma once

#include <variant>

#include "slices/row_formula.hpp"

namespace monorun {

// The value of a parameter or a setting.
using Value = std::variant<double, std::string>;

std::string spell(const Value& value);

// For each of the label's values. Along an axis of a figure, 300K is 300.
std::vector<Value> values_of(const Label& label, bool is_axis = false);

struct PointMeans {
  struct Flaw {
    std::string mark, meaning;
    std::vector<bool> of_expression, at_point;
  };

  std::vector<std::vector<PointValues>> moments;  // by expression and point
  std::vector<std::size_t> paths, doubted;  // that are finished; and of those, whose verdict is not the best
  std::vector<Flaw> flaws;
  std::vector<std::size_t> failed = {};  // that are finished without a verdict
};

// A study as it is at one moment, point by point.
class StudyPoints {
 public:
  // `name` is its directory as it was typed.
  StudyPoints(std::string name, Study study, const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] std::size_t size() const { return file_.layout().points.size(); }
  [[nodiscard]] std::size_t paths_done() const { return done_.size(); }
  [[nodiscard]] std::size_t paths_total() const;
  [[nodiscard]] std::size_t paths_a_row() const { return file_.schema().values_a_row; }
  [[nodiscard]] const Schema& schema() const { return file_.schema(); }

  // The names of its fixed settings and of its axes. Those that follow from others are no `factors`.
  [[nodiscard]] std::vector<std::string> settings() const;
  [[nodiscard]] std::vector<std::string> factors() const;
  // At each point, the value of one of those. Empty for any other name.
  [[nodiscard]] std::optional<std::vector<Value>> setting(const std::string& name,
                                                          bool is_axis = false) const;
  // The same, or else the mean of an expression.
  [[nodiscard]] std::vector<Value> values(const Expression& key) const;
  [[nodiscard]] bool differs_by_path(const Expression& key) const {
    return !setting(key.text) && key.differs_by_path(file_.schema());
  }
  // Over the paths that meet the conditions.
  [[nodiscard]] PointMeans means(std::span<const Expression> expressions,
                                 std::span<const Expression> conditions) const;
  // The task's, on these points. Empty without one.
  [[nodiscard]] std::string warning(std::span<const std::size_t> points) const;

  // Points with the same number may draw the same random numbers, in any study.
  [[nodiscard]] std::uint64_t noise_at(std::size_t point) const;

 private:
  std::string name_;
  Study study_;
  StudyFile file_;
  std::vector<PathIndex> done_;
};

}  // namespace monorun
