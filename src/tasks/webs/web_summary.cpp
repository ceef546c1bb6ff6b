#include "tasks/webs/web_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace monorun {
namespace {

constexpr std::size_t most_named_settings = 3;
constexpr std::size_t most_ranked_weights = 6;
constexpr double streaky_profile = 0.5;  // of cv
constexpr double equal_weights = 1.005;  // which moves cv by a quarter of a per cent

// Independent fibers give a cv^2 that falls as one over the weight.
struct RankedPoint {
  std::size_t point;
  double weight;
  Moments cv;
  double relative;
  bool has_streaks;

  [[nodiscard]] double unevenness() const { return cv.mean() * std::sqrt(weight); }
  [[nodiscard]] double error() const { return cv.standard_error() * std::sqrt(weight); }
  // By Welch's test.
  [[nodiscard]] bool is_level_with(const RankedPoint& best) const {
    const double variance = square(error()) + square(best.error());
    const double freedom = square(variance) / (square(square(error())) / (cv.count() - 1) +
                                               square(square(best.error())) / (best.cv.count() - 1));
    return unevenness() - best.unevenness() <= student_95(std::fmax(1, freedom)) * std::sqrt(variance);
  }
};

bool weights_differ(const std::vector<RankedPoint>& points) {
  const auto [lightest, heaviest] = std::ranges::minmax(points, {}, &RankedPoint::weight);
  return heaviest.weight >= equal_weights * lightest.weight;
}

std::vector<std::string_view> averaged_results(const Schema& schema) {
  std::vector<std::string_view> names;
  for (const Field& field : schema.fields) {
    if (!field.is_array() && field.current_version == 0) names.emplace_back(field.name);
  }
  return names;
}

bool has_few_weights(const ProductionLine& line, const Points& points) {
  if (!line.basis_weight.is_set()) return false;
  std::set<double> weights;
  for (std::size_t i = 0; i < points.size(); ++i) weights.insert(line.basis_weight.at(points[i]));
  return weights.size() <= most_ranked_weights;
}

class WebSummary : public Summary {
 public:
  WebSummary(const Schema& schema, const ProductionLine& line, const Points& points)
      : Summary(schema, averaged_results(schema)),
        line_(line),
        points_(points),
        ranks_each_weight_(has_few_weights(line, points)) {
    for (std::size_t axis = 0; axis < schema.axes.size(); ++axis) {
      if (schema.axes[axis].values.size() > 1) varied_.push_back(axis);
    }
  }

  [[nodiscard]] ResultTable table(Medium medium) const override {
    ResultTable table = Summary::table(medium);
    const Unit unit = schema().unit_of("basis_weight");
    table.columns[0].title = "webs";
    table.columns[1 + moment_index("basis_weight")].title = medium == Medium::latex
                                                                ? with_unit("basis weight", unit.latex())
                                                                : with_unit("basis_weight", unit.name);
    table.legend = "Results are mean +- standard error over the webs.";
    if (medium != Medium::latex) return table;
    for (const auto& [name, title] : {std::pair("cv", "CV"),
                                      {"md_cd", "MD/CD"},
                                      {"profile_cv", "CV of the profile"},
                                      {"cv_relative", "relative CV"}})
      table.columns[1 + moment_index(name)].title = title;
    return table;
  }

  void review(const PointSummary& point) override {
    const Moments& cv = point.moments[moment_index("cv")];
    if (std::isnan(cv.mean())) return;
    const Web web = line_.web_at(points_[point.number]);
    rankings_[ranks_each_weight_ ? line_.basis_weight.at(points_[point.number]) : 0].push_back(
        {point.number, web.basis_weight(), cv, cv.mean() / cv_of_random_fibers(web),
         point.moments[moment_index("profile_cv")].mean() > streaky_profile * cv.mean()});
  }

  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    const bool has_rivals =
        std::ranges::any_of(rankings_, [](const auto& one) { return one.second.size() > 1; });
    std::vector<RankedPoint> all;
    for (const auto& [weight, ranking] : rankings_) {
      all.insert(all.end(), ranking.begin(), ranking.end());
      if (ranking.size() > 1) notes.push_back(verdict_on(ranking));
    }
    if (all.size() < 2) return notes;
    if (!has_rivals) notes.push_back(verdict_on(all));
    const auto [lightest, heaviest] = std::ranges::minmax(all, {}, &RankedPoint::weight);
    if (!weights_differ(all)) return notes;
    notes.insert(
        notes.begin(),
        fmt::format("The basis weights differ, from {:.4g} to {}, and a heavier web is more even for that "
                    "reason alone. So settings are ranked at equal weight. cv_relative is cv divided by that "
                    "of randomly laid straight fibers of the same weight and titer.{}",
                    lightest.weight, spell("basis_weight", as_typed(heaviest.weight, 4)),
                    line_.basis_weight.is_set() ? "" : " web.basis_weight gives all settings one weight."));
    return notes;
  }

 private:
  [[nodiscard]] std::string spell(std::string_view name, double value) const {
    const Unit unit = schema().unit_of(name, line_unit);
    return std::string(trim(fmt::format("{:.6g} {}", value / unit.size, unit.name)));
  }

  [[nodiscard]] std::string setting_of(const RankedPoint& ranked) const {
    std::vector<std::string> values;
    for (const std::size_t axis : varied_) {
      const std::string& name = schema().axes[axis].name;
      values.push_back(fmt::format("{} = {}", name, spell(name, points_[ranked.point][axis])));
    }
    return fmt::format("{}", fmt::join(values, ", "));
  }

  [[nodiscard]] std::string verdict_on(std::vector<RankedPoint> ranking) const {
    std::ranges::stable_sort(ranking, {}, &RankedPoint::unevenness);
    const RankedPoint& best = ranking[0];
    if (best.has_streaks && weights_differ(ranking)) {
      return "No setting is called the most even, as streaks cause much of cv. They do not average out as "
             "the weight grows, so a ranking would favour the lightest web. Compare the settings with "
             "web.basis_weight.";
    }
    std::string text = fmt::format(
        "{} most even setting is {}, with cv = {:#.4g} and cv_relative = {:#.4g} at the basis weight {}.",
        weights_differ(ranking) ? "At equal weight, the" : "The", setting_of(best), best.cv.mean(),
        best.relative, spell("basis_weight", as_typed(best.weight, 4)));
    if (std::isnan(best.error() + ranking[1].error()))
      return text +
             " One replicate gives no standard error, so this ranking may be due to chance. Raise "
             "study.replicates.";
    std::size_t count = 0;
    std::vector<std::string> level;
    for (const RankedPoint& other : std::span(ranking).subspan(1)) {
      if (other.is_level_with(best) && ++count <= most_named_settings) level.push_back(setting_of(other));
    }
    if (count == 0) return text;
    if (count > level.size()) level.push_back(fmt::format("and {} more", count - level.size()));
    return fmt::format(
        "{} Within the 95% confidence interval of the difference, it ties with {}. Raise study.replicates to "
        "see whether they differ.",
        text, fmt::join(level, "; "));
  }

  const ProductionLine& line_;
  const Points& points_;
  bool ranks_each_weight_;  // weights that were asked for are products of their own
  std::vector<std::size_t> varied_;
  std::map<double, std::vector<RankedPoint>> rankings_;
};

}  // namespace

std::unique_ptr<Summary> make_web_summary(const Schema& schema, const ProductionLine& line,
                                          const Points& points) {
  return std::make_unique<WebSummary>(schema, line, points);
}

}  // namespace monorun
