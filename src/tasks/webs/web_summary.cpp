#include "tasks/webs/web_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

namespace monorun {
namespace {

class WebSummary : public Summary {
 public:
  using Summary::Summary;

  [[nodiscard]] ResultTable table(Medium medium) const override {
    ResultTable table = Summary::table(medium);
    if (medium != Medium::latex) return table;
    for (const auto& [name, title] : {std::pair("basis_weight", "basis weight"),
                                      {"cv", "CV"},
                                      {"md_cd", "MD/CD"},
                                      {"profile_cv", "CV of the profile"}})
      table.columns[1 + moment_index(name)].title = title;
    return table;
  }

  void review(const PointSummary& point) override {
    const Moments& cv = point.moments[cv_];
    if (std::isnan(cv.mean())) return;
    if (first_.empty()) first_ = point.columns;
    varies_.resize(schema().axes.size());
    for (std::size_t i = 0; i < varies_.size(); ++i)
      varies_[i] = varies_[i] || std::abs(point.columns[i] - first_[i]) > 0;
    if (!(cv.mean() >= lowest_.mean())) {
      next_ = std::exchange(lowest_, cv);
      lowest_point_ = point.columns;
    } else if (!(cv.mean() >= next_.mean())) {
      next_ = cv;
    }
  }

  [[nodiscard]] std::vector<std::string> notes() const override {
    if (std::isnan(next_.mean())) return {};
    std::vector<std::string> values;
    for (std::size_t i = 0; i < varies_.size(); ++i) {
      if (varies_[i]) values.push_back(fmt::format("{} = {:.6g}", schema().axes[i].name, lowest_point_[i]));
    }
    const double error = std::hypot(lowest_.standard_error(), next_.standard_error());
    std::string_view doubt;
    if (std::isnan(error)) doubt = " One replicate can't tell that from chance: raise study.replicates.";
    if (next_.mean() - lowest_.mean() < student_95(lowest_.count() + next_.count() - 2) * error)
      doubt =
          " The next is within the 95% interval of their difference: raise study.replicates to tell them "
          "apart.";
    return {fmt::format("The most even setting is {}, with cv = {:#.4g}.{}", fmt::join(values, ", "),
                        lowest_.mean(), doubt)};
  }

 private:
  std::size_t cv_ = moment_index("cv");
  std::vector<double> first_, lowest_point_;
  std::vector<bool> varies_;
  Moments lowest_, next_;  // of cv
};

}  // namespace

std::unique_ptr<Summary> make_web_summary(const Schema& schema) {
  return std::make_unique<WebSummary>(schema);
}

}  // namespace monorun
