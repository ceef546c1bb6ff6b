#include "tasks/paths/path_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "estimate/findings.hpp"
#include "tasks/paths/study_advice.hpp"

namespace monorun {
namespace {

// The places of a point's counts: of each verdict, of each cause, of each cause again where the scale starts
// at the first lag, of two flags, and of each estimator version.
constexpr std::size_t first_cause = names_of<Verdict>.size();
constexpr std::size_t first_cause_at_first_lag = first_cause + names_of<Cause>.size();
constexpr std::size_t tubes_at_k_max = first_cause_at_first_lag + names_of<Cause>.size();
constexpr std::size_t disagreements = tubes_at_k_max + 1;
constexpr std::size_t first_version = disagreements + 1;

// The places of a point's ranges: of where the quoted scales start, of A less and plus three errors, and of
// the lags that A describes.
constexpr std::size_t scale_starts = 0;
constexpr std::size_t least_As = 1;
constexpr std::size_t greatest_As = 2;
constexpr std::size_t quoted_lags = 3;

// Some paths quote another time scale than others, and an A that differs beyond all error.
bool mixes_scales(const PointSummary& point) {
  const std::vector<Extent>& extents = point.extents;
  return extents[scale_starts].high > 4 * extents[scale_starts].low &&
         extents[least_As].high > extents[greatest_As].low;
}

std::vector<Averaged> all_averaged(const ModelFacts& facts) {
  std::vector<Averaged> all;
  for (const char* name : {"A_naive", "A_star", "A_extqv", "A_corrected"})
    all.push_back({name, facts.true_A});
  all.insert(all.end(), facts.averaged.begin(), facts.averaged.end());
  for (const char* name : {"k_star", "r_star", "l_star", "A_se"}) all.push_back({name});
  return all;
}

// Where the points differ in that, the advice must serve both ends.
ScaleChoice common_scale(const Recipes& recipes) {
  const ScaleChoice scale = recipes.largest().analysis.scale;
  const auto has_it = [&](const Recipe& recipe) { return recipe.analysis.scale == scale; };
  return std::ranges::all_of(recipes.choices(), has_it) ? scale : ScaleChoice::automatic;
}

std::string spell_extent(const Extent& extent, int digits) {
  const double low = as_typed(extent.low, digits);
  const double high = as_typed(extent.high, digits);
  return low == high ? fmt::format("{:g}", low) : fmt::format("{:g} to {:g}", low, high);
}

class PathSummary : public Summary {
 public:
  PathSummary(const Schema& schema, const ModelFacts& facts, const Recipes& recipes, const Columns& columns)
      : Summary(schema, names_in(all_averaged(facts))),
        facts_(facts),
        recipes_(recipes),
        true_A_(column_of(facts.true_A)) {
    for (const Averaged& one : all_averaged(facts))
      truths_.push_back(one.truth.empty() ? std::nullopt : std::optional(column_of(one.truth)));
    for (std::size_t point = 0; point < columns.axes.size() && !has_truth_; ++point)
      has_truth_ = !std::isnan(columns.at(point, true_A_));
  }

  // The last two moments are D, and the coverage among the paths that have an interval.
  void make_room(PointSummary& point) const override {
    point.moments.resize(averaged_count() + 2);
    point.counts.resize(totals_.size());
    point.extents.resize(quoted_lags + 1);
  }

