#include "study/summary.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace monorun {
namespace {

template <class T>
void append_bytes(const T& value, std::string& bytes) {
  bytes.append(std::bit_cast<std::array<char, sizeof(T)>>(value).data(), sizeof(T));
}

template <class T>
void add_from_bytes(std::string_view& bytes, T& sum) {
  std::array<char, sizeof(T)> own{};
  bytes.remove_prefix(bytes.copy(own.data(), own.size()));
  sum += std::bit_cast<T>(own);
}

}  // namespace

SummaryKeys::SummaryKeys(const Schema& schema) : columns(schema.columns()), summarised(schema.summarised()) {
  const auto field = [&](std::string_view name) { return field_index(schema.fields, name); };
  for (const Summarised& one : summarised) fields.push_back(field(one.name));
  if (!schema.estimates_A()) return;
  estimate = {column(schema.true_A),      field("A_low"), field("A_high"),
              field("verdict"),           field("cause"), field("tube_at_k_max"),
              field("estimates_disagree")};
}

std::size_t SummaryKeys::column(std::string_view name) const {
  return static_cast<std::size_t>(std::ranges::find(columns, name) - columns.begin());
}

PathCounts& PathCounts::operator+=(const PathCounts& other) {
  paths_done += other.paths_done;
  coverage += other.coverage;
  std::ranges::transform(verdicts, other.verdicts, verdicts.begin(), std::plus{});
  std::ranges::transform(causes, other.causes, causes.begin(), std::plus{});
  tubes_at_k_max += other.tubes_at_k_max;
  disagreements += other.disagreements;
  oldest_estimator = std::fmin(oldest_estimator, other.oldest_estimator);
  newest_estimator = std::fmax(newest_estimator, other.newest_estimator);
  return *this;
}

PointSummary::PointSummary(const SummaryKeys& summary_keys, Point parameters, Point derived)
    : keys(&summary_keys),
      columns(parameters.begin(), parameters.end()),
      moments(summary_keys.fields.size()) {
  columns.insert(columns.end(), derived.begin(), derived.end());
}

void PointSummary::add(const Results& results, std::size_t row) {
  const auto value = [&](std::size_t field) { return results.at(field, row)[0]; };
  ++paths_done;
  for (std::size_t i = 0; i < moments.size(); ++i) moments[i].add(value(keys->fields[i]));
  if (!keys->estimate) return;
  const SummaryKeys::OfEstimate& key = *keys->estimate;
  if (!std::isnan(value(key.low) + true_A()))
    coverage.add(value(key.low) <= true_A() && true_A() <= value(key.high) ? 1 : 0);
  ++verdicts.at(static_cast<std::size_t>(value(key.verdict)));
  ++causes.at(static_cast<std::size_t>(value(key.cause)));
  tubes_at_k_max += static_cast<std::size_t>(value(key.at_k_max));
  disagreements += static_cast<std::size_t>(value(key.disagree));
  oldest_estimator = std::fmin(oldest_estimator, results.estimator_version(row));
  newest_estimator = std::fmax(newest_estimator, results.estimator_version(row));
}

void PointSummary::pack(std::string& bytes) const {
  append_bytes<PathCounts>(*this, bytes);
  for (const Moments& one : moments) append_bytes(one, bytes);
}

void PointSummary::add_packed(std::string_view& bytes) {
  add_from_bytes<PathCounts>(bytes, *this);
  for (Moments& one : moments) add_from_bytes(bytes, one);
}

const Moments& PointSummary::of(std::string_view name) const {
  const std::vector<Summarised>& all = keys->summarised;
  return moments.at(static_cast<std::size_t>(std::ranges::find(all, name, &Summarised::name) - all.begin()));
}

}  // namespace monorun
