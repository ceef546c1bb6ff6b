#include "study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "study/rounds.hpp"
#include "task/names.hpp"

namespace monorun {
namespace {

std::size_t first_replicates(const Study& study) {
  return study.until ? study.until->least : study.replicates;
}

void check_points(const Task& task, const Design& design) try {
  task.check(design.points);
} catch (const InputError&) {
  // One point at a time, the task says which row of a list is at fault.
  Points one(1, design.points.columns());
  for (std::size_t i = 0; design.place_of_row && i < design.points.size(); ++i) {
    std::ranges::copy(design.points[i], one[0].begin());
    naming(design.place_of_row(i / (design.points.size() / design.scattered)), [&] { task.check(one); });
  }
  throw;
}

// The task knows only a few values of each range, column and formula.
std::string sections_as_written(const Study& study) {
  const std::string sections = study.task->study_file_sections();
  std::string text;
  std::string_view section;
  for (const std::string_view line : split(trim(sections), '\n')) {
    if (line.starts_with('[')) section = line.substr(1, line.size() - 2);
    const std::string_view name = split(line, '=')[0];
    const auto found = study.design->written.find(fmt::format("{}.{}", section, name));
    if (found == study.design->written.end()) {
      (text += line) += '\n';
    } else if (!found->second.empty()) {
      text += fmt::format("{} = {}\n", name, found->second);
    }
  }
  return text;
}

// The lines of [points] have whole keys.
std::string with_units(const std::string& sections, const UnitKinds& unit_kinds) {
  std::string text;
  std::string_view section;
  for (const std::string_view line : split(trim(sections), '\n')) {
    if (line.starts_with('[')) section = line.substr(1, line.size() - 2);
    const auto sides = split(line, '=');
    const auto found = unit_kinds.find(section == "points" ? std::string(sides[0])
                                                           : fmt::format("{}.{}", section, sides[0]));
    text += found == unit_kinds.end()
                ? fmt::format("{}\n", line)
                : fmt::format("{} = {}\n", sides[0], with_kept_units(sides[1], found->second));
  }
  return text;
}

}  // namespace

void check_study(const Study& study) {
  check_names(study.task->schema(), fixed_settings(study));
  const auto points = static_cast<double>(study.design->points.size());
  if (const double paths = points * static_cast<double>(first_replicates(study)); paths > most_paths) {
    throw InputError(
        fmt::format("The [grid] and study.replicates make {:.0f} {}s, and the limit is {:.0f}. Lower "
                    "study.replicates, or split the study.",
                    paths, study.task->schema().row_name, most_paths));
  }
  check_points(*study.task, *study.design);
  if (const double needed = memory_needed(study, 1); needed > study.memory) {
    const Memory memory = study.task->memory({1, study.stored_paths != 0});
    throw InputError(fmt::format("{} needs {}, and run.memory is {}. Set run.memory = {:.0f}M, or {}.",
                                 memory.use, format_bytes(needed), format_bytes(study.memory),
                                 std::ceil(needed / (1 << 20)), memory.remedy));
  }
}

Layout layout_of(const Study& study) {
  const Schema& schema = study.task->schema();
  const std::size_t stored = schema.channels.empty() ? 0 : study.stored_paths.value_or(study.replicates);
  Layout layout{&schema, study.design->points, first_replicates(study), std::min(study.replicates, stored)};
  if (study.until) layout.room = first_round(*study.until, layout.points.size()).room;
  return layout;
}

FixedSettings fixed_settings(const Study& study) {
  FixedSettings settings{{"study.model", study.model}, {"study.seed", static_cast<std::int64_t>(study.seed)}};
  for (const FixedSetting& own : study.task->fixed_settings()) settings.push_back(own);
  return settings;
}

Attributes design_attributes(const Study& study) {
  Attributes attributes;
  // A list's own points would make it long, and their datasets tell when they change.
  std::string design(study.design->sections, 0, study.design->sections.find("\n[points]"));
  for (const auto& [key, written] : study.design->written)
    design += written.empty() ? "" : fmt::format("{} = {}\n", key, written);
  if (!design.empty()) attributes["design"] = design;
  if (!study.task->schema().unit_kinds.empty()) attributes["length_unit"] = kept_unit(UnitKind::length).name;
  if (study.until)
    attributes["until"] = fmt::format("{}study.replicates = {}\n", study.until->section(), study.replicates);
  return attributes;
}

std::string configuration_of(const Study& study) {
  const std::string& design = study.design->sections;
  std::string text =
      fmt::format("{}replicates = {}\n\n{}\n{}{}[output]\npaths = {}\n",
                  section_text(fixed_settings(study), "study"), study.replicates, sections_as_written(study),
                  design.empty() ? "" : design + "\n", study.until ? study.until->section() + "\n" : "",
                  study.stored_paths ? std::to_string(*study.stored_paths) : "all");
  if (!study.task->schema().unit_kinds.empty()) text = with_units(text, study.kind->unit_kinds);
  const double needed = memory_needed(study, 1);
  return needed > Study().memory
             ? text + fmt::format("\n[run]\nmemory = {:.0f}G\n", std::ceil(needed / (1U << 30U)))
             : text;
}

double memory_needed(const Study& study, std::size_t width) {
  constexpr double program = 96 << 20;  // libraries, MPI's buffers, a batch's results
  const Schema& schema = study.task->schema();
  const std::size_t points = study.design->points.size();
  const std::size_t replicates = study.until ? replicate_limit(*study.until, points) : study.replicates;
  const auto lists = static_cast<double>(points * (64 + 32 * schema.axes.size() + 10 * replicates));
  const double results = 8 * static_cast<double>(width * values_per_row(schema.fields));
  return program + lists + results + study.task->memory({width, study.stored_paths != 0}).bytes;
}

std::size_t batch_width(const Study& study) {
  std::size_t width = std::min(study.batch, study.task->widest_batch());
  while (width > 1 && memory_needed(study, width) > study.memory) --width;
  return width;
}

}  // namespace monorun
