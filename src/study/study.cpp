#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace monorun {
namespace {

std::string list_line(std::string_view key, const std::vector<double>& values) {
  return values.empty() ? "" : fmt::format("{} = {}\n", key, fmt::join(values, ", "));
}

std::vector<Parameters> points_of(const Grid& grid, Model model) {
  std::vector<Parameters> points(static_cast<std::size_t>(grid.points()));
  std::size_t index = 0;
  for (Parameters& p : points) {
    // The digits of the index pick the values, from the last axis to the first.
    auto next = [rest = index++](const std::vector<double>& axis) mutable {
      return axis.empty() ? missing : axis[std::exchange(rest, rest / axis.size()) % axis.size()];
    };
    p.R = next(grid.R);
    p.sigma2 = next(grid.sigma2);
    p.sigma1 = next(grid.sigma1);
    p.epsilon = next(grid.epsilon);
    p.v = next(grid.v);
    p.A = next(grid.A);
    if (grid.sigma2.empty()) p.sigma2 = p.sigma1;
    if (grid.R.empty()) p.R = std::sqrt(p.A);
    if (model == Model::basic) p.epsilon = p.R = missing;
  }
  return points;
}

}  // namespace

double Grid::points() const {
  double count = 1;
  for (const auto* axis : {&A, &v, &epsilon, &sigma1, &sigma2, &R})
    count *= std::max(1.0, static_cast<double>(axis->size()));
  return count;
}

Layout layout_of(const Study& study) {
  return {points_of(study.grid, study.sampling.model), study.replicates,
          std::min(study.replicates, study.stored_paths.value_or(study.replicates)), study.sampling.samples,
          study.analysis.k_max};
}

std::vector<std::pair<std::string, hdf5::Attribute>> fixed_settings(const Study& study) {
  const auto word = [](auto value) { return hdf5::Attribute(std::string(name_of(value))); };
  const auto whole = [](std::uint64_t value) { return hdf5::Attribute(static_cast<std::int64_t>(value)); };
  const Sampling& sampling = study.sampling;
  return {{"study.model", word(sampling.model)},
          {"study.seed", whole(study.seed)},
          {"path.dt", sampling.dt},
          {"path.samples", whole(sampling.samples)},
          {"path.scheme", word(sampling.scheme)},
          {"path.substeps", sampling.substeps ? whole(*sampling.substeps) : "auto"},
          {"path.burn_in", sampling.burn_in ? hdf5::Attribute(*sampling.burn_in) : "auto"},
          {"analysis.k_max", whole(study.analysis.k_max)},
          {"analysis.angles", word(study.angles)},
          {"analysis.indicator", word(study.analysis.indicator)},
          {"analysis.ties", word(study.analysis.ties)},
          {"analysis.scale", word(study.analysis.scale)}};
}

std::string configuration_of(const Study& study) {
  const auto section = [&](const std::string& name) {
    std::string text = fmt::format("[{}]\n", name);
    for (const auto& [key, value] : fixed_settings(study)) {
      if (key.starts_with(name + "."))
        text += fmt::format("{} = {}\n", key.substr(name.size() + 1), hdf5::to_text(value));
    }
    return text;
  };
  const Grid& grid = study.grid;
  std::string text = section("study") + fmt::format("replicates = {}\n\n[grid]\n", study.replicates) +
                     list_line("A", grid.A) + list_line("v", grid.v);
  text += list_line(grid.sigma2.empty() ? "sigma" : "sigma1", grid.sigma1) + list_line("sigma2", grid.sigma2);
  if (study.sampling.model == Model::smooth)
    text += list_line("epsilon", grid.epsilon) + list_line("R", grid.R);
  text += fmt::format("\n{}\n{}\n[output]\npaths = {}\n", section("path"), section("analysis"),
                      study.stored_paths ? std::to_string(*study.stored_paths) : "all");
  const double needed = memory_needed(study, 1);
  return needed > Study().memory
             ? text + fmt::format("\n[run]\nmemory = {:.0f}G\n", std::ceil(needed / (1U << 30U)))
             : text;
}

double memory_needed(const Study& study, std::size_t width) {
  constexpr double program = 96 << 20;  // libraries, MPI's buffers, a batch's results
  const bool keeps_alpha = study.stored_paths != 0 || study.angles == Angles::simulated;
  const double lists = study.grid.points() * (200 + 10 * static_cast<double>(study.replicates));
  const double results = 8 * static_cast<double>(width * values_per_row(study.analysis.k_max));
  // A path's components, and for the one being analysed its angles. Their coarse copy, a byte a sample, fits
  // into what the program leaves of its share.
  const double per_sample = static_cast<double>(width) * (keeps_alpha ? 24 : 16) + 8;
  const double transforms = 1600 * static_cast<double>(study.analysis.k_max);
  return program + lists + results + transforms +
         per_sample * static_cast<double>(study.sampling.samples + 1);
}

std::size_t batch_width(const Study& study) {
  std::size_t width = study.batch;
  while (width > 1 && memory_needed(study, width) > study.memory) --width;
  return width;
}

}  // namespace monorun