  void add(const Results& results, std::size_t row, PointSummary& point) const override {
    Summary::add(results, row, point);
    const auto value = [&](std::size_t field) { return results.at(field, row)[0]; };
    const auto whole = [&](std::size_t field) { return static_cast<std::size_t>(value(field)); };
    const double A = point.columns[true_A_];
    if (!std::isnan(value(low_) + A))
      point.moments[averaged_count() + 1].add(value(low_) <= A && A <= value(high_) ? 1 : 0);
    point.extents[scale_starts].add(value(k_low_));
    point.extents[least_As].add(value(A_) - 3 * value(error_));
    point.extents[greatest_As].add(value(A_) + 3 * value(error_));
    if (!std::isnan(value(A_))) point.extents[quoted_lags] += {value(k_low_), value(k_high_)};
    ++point.counts.at(whole(verdict_));
    const bool tells_start = whole(cause_) == static_cast<std::size_t>(Cause::short_window) ||
                             whole(cause_) == static_cast<std::size_t>(Cause::imprecise);
    ++point.counts.at((tells_start && value(k_low_) <= 1 ? first_cause_at_first_lag : first_cause) +
                      whole(cause_));
    point.moments[averaged_count()].add(diffusion_coefficient(value(A_)));
    point.counts[tubes_at_k_max] += whole(at_k_max_);
    point.counts[disagreements] += whole(disagree_);
    ++point.counts.at(first_version + whole(version_) - 1);
  }

  void write(const PointSummary& point, CsvLine& line) const override {
    for (std::size_t i = 0; i < averaged_count(); ++i) {
      const Moments& moments = point.moments[i];
      line.add(name_of_moment(i), moments.mean(), "_mean");
      line.add(name_of_moment(i), moments.sd(), "_sd");
      if (const auto truth = truths_[i]) {
        line.add(name_of_moment(i), moments.mean() - point.columns[*truth], "_bias");
        line.add(name_of_moment(i), moments.rmse(point.columns[*truth]), "_rmse");
      }
    }
    line.add("coverage", point.moments[averaged_count() + 1].mean());
    for (std::size_t i = 0; i < first_cause; ++i)
      line.add(names_of<Verdict>[i], std::to_string(point.counts[i]));
    double oldest = missing;
    double newest = missing;
    for (int version = 1; version <= estimator_version; ++version) {
      if (point.counts[first_version + version - 1] == 0) continue;
      oldest = std::fmin(oldest, version);
      newest = version;
    }
    line.add("estimator_version", oldest, "_min");
    line.add("estimator_version", newest, "_max");
    line.add(schema().free_name("mixed_scales"), mixes_scales(point) ? "1" : "0");
    for (std::size_t i = 0; i < averaged_count(); ++i) {
      const std::string name = name_of_moment(i) + "_se";
      if (truths_[i] || name == "k_star_se")
        line.add(schema().free_name(name), point.moments[i].standard_error());
    }
    const Moments& D = point.moments[averaged_count()];
    for (const auto& [suffix, value] :
         {std::pair("_mean", D.mean()), {"_sd", D.sd()}, {"_se", D.standard_error()}})
      line.add(schema().free_name(schema().computed[0].name + suffix), value);
  }

  [[nodiscard]] ResultTable table(Medium medium) const override {
    ResultTable table = medium == Medium::markdown ? whole_table()
                        : medium == Medium::latex  ? latex_table()
                                                   : terminal_table();
    if (has_truth_) table.pinned = facts_.true_A;
    table.pinned_title = facts_.true_A == "A" ? "$A$" : "true $A$";
    return table;
  }

  [[nodiscard]] std::vector<Caveat> caveats() const override {
    return {{"mixed",
             "the paths of a point give A on different time scales, so their mean describes none of them",
             {"A_corrected", schema().computed[0].name},
             mixes_scales}};
  }

