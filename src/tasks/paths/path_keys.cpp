#include "tasks/paths/path_keys.hpp"

namespace monorun {

std::span<const Key<Recipe>> recipe_keys() {
  using Text = std::string_view;
  static constexpr std::array<Key<Recipe>, 8> keys{{
      {{"path.dt", "5e-4", "time between samples"},
       [](Recipe& r, Text t) { r.dt = parse_real(t, positive_range); }},
      {{"path.samples", "800000", "length of a path, in samples"},
       [](Recipe& r, Text t) { r.samples = parse_whole(t, 3, static_cast<std::uint64_t>(most_samples)); }},
      {{"path.substeps", "auto", "steps of the integrator for each sample"},
       [](Recipe& r, Text t) {
         r.substeps = is_auto(t) ? std::nullopt : std::optional(parse_count(t, most_substeps));
       }},
      {{"path.burn_in", "0", "time dropped before the first sample, or auto"},
       [](Recipe& r, Text t) {
         r.burn_in = is_auto(t) ? std::nullopt : std::optional(parse_real(t, {0, positive_range.high}));
       }},
      {{"analysis.k_max", "400", "largest lag of the paper's curves, in samples"},
       [](Recipe& r, Text t) { r.analysis.k_max = parse_count(t, largest_k_max); }},
      {{"analysis.indicator", "mean", "the paper's measure of runs: mean, remaining, variance, frequency"},
       [](Recipe& r, Text t) { r.analysis.indicator = parse_choice<Indicator>(t); }},
      {{"analysis.ties", "skip", "leaves zero increments out; strict is the paper's rule"},
       [](Recipe& r, Text t) { r.analysis.ties = parse_choice<Ties>(t); }},
      {{"analysis.scale", "finest", "the scale to quote: finest, coarsest, or auto (for custom models)"},
       [](Recipe& r, Text t) { r.analysis.scale = parse_choice<ScaleChoice>(t); }},
  }};
  return keys;
}

Recipe read_recipe(const StudyText& text, std::uint64_t seed, ScaleChoice scale) {
  Recipe recipe;
  recipe.seed = seed;
  recipe.analysis.scale = scale;
  read_keys(text, recipe_keys(), recipe);
  return recipe;
}

}  // namespace monorun
