#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace monorun {

void check_study(const Study& study) {
  const double points = study.model->point_count();
  if (points > most_points) {
    throw InputError(fmt::format(
        "The [grid] has {:.0f} points, and the limit is {:.0f}. Use fewer values, or split the study.",
        points, most_points));
  }
  if (const double paths = points * static_cast<double>(study.replicates); paths > most_paths) {
    throw InputError(
        fmt::format("The [grid] and study.replicates make {:.0f} paths, and the limit is {:.0f}. Lower "
                    "study.replicates, or split the study.",
                    paths, most_paths));
  }
  study.model->check(study.recipe);
  if (const double needed = memory_needed(study, 1); needed > study.memory) {
    const auto [size, mend] = study.model->size_and_mend(study.recipe);
    const bool stores_much =
        study.model->schema().estimates_A() && held_channels(study).size() > 3 && study.stored_paths != 0;
    throw InputError(fmt::format("{} needs {}, and run.memory is {}. Set run.memory = {:.0f}M, or {}{}.",
                                 size, format_bytes(needed), format_bytes(study.memory),
                                 std::ceil(needed / (1 << 20)), mend,
                                 stores_much ? ", or set output.paths = none" : ""));
  }
}

Layout layout_of(const Study& study) {
  return {&study.model->schema(), study.model->points(),
          study.replicates,       std::min(study.replicates, study.stored_paths.value_or(study.replicates)),
          study.recipe.samples,   study.recipe.analysis.k_max};
}

FixedSettings fixed_settings(const Study& study) {
  const auto word = [](auto value) { return hdf5::Attribute(std::string(name_of(value))); };
  const auto whole = [](std::uint64_t value) { return hdf5::Attribute(static_cast<std::int64_t>(value)); };
  const Recipe& recipe = study.recipe;
  FixedSettings settings{{"study.model", std::string(study.model->name())},
                         {"study.seed", whole(recipe.seed)}};
  const FixedSettings own = study.model->own_settings();
  if (!study.model->schema().estimates_A()) {
    settings.insert(settings.end(), own.begin(), own.end());
    return settings;
  }
  settings.insert(settings.end(),
                  {{"path.dt", recipe.dt},
                   {"path.samples", whole(recipe.samples)},
                   {"path.scheme", std::string(study.model->scheme())},
                   {"path.substeps", recipe.substeps ? whole(*recipe.substeps) : "auto"},
                   {"path.burn_in", recipe.burn_in ? hdf5::Attribute(*recipe.burn_in) : "auto"},
                   {"analysis.k_max", whole(recipe.analysis.k_max)}});
  settings.insert(settings.end(), own.begin(), own.end());
  settings.insert(settings.end(), {{"analysis.indicator", word(recipe.analysis.indicator)},
                                   {"analysis.ties", word(recipe.analysis.ties)},
                                   {"analysis.scale", word(recipe.analysis.scale)}});
  return settings;
}

std::string configuration_of(const Study& study) {
  const FixedSettings settings = fixed_settings(study);
  const auto section = [&](const std::string& name) {
    std::string text = fmt::format("[{}]\n", name);
    for (const auto& [key, value] : settings) {
      if (key.starts_with(name + "."))
        text += fmt::format("{} = {}\n", key.substr(name.size() + 1), hdf5::to_text(value));
    }
    return text;
  };
  const std::string of_series = study.model->schema().estimates_A()
                                    ? fmt::format("{}\n{}\n", section("path"), section("analysis"))
                                    : "";
  const std::string text = fmt::format("{}replicates = {}\n\n{}\n{}[output]\npaths = {}\n", section("study"),
                                       study.replicates, study.model->own_sections(), of_series,
                                       study.stored_paths ? std::to_string(*study.stored_paths) : "all");
  const double needed = memory_needed(study, 1);
  return needed > Study().memory
             ? text + fmt::format("\n[run]\nmemory = {:.0f}G\n", std::ceil(needed / (1U << 30U)))
             : text;
}

std::vector<std::size_t> held_channels(const Study& study) {
  std::vector<std::size_t> channels = study.model->analysed_channels();
  std::vector<bool> is_held(study.model->schema().channels.size(), study.stored_paths == 0);
  for (const std::size_t channel : channels) is_held[channel] = true;
  for (std::size_t channel = 0; channel < is_held.size(); ++channel) {
    if (!is_held[channel]) channels.push_back(channel);
  }
  return channels;
}

double memory_needed(const Study& study, std::size_t width) {
  constexpr double program = 96 << 20;  // libraries, MPI's buffers, a batch's results
  const Schema& schema = study.model->schema();
  const std::size_t k_max = study.recipe.analysis.k_max;
  const double lists = study.model->point_count() *
                       static_cast<double>(56 + 24 * schema.parameters.size() + 10 * study.replicates);
  // What a model tallies in its workspace, it copies for its results.
  const double results =
      8 * static_cast<double>(width * (values_per_row(schema.fields, k_max) + 2 * study.model->workspace()));
  // A path's channels, and for the one being analysed its series. Their coarse copy, a byte a sample, fits
  // into what the program leaves of its share.
  const auto per_sample = static_cast<double>(8 * width * held_channels(study).size() + 8);
  const double transforms = 1600 * static_cast<double>(k_max);
  return program + lists + results + transforms + per_sample * static_cast<double>(study.recipe.samples + 1);
}

std::size_t batch_width(const Study& study) {
  std::size_t width = std::min(study.batch, study.model->widest_batch());
  while (width > 1 && memory_needed(study, width) > study.memory) --width;
  return width;
}

}  // namespace monorun