  void review(const PointSummary& point) override {
    std::ranges::transform(totals_, point.counts, totals_.begin(), std::plus{});
    mixed_points_ += mixes_scales(point) ? 1 : 0;
    const Extent& lags = point.extents[quoted_lags];
    if (!facts_.is_users_own || lags.low > lags.high) return;
    const Recipe recipe = recipes_.at(Point(point.columns).first(schema().axes.size()));
    quoted_times_ += {lags.low * recipe.dt, lags.high * recipe.dt};
    durations_.add(static_cast<double>(recipe.samples) * recipe.dt);
  }

  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> lines;
    if (durations_.high > 0) {
      lines.push_back(
          fmt::format("A_corrected describes times within {}. The paths last until t = {}, so slower "
                      "processes cannot show in it.",
                      spell_extent(quoted_times_, 2), spell_extent(durations_, 6)));
    }
    if (mixed_points_ > 0) {
      lines.push_back(fmt::format(
          "{} point(s), marked (mixed): Their paths give A on different time scales, so the mean of "
          "A_corrected describes none of them. estimates.csv has each path's scale in k_low and k_high. "
          "Longer paths, or a finer path.dt for the finest scale, let all paths resolve the same scale.",
          mixed_points_));
    }
    const auto note = [&](std::size_t count, std::string_view label, const Message& sentence) {
      if (count > 0)
        lines.push_back(
            fmt::format("{} path(s), {}: {}", count, label, sentence.text(Audience::command_line)));
    };
    for (std::size_t i = 0; i < names_of<Cause>.size(); ++i) {
      const auto cause = static_cast<Cause>(i);
      if (verdict_of(cause) == Verdict::ok) continue;
      const std::string_view label = cause == Cause::confined ? "confined" : name_of(verdict_of(cause));
      note(totals_[first_cause + i], label, advice_on_paths(cause, false, scale_, facts_));
      note(totals_[first_cause_at_first_lag + i], label, advice_on_paths(cause, true, scale_, facts_));
    }
    // The paper chose its largest lag for fibers. Other models often reach it, and A_star is not the answer.
    if (!facts_.is_users_own) note(totals_[tubes_at_k_max], "note", tube_at_k_max_text());
    note(totals_[disagreements], "note", estimates_disagree_text());
    return lines;
  }

 private:
  using Column = ResultTable::Column;

  [[nodiscard]] std::size_t column_of(std::string_view name) const {
    const std::vector<std::string_view> names = schema().columns();
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  }

  [[nodiscard]] std::size_t field(std::string_view name) const { return field_index(schema().fields, name); }

  // cell(moments of the result, true A)
  template <class Cell>
  [[nodiscard]] Column of_result(std::string_view title, std::string_view name, Cell cell) const {
    return {std::string(title), [cell, i = moment_index(name), truth = true_A_](const PointSummary& point) {
              return cell(point.moments[i], point.columns[truth]);
            }};
  }

  [[nodiscard]] Column mean(std::string_view name, const char* format) const {
    return of_result(name, name, [format](const Moments& moments, double /*A*/) {
      return rounded(format, moments.mean());
    });
  }

  [[nodiscard]] Column estimate(std::string_view name, std::string_view title = {}) const {
    return {std::string(title.empty() ? name : title),
            [i = moment_index(name), is_quoted = name == "A_corrected"](const PointSummary& point) {
              return mean_and_error(point.moments[i]) + (is_quoted && mixes_scales(point) ? " (mixed)" : "");
            }};
  }

  [[nodiscard]] Column spread(std::string_view name) const {
    return of_result("SD", name,
                     [](const Moments& moments, double /*A*/) { return rounded("{:.2g}", moments.sd()); });
  }

  [[nodiscard]] Column bias(std::string_view name, const char* format = "{:+.2f}%") const {
    return of_result("bias", name, [format](const Moments& moments, double A) {
      return rounded(format, 100 * (moments.mean() / A - 1));
    });
  }

  [[nodiscard]] Column rmse(std::string_view name) const {
    return of_result("RMSE", name, [](const Moments& moments, double A) {
      return rounded("{:.2f}%", 100 * moments.rmse(A) / A);
    });
  }

  static Column paths() {
    return {"paths", [](const PointSummary& point) { return std::to_string(point.paths_done); }};
  }

  Column coverage() const {
    return {"coverage", [this](const PointSummary& point) {
              return rounded("{:.0f}%", 100 * point.moments[averaged_count() + 1].mean());
            }};
  }

