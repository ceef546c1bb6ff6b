#include "tasks/ensembles/ensemble_fields.hpp"

#include <set>

#include "equations/simulate.hpp"
#include "tasks/paths/path_batch.hpp"

namespace monorun {
namespace {

using equations::Measure;

// The samples' times, where all points share them. Otherwise their numbers.
Dimension time_dimension(const Recipes& recipes, const Schema& schema) {
  const auto varies = [&](std::string_view key) {
    return std::ranges::count(recipes.axes(), key, &Axis::key) > 0;
  };
  const Recipe& recipe = recipes.largest();
  Dimension time{schema.free_name("time_index"), "Number of a sample, from the end of the burn-in",
                 recipe.samples + 1};
  time.is_padded = varies("path.samples");
  if (varies("path.dt") || varies("path.burn_in") || !recipe.burn_in) return time;
  time.name = schema.free_name("time");
  time.description = "Time of a sample, from the start of the burn-in";
  time.coordinate = [first = equations::burn_in_samples(recipe), dt = recipe.dt](std::size_t i) {
    return (first + static_cast<double>(i)) * dt;
  };
  return time;
}

std::vector<Field> array_fields(const Measure& measure, const Dimension& time) {
  const std::string& name = measure.line.key;
  const auto with_kind = [&](const char* kind) {
    return decltype(Field::attributes){{"measure", kind}, {"formula", measure.line.value}};
  };
  if (!measure.is_histogram()) {
    return {{name,
             "The mean over the paths that are still running, at each sample",
             {time},
             {},
             with_kind("over_time")},
            {name + "_se", "Standard error of " + name, {time}},
            {name + "_count", "Paths that have a value of " + name, {time}}};
  }
  const Dimension bin{
      name + "_bin", "Middle of a bin of " + name, measure.bins, 0,
      [low = measure.low, width = (measure.high - measure.low) / static_cast<double>(measure.bins)](
          std::size_t i) { return low + (static_cast<double>(i) + 0.5) * width; }};
  return {{name, "Probability density in each bin, of all values", {bin}, {}, with_kind("histogram")},
          {name + "_se", "Standard error of " + name, {bin}},
          {name + "_count", "Values that " + name + " has counted, within its bins or not"},
          {name + "_outside", "The share of them that lie in no bin"}};
}

std::vector<Field> number_fields(const std::string& name, const std::string& meaning,
                                 std::uint64_t ensemble) {
  std::vector<Field> fields{
      {name, meaning},
      {name + "_se", "Standard error of " + name + ", from the paths of its ensemble"},
      {name + "_step_error", "Time-step bias of " + name + ", from a pilot run"},
      {name + "_step_error_se", "Standard error of " + name + "_step_error"},
      {name + "_lacking", "The share of the paths that have diverged, or give " + name + " no value"}};
  fields[0].has_error = ensemble > 1;
  return fields;
}

std::set<std::string> names_taken(const Schema& schema) {
  std::set<std::string> taken{"point",  "replicate",  "done",        "checksum", "stored_replicate",
                              "sample", "paths_done", "paths_total", "partial",  "precise",
                              "study",  "time",       "time_index"};
  for (const std::string name : {"stopped", "substeps_taken"}) {
    for (const char* suffix : {"", "_mean", "_se", "_step_error", "_step_error_se", "_lacking", "_mark"})
      taken.insert(name + suffix);
  }
  if (!schema.fields.empty()) taken.insert({"ok", "marginal", "no_scale", "coverage", "mixed_scales"});
  for (const Field& field : schema.fields) {
    taken.insert(field.name);
    for (const Dimension& dimension : field.dimensions) taken.insert(dimension.name);
  }
  for (const std::string_view name : schema.columns()) taken.emplace(name);
  for (const auto* list : {&schema.planned, &schema.channels}) {
    for (const Named& named : *list) taken.insert(named.name);
  }
  return taken;
}

void claim(std::set<std::string>& taken, const Measure& measure, std::span<const Field> fields,
           const std::string& number) {
  std::vector<std::string> names{measure.line.key + "_bin", number + "_mean", number + "_sd",
                                 number + "_mark"};
  for (const Field& field : fields) names.push_back(field.name);
  for (const std::string& name : names) {
    if (!taken.insert(name).second)
      refuse_key(measure.line,
                 fmt::format("the results have a {} already. Give this measure another name.", name));
  }
}

}  // namespace

EnsembleFields::EnsembleFields(const equations::System& system, const Recipes& recipes,
                               std::uint64_t ensemble, Schema& schema)
    : system_(system), ensemble_(static_cast<double>(ensemble)) {
  std::set<std::string> taken = names_taken(schema);
  const Dimension time = time_dimension(recipes, schema);
  std::vector<Field> fields;
  const auto append = [&](const std::vector<Field>& more) {
    fields.insert(fields.end(), more.begin(), more.end());
  };
  for (const Measure& measure : system.measures) {
    const std::size_t first = arrays_.emplace_back(fields.size());
    const bool is_single = measure.kind == Measure::Kind::single;
    if (!is_single) append(array_fields(measure, time));
    const Number& number =
        numbers_.emplace_back(Number{measure.line.key + (is_single ? "" : "_average"), fields.size()});
    append(number_fields(
        number.name,
        is_single ? "The mean of " + measure.line.value + " over the ensemble"
                  : "The mean of what " + measure.line.key + " looks at, with each path weighing alike",
        ensemble));
    fields[number.field].attributes = {{"measure", "number"}, {"formula", measure.line.value}};
    claim(taken, measure, std::span(fields).subspan(first), number.name);
  }
  numbers_.push_back({schema.free_name("stopped"), fields.size()});
  append(
      number_fields(numbers_.back().name, "The share of the ensemble's paths that have stopped", ensemble));
  substeps_ = fields.size();
  fields.push_back({schema.free_name("substeps_taken"), "Integrator steps per sample"});
  for (const Number& number : numbers_) {
    schema.planned.insert(schema.planned.end(),
                          {{"pilot." + number.name, "Time-step error of " + number.name},
                           {"pilot." + number.name + "_se", "Its standard error"}});
  }
  // The estimator's D gives way, as it does to a parameter.
  for (ComputedResult& result : schema.computed) {
    result.field += fields.size();
    if (std::ranges::count(fields, result.name, &Field::name) > 0) result.name = "result." + result.name;
  }
  schema.fields.insert(schema.fields.begin(), fields.begin(), fields.end());
  schema.values_a_row = schema.fields.size() == fields.size() ? ensemble : 1;
}

void EnsembleFields::record_array(const ensemble::Tally& tally, std::size_t measure, ResultRow row) const {
  const auto at = [&](std::size_t offset) { return row.at(arrays_[measure] + offset); };
  for (std::size_t i = 0; const Moments& values : tally.curves[measure]) {
    at(0)[i] = values.mean();
    at(1)[i] = values.standard_error();
    at(2)[i++] = values.count();
  }
  const Measure& own = system_.measures[measure];
  if (!own.is_histogram()) return;
  const double width = (own.high - own.low) / static_cast<double>(own.bins);
  for (std::size_t bin = 0; bin < own.bins; ++bin) {
    const ensemble::Share share = tally.share_in(measure, bin);
    at(0)[bin] = share.value / width;
    at(1)[bin] = share.error / width;
  }
  at(2)[0] = static_cast<double>(tally.bins[measure].back().counts);
  at(3)[0] = tally.share_in(measure, own.bins).value;
}

void EnsembleFields::record(const ensemble::Tally& tally, Point planned, ResultRow row) const {
  const Point step_errors = planned.last(2 * numbers_.size());
  for (std::size_t i = 0; i < numbers_.size(); ++i) {
    const std::array values{tally.numbers[i].mean(), tally.numbers[i].standard_error(), step_errors[2 * i],
                            step_errors[2 * i + 1], 1 - tally.numbers[i].count() / ensemble_};
    for (std::size_t part = 0; part < values.size(); ++part)
      row.at(numbers_[i].field + part)[0] = values.at(part);
    if (i < system_.measures.size()) record_array(tally, i, row);
  }
  row.at(substeps())[0] = planned[substeps_used];
}

}  // namespace monorun
