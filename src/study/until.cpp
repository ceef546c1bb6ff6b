#include "study/until.hpp"

#include <algorithm>
#include <map>

#include "store/layout.hpp"

namespace monorun {
namespace {

// Fewer tell nothing of a spread.
constexpr std::size_t fewest_replicates = 4;

// Counts and flags tie, and are often skewed, so a few of them understate their spread far more often.
constexpr double fewest_whole_numbers = 32;

double fewest_values(const Moments& values) {
  const double sum = std::abs(values.mean() * values.count());
  const bool may_be_whole =
      values.sd() == 0 ||
      (sum > 0.5 && sum < 1e6 && std::abs(sum - std::round(sum)) < 1e-13 * sum * values.count());
  return may_be_whole ? fewest_whole_numbers : fewest_replicates;
}

// A point that stopped as soon as its own variance allowed would stop where that happens to be low. A fixed
// number of further values mends that, however many are needed (Chow and Robbins, 1965).
constexpr double spare_values = 8;

// How many of so many values count towards those needed. A few suffice only where they are far better than
// asked.
double without_spare(double values) { return std::max(values - spare_values, values / 50); }

// If their spread were known. NaN without two values.
double values_needed(const Target& target, const Moments& values) {
  return values.sd() == 0 ? 0 : square(values.sd() / target.allowed_error(values.mean()));
}

std::size_t field_for(std::string_view name, const Schema& schema) {
  std::vector<std::string> names;
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < schema.fields.size(); ++i) {
    const Field& field = schema.fields[i];
    if (lower_case(field.name) == lower_case(name) && (!found || field.name == name)) found = i;
    if (!field.is_array() && field.words.empty()) names.push_back(field.name);
  }
  if (found && std::ranges::count(names, schema.fields[*found].name) > 0) return *found;
  const std::string choices = fmt::format("Use one of: {}.", fmt::join(names, ", "));
  if (found) throw InputError("that result is no single number. " + choices);
  names.emplace_back("max_replicates");
  throw InputError("there is no such result. " + did_you_mean(name, names, choices));
}

Target read_target(std::string_view name, std::string_view text, const Schema& schema) {
  const std::size_t field = field_for(name, schema);
  const bool is_percent = text.ends_with('%');
  const double error = parse_real(trim(text.substr(0, text.size() - (is_percent ? 1 : 0))), {1e-300, 1e300});
  return {schema.fields[field].name, field, error, is_percent};
}

// By their fields, with those of the command line in place of the file's.
std::vector<Target> read_targets(const StudyText& text, const Schema& schema) {
  std::map<std::size_t, Target> all;
  for (const Settings* settings : {&text.overrides, &text.file}) {
    std::map<std::size_t, Target> own;
    for (const Setting& setting : *settings) {
      const std::string key = lower_case(setting.key);
      if (!key.starts_with("until.") || key == limit_key.name) continue;
      naming(setting.place + ": " + setting.key, [&] {
        const Target target = read_target(setting.key.substr(key.find('.') + 1), trim(setting.value), schema);
        if (!own.emplace(target.field, target).second) throw InputError("it is set twice. Keep one.");
      });
    }
    all.merge(own);
  }
  std::vector<Target> targets;
  targets.reserve(all.size());
  for (const auto& [field, target] : all) targets.push_back(target);
  return targets;
}

}  // namespace

bool Target::is_met(const Moments& values) const {
  return values.standard_error() <= allowed_error(values.mean()) &&
         (values.sd() > 0 || values.count() >= fewest_whole_numbers);
}

std::string Until::section() const {
  std::string text = "[until]\n";
  for (const Target& target : targets)
    text += fmt::format("{} = {}{}\n", target.name, target.error, target.is_percent ? "%" : "");
  return text + fmt::format("max_replicates = {}\n", most);
}

std::optional<Until> read_until(const StudyText& text, const Schema& schema, std::size_t replicates) {
  Until until{read_targets(text, schema)};
  until.most = std::max(until.most, replicates);
  if (const Setting* limit = text.find(limit_key.name)) {
    naming(fmt::format("{}: {}", limit->place, limit_key.name), [&] {
      until.most = parse_whole(trim(limit->value), 2, static_cast<std::uint64_t>(most_paths));
      if (until.targets.empty())
        throw InputError("there is no target. Add a line `RESULT = 0.1%` under [until], or remove this one.");
      if (until.most < replicates)
        throw InputError(
            fmt::format("it is below study.replicates = {}, which is the minimum. Raise it.", replicates));
    });
  }
  until.least = std::min(std::max(replicates, fewest_replicates), until.most);
  return until.targets.empty() ? std::nullopt : std::optional(until);
}

Need Need::of(const Target& target, const Moments& values, std::size_t count, std::size_t most) {
  const bool suffices = values.count() >= fewest_values(values) &&
                        without_spare(values.count()) >= values_needed(target, values);
  if (suffices || count >= most) return {count, static_cast<double>(count)};
  // A round at most doubles them, and adds a sixteenth at least, or the last rounds would be many and small.
  const double likely = in_the_end(target, values, count, most);
  const std::size_t next = std::min(
      {std::max(static_cast<std::size_t>(std::ceil(likely)), count + 1 + count / 16), 2 * count, most});
  return {next, std::max(static_cast<double>(next), likely)};
}

double Need::in_the_end(const Target& target, const Moments& values, std::size_t count, std::size_t most) {
  const double needed = values_needed(target, values);
  // The root is a third of the estimate's own error, and saves about one round.
  const double wanted = std::max(needed + spare_values + std::sqrt(needed) / 2, fewest_values(values));
  // Replicates without a value count as work, and not as evidence.
  return std::fmin(wanted * static_cast<double>(count) / values.count(), static_cast<double>(most));
}

Need& Need::operator|=(const Need& other) {
  return *this = {std::max(next, other.next), std::max(likely, other.likely)};
}

}  // namespace monorun