  static Column verdicts() {
    return {"ok/marginal/no_scale", [](const PointSummary& point) {
              return fmt::format("{}/{}/{}", point.counts[0], point.counts[1], point.counts[2]);
            }};
  }

  [[nodiscard]] ResultTable whole_table() const {
    std::vector columns{paths(), mean("k_star", "{:.1f}")};
    for (const char* name : {"A_naive", "A_star", "A_extqv", "A_corrected"})
      columns.insert(columns.end(), {estimate(name), spread(name), bias(name), rmse(name)});
    columns.insert(columns.end(), {coverage(), verdicts()});
    for (const Averaged& own : facts_.averaged)
      columns.insert(columns.end(), {estimate(own.name), spread(own.name)});
    return {columns,
            "Estimates are mean +- standard error, and SD is the standard deviation between paths. Bias and "
            "RMSE are relative to the true A, and coverage is the share of 95% intervals that contain it."};
  }

  [[nodiscard]] ResultTable terminal_table() const {
    std::vector columns{paths(), mean("A_naive", "{:#.4g}"), estimate("A_star")};
    if (has_truth_) columns.push_back(bias("A_star"));
    columns.insert(columns.end(), {estimate("A_corrected"), spread("A_corrected")});
    if (has_truth_) columns.insert(columns.end(), {bias("A_corrected"), rmse("A_corrected"), coverage()});
    columns.push_back(verdicts());
    return {
        columns,
        fmt::format(
            "Quote A_corrected. A_naive is the estimate from neighbouring samples, and A_star the paper's.\n"
            "+- is the standard error of the mean, and SD the standard deviation between paths.{}",
            has_truth_ ? "\nCoverage is the share of 95% intervals that contain the true A." : "")};
  }

  [[nodiscard]] ResultTable latex_table() const {
    constexpr const char* with_minus_sign = "${:+.2f}$%";
    ResultTable table{
        {{"ok",
          [](const PointSummary& point) { return fmt::format("{}/{}", point.counts[0], point.paths_done); }},
         estimate("A_corrected", "corrected $A$"),
         spread("A_corrected")},
        "Estimates are mean +- standard error, SD is the standard deviation between paths, and $A^*$ is the "
        "paper's. The column ok counts the paths with that verdict."};
    std::vector<Column>& columns = table.columns;
    if (has_truth_)
      columns.insert(columns.end(), {bias("A_corrected", with_minus_sign), rmse("A_corrected"), coverage()});
    columns.push_back(estimate("A_star", "$A^*$"));
    if (!has_truth_) return table;
    columns.push_back(bias("A_star", with_minus_sign));
    table.legend +=
        " Bias and RMSE are relative to the true $A$, and coverage is the share of 95% intervals that "
        "contain it.";
    return table;
  }

  const ModelFacts& facts_;
  const Recipes& recipes_;
  ScaleChoice scale_ = common_scale(recipes_);
  Extent quoted_times_, durations_;
  std::size_t true_A_;                              // among the columns
  std::vector<std::optional<std::size_t>> truths_;  // of each averaged result
  bool has_truth_ = false;
  std::size_t mixed_points_ = 0;
  std::size_t A_ = field("A_corrected"), error_ = field("A_se"), k_low_ = field("k_low"),
              k_high_ = field("k_high");
  std::size_t low_ = field("A_low"), high_ = field("A_high"), verdict_ = field("verdict"),
              cause_ = field("cause"), at_k_max_ = field("tube_at_k_max"),
              disagree_ = field("estimates_disagree"), version_ = field("estimator_version");
  std::array<std::size_t, first_version + estimator_version> totals_{};  // of the counts, over the points
};

}  // namespace

std::unique_ptr<Summary> make_path_summary(const Schema& schema, const ModelFacts& facts,
                                           const Recipes& recipes, const Columns& columns) {
  return std::make_unique<PathSummary>(schema, facts, recipes, columns);
}

}  // namespace monorun
