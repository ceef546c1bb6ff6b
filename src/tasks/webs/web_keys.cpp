#include <algorithm>

#include "tasks/kinds.hpp"
#include "tasks/webs/web_task.hpp"

namespace monorun {
namespace {

using Text = std::string_view;

constexpr std::array<Key<WebChoices>, 7> web_keys{{
    {{"web.nozzles", "100", "in a row across the belt"},
     [](WebChoices& w, Text t) { w.nozzles = parse_count(t, most_nozzles); }},
    {{"web.spacing", "(sigma2 / 2)", "between the nozzles; takes a list", Takes::list},
     [](WebChoices& w, Text t) { w.spacing = parse_list(t, positive_range); }},
    {{"web.length", "(100 cells)", "of the sample, along the belt"},
     [](WebChoices& w, Text t) { w.length = parse_real(t, positive_range); }},
    {{"web.cell", "(sigma)", "side of the squares that are weighed"},
     [](WebChoices& w, Text t) { w.cell = parse_real(t, positive_range); }},
    {{"web.titer", "1", "a fiber's mass for each unit of length"},
     [](WebChoices& w, Text t) { w.titer = parse_real(t, positive_range); }},
    {{"web.refine", "1", "divides the step"}, [](WebChoices& w, Text t) { w.refine = parse_count(t, 1000); }},
    {{"web.patch_points", "50000", "room for the fibers of the picture"},
     [](WebChoices& w, Text t) {
       w.patch_points = parse_whole(t, 100, static_cast<std::uint64_t>(most_patch_points));
     }},
}};

bool names_fibers(const StudyText& text) {
  const Setting* model = text.find("study.model");
  return model == nullptr || std::ranges::count(names_of<LayDown>, lower_case(trim(model->value))) > 0;
}

// A file with both [path] and [web] serves both commands.
bool means_webs(const StudyText& text) {
  return text.has_section("web.") && (!text.has_section("path.") || !names_fibers(text));
}

void check_web_sections(const StudyText& text) {
  if (!names_fibers(text)) {
    throw InputError(
        "A web is laid by the fiber models. Set study.model to smooth or basic, or remove [web] and use "
        "`monorun run`.");
  }
  refuse_equations(text);
  for (const char* section : {"path.", "analysis."}) {
    if (const Setting* unused = first_with(text.overrides, section)) {
      throw InputError(fmt::format(
          "--{} is not for webs, whose step and run-in are chosen for you. --web.refine=2 halves the step.",
          unused->key));
    }
  }
}

std::shared_ptr<const Task> read_web_task(const StudyText& text, std::uint64_t seed) {
  WebChoices choices;
  read_keys(text, web_keys, choices);
  for (const char* key : {"grid.sigma", "grid.sigma1", "grid.sigma2"}) {
    const Setting* sigma = text.find(key);
    if (sigma == nullptr || !sigma->varies || (choices.cell && !choices.spacing.empty())) continue;
    throw InputError(
        fmt::format("{}: {} varies, so web.cell and web.spacing can't take their defaults from it. Give both "
                    "under [web].",
                    sigma->place, key));
  }
  return make_web_task(read_fiber_grid(text), std::move(choices), seed);
}

}  // namespace

TaskKind web_kind() {
  return {.rows = "webs",
          .models = {names_of<LayDown>.begin(), names_of<LayDown>.end()},
          .keys = help_of(fiber_grid_keys(), web_keys),
          .make = read_web_task,
          .command = "web",
          .job_script = "jobs/web.sbatch",
          .stored_paths = 1,
          .ignored_sections = {"path.", "analysis."},
          .is_meant = means_webs,
          .check_sections = check_web_sections};
}

}  // namespace monorun
