#include "tasks/ensembles/ensemble_summary.hpp"

#include <fmt/ranges.h>

#include "base/digits.hpp"
#include "base/values.hpp"

namespace monorun {
namespace {

using Part = EnsembleFields::Number::Part;

// The moments of a number over a point's rows: of each Part, with the error squared. After all numbers come
// these two.
constexpr std::size_t parts = 5;
enum Further : std::size_t { unstopped, substeps, further };

// Without a spread there is no standard error to hold the step's against.
constexpr double exact_to = 1e-3;

class EnsembleSummary : public Summary {
 public:
  EnsembleSummary(const Schema& schema, const EnsembleFacts& facts, std::unique_ptr<Summary> of_estimates)
      : Summary(schema, {}),
        facts_(facts),
        numbers_(facts.fields.numbers()),
        of_estimates_(std::move(of_estimates)),
        ensemble_(static_cast<double>(facts.ensemble)) {
    PointSummary point;
    if (of_estimates_) of_estimates_->make_room(point);
    first_ = point.moments.size();
    const std::vector<equations::Measure>& measures = facts.system.measures;
    for (std::size_t i = 0; i < measures.size(); ++i) {
      const auto is_its_average = [&](const equations::Measure& other) {
        return other.kind == equations::Measure::Kind::single && other.of_path == measures[i].of_path;
      };
      if (is_its_average(measures[i]) || std::ranges::none_of(measures, is_its_average)) shown_.push_back(i);
    }
    if (facts.system.stop) shown_.push_back(measures.size());
  }

  void make_room(PointSummary& point) const override {
    if (of_estimates_) of_estimates_->make_room(point);
    point.moments.resize(first_ + parts * numbers_.size() + further);
  }

  void add(const Results& results, std::size_t row, PointSummary& point) const override {
    if (of_estimates_) of_estimates_->add(results, row, point);
    Moments* moments = &point.moments[first_];
    for (const EnsembleFields::Number& number : numbers_) {
      for (std::size_t part = 0; part < parts; ++part) {
        const double value = results.at(number.field + part, row)[0];
        moments++->add(part == Part::error ? square(value) : value);
      }
    }
    const auto of_stops = [&](Part part) { return results.at(numbers_.back().field + part, row)[0]; };
    moments[unstopped].add(std::fmax(0, (1 - of_stops(Part::value)) * (1 - of_stops(Part::lacking))));
    moments[substeps].add(results.at(facts_.fields.substeps(), row)[0]);
  }

  void write(const PointSummary& point, CsvLine& line) const override {
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      const std::string& name = numbers_[i].name;
      line.add(name, of(point, i).mean(), "_mean");
      line.add(name, standard_error(point, i), "_se");
      line.add(name, spread(point, i), "_sd");
      line.add(name, of(point, i, Part::step_error).mean(), "_step_error");
      line.add(name, of(point, i, Part::step_error_se).mean(), "_step_error_se");
      line.add(name, of(point, i, Part::lacking).mean(), "_lacking");
      line.add(name, mark_of(point, i), "_mark");
    }
    line.add(schema().free_name("never_stopped"), never_stopped(point));
    if (of_estimates_) of_estimates_->write(point, line);
  }

  [[nodiscard]] ResultTable table(Medium medium) const override {
    ResultTable table = of_estimates_ ? of_estimates_->table(medium) : ResultTable{{paths_column()}, ""};
    table.legend += table.legend.empty() ? "" : "\n";
    table.legend +=
        "Measures are means over all paths +- their standard error. Each is followed by its time-step "
        "error:\n"
        "< marks an upper bound, and ? an error that was not measured.";
    if (medium == Medium::latex) table.legend = replace_all(table.legend, "<", "$<$");
    for (const std::size_t i : shown_) {
      const std::string& name = numbers_[i].name;
      table.columns.push_back({medium == Medium::latex ? latex_symbol(name) : name,
                               [this, i](const PointSummary& point) { return cell_of(point, i); }});
      table.columns.push_back(
          {"step", [this, i, below = medium == Medium::latex ? "$<$" : "<"](const PointSummary& point) {
             return step_cell_of(point, i, below);
           }});
    }
    return table;
  }

