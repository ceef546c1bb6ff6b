#include "tasks/paths/path_keys.hpp"

#include <algorithm>

#include "base/numbers.hpp"
#include "estimate/estimate.hpp"

namespace monorun {
namespace {

// As in 800,000 and 12 500.
void refuse_groups_of_digits(std::string_view text) {
  const char mark = text.find(',') == std::string_view::npos ? ' ' : ',';
  const auto words = split(text, mark);
  const auto is_group = [](std::string_view word) { return word.size() == 3; };
  if (text.find_first_not_of(std::string("0123456789") + mark) != std::string_view::npos ||
      words[0].size() > 3 || !std::all_of(words.begin() + 1, words.end(), is_group) ||
      (words.size() > 2 && !words.back().starts_with('0')))
    return;
  throw InputError(fmt::format(
      "{} could be one number or several. Write {} for one, without separators, or a list as `{}`.",
      in_quotes(text), fmt::join(words, ""), fmt::join(words, ", ")));
}

// The values as they were typed, but for sequences. One value may have a fault that the key should name.
std::vector<std::string> listed_values(const KeyHelp& key, std::string_view text) {
  const std::string lower = lower_case(text);
  if (lower.find_first_of(", \t(:") == std::string::npos) return {std::string(text)};
  std::vector<std::string> values;
  if (key.takes == Takes::list) {
    const std::string words = replace_all(replace_all(replace_all(lower, ",", " "), "[", " "), "]", " ");
    for (const std::string_view word : split(words, ' ')) values.emplace_back(word);
    std::erase(values, "");
    return values;
  }
  if (key.takes == Takes::whole_formula) refuse_groups_of_digits(lower);
  // No decimal comma can stand between whole numbers.
  const std::string spaced = key.takes == Takes::whole_formula ? replace_all(lower, ",", ", ") : lower;
  const std::string numbers = replace_all(replace_all(spaced, "auto,", ""), "auto", "");
  const bool is_rounded = key.takes == Takes::whole_formula && lower.find("space") != std::string::npos;
  for (const double value : parse_list(numbers, {-infinity, infinity}))
    values.push_back(fmt::format("{}", is_rounded ? std::round(value) : value));
  if (numbers.size() < spaced.size())
    values.insert(lower.starts_with("auto") ? values.begin() : values.end(), "auto");
  return values;
}

}  // namespace

std::span<const Key<Recipe>> recipe_keys() {
  using Text = std::string_view;
  static constexpr std::array<Key<Recipe>, 8> keys{{
      {{"path.dt", "5e-4", "time between samples; each [path] and [analysis] key takes a list",
        Takes::formula},
       [](Recipe& r, Text t) { r.dt = parse_real(t, positive_range); }},
      {{"path.samples", "800000", "length of a path, in samples", Takes::whole_formula},
       [](Recipe& r, Text t) { r.samples = parse_count(t, most_samples); }},
      {{"path.substeps", "auto", "integrator steps per sample", Takes::whole_formula},
       [](Recipe& r, Text t) {
         r.substeps = is_auto(t) ? std::nullopt : std::optional(parse_count(t, most_substeps));
       }},
      {{"path.burn_in", "0", "burn-in time before the first sample, or auto", Takes::formula},
       [](Recipe& r, Text t) {
         r.burn_in = is_auto(t) ? std::nullopt : std::optional(parse_real(t, {0, positive_range.high}));
       }},
      {{"analysis.k_max", "400", "largest lag for the paper's estimate A_star, in samples",
        Takes::whole_formula},
       [](Recipe& r, Text t) { r.analysis.k_max = parse_count(t, largest_k_max); }},
      {{"analysis.indicator", "mean",
        "run-length statistic for A_star: mean, remaining, variance or frequency", Takes::list},
       [](Recipe& r, Text t) { r.analysis.indicator = parse_choice<Indicator>(t); }},
      {{"analysis.ties", "skip", "zero increments: skip them, or strict, as in the paper", Takes::list},
       [](Recipe& r, Text t) { r.analysis.ties = parse_choice<Ties>(t); }},
      {{"analysis.scale", "(by model)",
        "scale to quote: short-time (fibers' default), long-time, or auto (custom models')", Takes::list},
       [](Recipe& r, Text t) { r.analysis.scale = parse_scale(t); }},
  }};
  return keys;
}

Recipes::Recipes(const StudyText& text, const Recipe& usual, std::span<const Key<Recipe>> own_keys)
    : largest_(usual) {
  // Points that share a path are then neighbours.
  for (const std::string_view section : {"path.", "analysis."}) {
    for (const std::span<const Key<Recipe>> keys : {recipe_keys(), own_keys}) {
      for (const Key<Recipe>& key : keys) {
        const Setting* setting = key.help.name.starts_with(section) ? text.find(key.help.name) : nullptr;
        if (setting != nullptr)
          naming(setting->place + ": " + std::string(key.help.name), [&] { read(key, *setting); });
      }
    }
  }
  if (text.find("analysis.k_max") == nullptr) fit_usual_k_max();
}

// A path that is too short for it gets what a measured series of its length would.
void Recipes::fit_usual_k_max() {
  std::size_t values = largest_.samples;
  for (const Axis& axis : axes_) {
    if (axis.key == "path.samples") values = static_cast<std::size_t>(std::ranges::min(axis.values));
  }
  // Angles between a fiber's points are one fewer than the points.
  if (std::ranges::count(choices(), Angles::reconstructed, &Recipe::angles) == 0) ++values;
  if (largest_.analysis.k_max > k_max_allowed(values))
    largest_.analysis.k_max = std::max<std::size_t>(1, default_k_max(values));
}

void Recipes::read(const Key<Recipe>& key, const Setting& setting) {
  const std::vector<std::string> values = listed_values(key.help, trim(setting.value));
  for (const std::string& value : values) key.set(largest_, value);
  if (values.empty()) key.set(largest_, "");
  if (values.size() == 1 && !setting.varies) return;
  const std::string name(key.help.name);
  const std::string list = lower_case(fmt::format("{}", fmt::join(values, ",")));
  // This also refuses a repeated value.
  Axis axis = text_axis(name.substr(name.find('.') + 1), "The setting " + name, name, list);
  if (std::ranges::all_of(values, [](const std::string& value) { return to_number(value).has_value(); })) {
    axis.texts.clear();
    std::ranges::transform(values, axis.values.begin(),
                           [](const std::string& value) { return to_number(value).value_or(0); });
    key.set(largest_, axis.spell(std::ranges::max(axis.values)));
  }
  axis.shares_work = name.starts_with("analysis.");
  axes_.push_back(std::move(axis));
  keys_.push_back(&key);
}

Recipe Recipes::at(Point point) const {
  Recipe recipe = largest_;
  for (std::size_t i = 0; i < axes_.size(); ++i)
    keys_[i]->set(recipe, axes_[i].spell(point.last(axes_.size())[i]));
  return recipe;
}

std::vector<Recipe> Recipes::choices() const {
  std::vector recipes{largest_};
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    for (const auto& [code, text] : axes_[i].texts) keys_[i]->set(recipes.emplace_back(largest_), text);
  }
  return recipes;
}

}  // namespace monorun
