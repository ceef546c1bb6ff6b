#pragma once

#include <variant>

#include "slices/row_formula.hpp"

namespace monorun {

// The value of a parameter or a setting.
using Value = std::variant<double, std::string>;

std::string spell(const Value& value);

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

  // The names of its fixed settings and of its axes. Those that follow from others are no `factors`.
  [[nodiscard]] std::vector<std::string> settings() const;
  [[nodiscard]] std::vector<std::string> factors() const;
  // At each point: the value of one of those, or else the mean of an expression.
  [[nodiscard]] std::vector<Value> values(const Expression& key) const;
  [[nodiscard]] std::vector<std::vector<Moments>> moments(std::span<const Expression> expressions) const {
    return moments_by_point(expressions, study_, file_, done_);
  }

  // Points with the same number may draw the same random numbers, in any study.
  [[nodiscard]] std::uint64_t noise_at(std::size_t point) const;

 private:
  std::string name_;
  Study study_;
  StudyFile file_;
  std::vector<PathIndex> done_;
};

}  // namespace monorun