  [[nodiscard]] std::vector<Caveat> caveats() const override {
    std::vector<std::string> measures;
    for (const auto& number : std::span(numbers_).first(numbers_.size() - 1)) measures.push_back(number.name);
    std::vector<Caveat> all{{"censored",
                             "some paths never stopped, so it is not the mean at the stopping time", measures,
                             [this](const PointSummary& point) { return never_stopped(point) > 0; }}};
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      all.push_back(
          {"lacks paths",
           "some paths have diverged or give no value, and the others may not be typical",
           {numbers_[i].name},
           [this, i](const PointSummary& point) { return of(point, i, Part::lacking).mean() > 0; }});
      all.push_back({"long step",
                     "the time-step error exceeds its standard error",
                     {numbers_[i].name},
                     [this, i](const PointSummary& point) { return step_excess(point, i) > 1; }});
    }
    if (of_estimates_) std::ranges::copy(of_estimates_->caveats(), std::back_inserter(all));
    return all;
  }

  void review(const PointSummary& point) override {
    if (of_estimates_) of_estimates_->review(point);
    if (point.paths_done == 0) return;
    censored_.add(never_stopped(point), point);
    double lacking = 0;
    double excess = 0;
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      lacking = std::max(lacking, of(point, i, Part::lacking).mean());
      excess = std::fmax(excess, step_excess(point, i));
    }
    lacking_.add(std::round(lacking * paths(point)), point);
    coarse_.add(excess > 1 ? 1 : 0, point);
    // In proportion, and not so far at once that the run would never end.
    if (excess > 1)
      advised_ = std::max(advised_, of(point, substeps).mean() *
                                        std::exp2(std::ceil(std::log2(std::min(3 * excess, 256.0)))));
    lacks_errors_ = lacks_errors_ || (paths(point) == 1 && facts_.system.is_random());
  }

  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> lines;
    if (censored_.points > 0) {
      lines.push_back(
          fmt::format("Warning: {:.0f} path(s) never stopped, {}. They count with their last values, so a "
                      "mean time marked (censored) is too short. To let all of them stop, raise "
                      "path.samples. Paths that have stopped cost no extra time.",
                      censored_.total, where(censored_)));
    }
    if (coarse_.points > 0) {
      lines.push_back(fmt::format(
          "Warning: the time-step error exceeds the standard error {}, marked (long step). Run the study "
          "again with path.substeps = {:.0f}. Fewer substeps may be enough.",
          where(coarse_), std::min(advised_, most_substeps)));
    }
    if (lacking_.points > 0) {
      lines.push_back(fmt::format(
          "Warning: {:.0f} path(s) have diverged, stopped within the burn-in, or given a measure no finite "
          "value, {}. A mean marked (lacks paths) is over the others, which may not be typical.",
          lacking_.total, where(lacking_)));
    }
    if (lacks_errors_)
      lines.emplace_back(
          "One path gives a measure no standard error. Raise path.ensemble or study.replicates.");
    if (of_estimates_) std::ranges::copy(of_estimates_->notes(), std::back_inserter(lines));
    return lines;
  }

 private:
  // The points that have some fault.
  struct Affected {
    void add(double count, const PointSummary& point) {
      if (!(count > 0)) return;
      total += count;
      if (points++ == 0) first = point.columns;
    }

    double total = 0;
    std::size_t points = 0;
    std::vector<double> first;
  };

  [[nodiscard]] std::string where(const Affected& affected) const {
    const std::string first =
        describe_point(schema().axes, Point(affected.first).first(schema().axes.size()));
    return fmt::format("at {} point(s){}{}", affected.points, first.empty() ? "" : ", first at ", first);
  }

  [[nodiscard]] const Moments& of(const PointSummary& point, std::size_t number,
                                  Part part = Part::value) const {
    return point.moments[first_ + parts * number + part];
  }
  [[nodiscard]] const Moments& of(const PointSummary& point, Further which) const {
    return point.moments[first_ + parts * numbers_.size() + which];
  }
  [[nodiscard]] double paths(const PointSummary& point) const {
    return static_cast<double>(point.paths_done) * ensemble_;
  }

  [[nodiscard]] double never_stopped(const PointSummary& point) const {
    return facts_.system.stop ? std::round(of(point, unstopped).mean() * paths(point)) : missing;
  }

  // From the scatter of all paths, within the rows and between them.
  [[nodiscard]] double standard_error(const PointSummary& point, std::size_t number) const {
    const Moments& means = of(point, number);
    const Moments& variances = of(point, number, Part::error);
    const double rows = means.count();
    if (variances.count() < rows) return means.standard_error();
    const double between = rows > 1 ? (rows - 1) * square(means.sd()) : 0;
    return std::sqrt(((ensemble_ - 1) * rows * variances.mean() + between) / (rows * (rows * ensemble_ - 1)));
  }

  [[nodiscard]] double spread(const PointSummary& point, std::size_t number) const {
    return standard_error(point, number) *
           std::sqrt(paths(point) * (1 - of(point, number, Part::lacking).mean()));
  }

  // What chance does not explain of the step's error, in standard errors of the mean.
  [[nodiscard]] double step_excess(const PointSummary& point, std::size_t number) const {
    const double error = standard_error(point, number);
    const double size = std::abs(of(point, number).mean());
    return (std::abs(of(point, number, Part::step_error).mean()) -
            2 * of(point, number, Part::step_error_se).mean()) /
           (error > 1e-12 * size                             ? error
            : paths(point) > 1 || !facts_.system.is_random() ? exact_to * size
                                                             : missing);
  }

  [[nodiscard]] std::string_view mark_of(const PointSummary& point, std::size_t number) const {
    if (of(point, number, Part::lacking).mean() > 0) return "lacks paths";
    if (number + 1 < numbers_.size() && never_stopped(point) > 0) return "censored";
    return step_excess(point, number) > 1 ? "long step" : "";
  }

  [[nodiscard]] ResultTable::Column paths_column() const {
    return {"paths", [this](const PointSummary& point) { return fmt::format("{:.0f}", paths(point)); }};
  }

  [[nodiscard]] std::string cell_of(const PointSummary& point, std::size_t number) const {
    if (std::isnan(of(point, number).mean())) return "-";
    const std::string_view mark = mark_of(point, number);
    return RoundedValue(of(point, number).mean(), standard_error(point, number)).plain() +
           (mark.empty() ? "" : fmt::format(" ({})", mark));
  }

  [[nodiscard]] std::string step_cell_of(const PointSummary& point, std::size_t number,
                                         std::string_view below) const {
    const double value = of(point, number, Part::step_error).mean();
    const double chance = 2 * of(point, number, Part::step_error_se).mean();
    if (std::isnan(value + chance)) return point.paths_done == 0 ? "-" : "?";
    if (std::abs(value) + chance <= 1e-12 * std::abs(of(point, number).mean())) return "0";
    return std::abs(value) > chance ? fmt::format("{:+g}", as_typed(value, 2))
                                    : fmt::format("{}{:g}", below, as_typed(std::abs(value) + chance, 1));
  }

  EnsembleFacts facts_;
  const std::vector<EnsembleFields::Number>& numbers_;
  std::unique_ptr<Summary> of_estimates_;
  std::vector<std::size_t> shown_;  // of the numbers
  std::size_t first_ = 0;
  double ensemble_;
  Affected censored_, lacking_, coarse_;
  double advised_ = 0;
  bool lacks_errors_ = false;
};

}  // namespace

std::unique_ptr<Summary> make_ensemble_summary(const Schema& schema, const EnsembleFacts& facts,
                                               std::unique_ptr<Summary> of_estimates) {
  return std::make_unique<EnsembleSummary>(schema, facts, std::move(of_estimates));
}

}  // namespace monorun
