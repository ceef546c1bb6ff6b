#include <algorithm>
#include <cmath>

#include "tasks/kinds.hpp"
#include "tasks/webs/web_task.hpp"
#include "web/default_sizes.hpp"
#include "web/web_checks.hpp"

namespace monorun {

enum class KeepMap { yes, no };
template <>
inline constexpr auto names_of<KeepMap> = std::array<std::string_view, 2>{"yes", "no"};

namespace {

using Text = std::string_view;

constexpr double most_nozzles = 1e6;
constexpr double most_rows = 1000;
constexpr double most_patch_points = 1e7;
constexpr std::size_t most_cv_sizes = 16;
constexpr Range amplitudes{0, positive_range.high};

template <OptionalAxis ProductionLine::*setting, const Range& range = positive_range>
void set_values(ProductionLine& line, Text text) {
  (line.*setting).axis.values = parse_list(text, range);
}

void set_rows(ProductionLine& line, Text text) {
  // No decimal comma can stand between whole numbers.
  line.rows.axis.values = parse_list(replace_all(text, ",", ", "), {1, most_rows});
  for (const double rows : line.rows.axis.values) parse_count(fmt::format("{}", rows), most_rows);
}

void set_cloud_sizes(ProductionLine& line, Text text) {
  line.sizes.of_clouds = parse_list(text, positive_range);
  std::ranges::sort(line.sizes.of_clouds);
  if (line.sizes.of_clouds.size() != 2)
    throw InputError("give two wavelengths: the shortest and the longest.");
}

void set_cv_sizes(ProductionLine& line, Text text) {
  line.sizes.of_cv = parse_list(text, positive_range);
  std::ranges::sort(line.sizes.of_cv);
  if (line.sizes.of_cv.size() > most_cv_sizes)
    throw InputError(fmt::format("the limit is {} sizes. Use fewer.", most_cv_sizes));
}

constexpr std::array<Key<ProductionLine>, 20> web_keys{{
    {{"web.nozzles", "100", "number of nozzles in each row across the belt"},
     [](ProductionLine& w, Text t) { w.nozzles = parse_count(t, most_nozzles); }},
    {{"web.width", "(none)", "width to fill with nozzles, instead of web.nozzles"},
     [](ProductionLine& w, Text t) { w.width = parse_real(t, positive_range); }},
    {{"web.spacing", "(sigma2 / 2)", "distance between the nozzles of a row", Takes::list},
     [](ProductionLine& w, Text t) { w.spacing = parse_list(t, positive_range); }},
    {{"web.titer", "1", "fiber mass per unit length (default in a study with units: 1 dtex)", Takes::list},
     set_values<&ProductionLine::titer>},
    {{"web.basis_weight", "(none)", "mass per unit area; sets v, instead of grid.v", Takes::list},
     set_values<&ProductionLine::basis_weight>},
    {{"web.spin_speed", "(none)", "speed of the fibers where they reach the belt", Takes::list},
     set_values<&ProductionLine::spin_speed>},
    {{"web.belt_speed", "(none)", "speed of the belt; with spin_speed it sets v, instead of grid.v",
      Takes::list},
     set_values<&ProductionLine::belt_speed>},
    {{"web.rows", "1", "number of rows of nozzles", Takes::whole_list}, set_rows},
    {{"web.stagger", "(1 / rows)", "shift of each row across the belt, as a fraction of the spacing",
      Takes::list},
     [](ProductionLine& w, Text t) {
       w.stagger.axis.values = parse_list(t, {0, 1});
     }},
    {{"web.swing_across", "0", "amplitude of the nozzle beam's oscillation across the belt", Takes::list},
     set_values<&ProductionLine::swing_across, amplitudes>},
    {{"web.swing_along", "0", "amplitude along the belt; the two together make a circle or an ellipse",
      Takes::list},
     set_values<&ProductionLine::swing_along, amplitudes>},
    {{"web.swing_period", "(none)", "length of fiber that is laid in one oscillation", Takes::list},
     set_values<&ProductionLine::swing_period>},
    {{"web.swing_frequency", "(none)",
      "frequency of the oscillation, instead of swing_period; needs spin_speed", Takes::list},
     set_values<&ProductionLine::swing_frequency>},
    {{"web.length", "(100 cells)", "length of the simulated sample, along the belt"},
     [](ProductionLine& w, Text t) { w.length = parse_real(t, positive_range); }},
    {{"web.cell", "(sigma)", "side of the square cells in which the basis weight is measured"},
     [](ProductionLine& w, Text t) { w.cell = parse_real(t, positive_range); }},
    {{"web.cloud_sizes", "(4, 40 cells)", "shortest and longest wavelength that count as cloudiness"},
     set_cloud_sizes},
    {{"web.cv_sizes", "(none)", "sides of further squares for cv (coefficient of variation), as cv_20mm"},
     set_cv_sizes},
    {{"web.keep_map", "yes", "store the basis-weight map in study.h5: yes, or no to save space"},
     [](ProductionLine& w, Text t) { w.sizes.keeps_map = parse_choice<KeepMap>(t) == KeepMap::yes; }},
    {{"web.refine", "1", "factor by which the integration step is divided"},
     [](ProductionLine& w, Text t) { w.refine = parse_count(t, 1000); }},
    {{"web.patch_points", "50000", "largest number of fiber points stored for the picture of the web"},
     [](ProductionLine& w, Text t) {
       w.patch_points = parse_whole(t, 100, static_cast<std::uint64_t>(most_patch_points));
     }},
}};

UnitKinds unit_kinds_of_keys() {
  UnitKinds unit_kinds{{"web.titer", UnitKind::titer},
                       {"web.basis_weight", UnitKind::areal_weight},
                       {"web.spin_speed", UnitKind::speed},
                       {"web.belt_speed", UnitKind::speed},
                       {"web.swing_frequency", UnitKind::frequency}};
  for (const std::string name : {"spacing", "swing_across", "swing_along", "swing_period", "width", "length",
                                 "cell", "cloud_sizes", "cv_sizes"})
    unit_kinds["web." + name] = UnitKind::length;
  return with_fiber_unit_kinds(unit_kinds, true);
}

void refuse_both(const StudyText& text, Text key, Text other, Text what) {
  if (text.find(key) == nullptr || text.find(other) == nullptr) return;
  throw InputError(fmt::format("{}: {} gives {}, and so does {} ({}). Remove one of them.",
                               text.find(key)->place, key, what, other, text.find(other)->place));
}

void require_with(const StudyText& text, Text key, Text needed, Text example) {
  if (text.find(key) == nullptr || text.find(needed) != nullptr) return;
  throw InputError(fmt::format("{}: {} needs {}. Add a line such as `{} = {}` under [web].",
                               text.find(key)->place, key, needed, needed.substr(4),
                               text.has_units ? example : example.substr(0, example.find(' '))));
}

void check_keys_fit(const StudyText& text, const ProductionLine& line) {
  refuse_both(text, "web.basis_weight", "grid.v", "v");
  refuse_both(text, "web.belt_speed", "grid.v", "v");
  refuse_both(text, "web.belt_speed", "web.basis_weight", "v");
  refuse_both(text, "web.width", "web.nozzles", "the number of nozzles");
  refuse_both(text, "web.swing_frequency", "web.swing_period", "the period");
  require_with(text, "web.belt_speed", "web.spin_speed", "3000 m/min");
  require_with(text, "web.swing_frequency", "web.spin_speed", "3000 m/min");
  if (text.has_units) require_with(text, "web.basis_weight", "web.titer", "2 dtex");
  for (const OptionalAxis* swing : {&line.swing_across, &line.swing_along}) {
    if (std::ranges::max(swing->values()) > 0 && !line.swing_frequency.is_set())
      require_with(text, swing->axis.key, "web.swing_period", "20 m");
  }
  for (const char* key : {"grid.sigma", "grid.sigma1", "grid.sigma2"}) {
    const Setting* sigma = text.find(key);
    if (sigma == nullptr || !sigma->varies || (!std::isnan(line.cell) && !line.spacing.empty())) continue;
    throw InputError(
        fmt::format("{}: {} varies, so web.cell and web.spacing can't take their defaults from it. Give both "
                    "under [web].",
                    sigma->place, key));
  }
}

void fill_in_defaults(ProductionLine& line) {
  FiberGrid& fibers = line.fibers;
  const DefaultSizes usual(fibers.sigma1[0], (fibers.sigma2.empty() ? fibers.sigma1 : fibers.sigma2)[0]);
  if (line.nozzles == 0 && std::isnan(line.width)) line.nozzles = DefaultSizes::nozzles;
  if (line.spacing.empty()) line.spacing = {usual.spacing};
  if (line.width > most_nozzles * std::ranges::min(line.spacing))
    throw InputError(fmt::format(
        "web.width takes over {:.0f} nozzles, the limit. Lower it, or raise web.spacing.", most_nozzles));
  if (std::isnan(line.cell)) line.cell = usual.cell;
  if (std::isnan(line.length)) line.length = DefaultSizes::times(100, line.cell);
  if (!line.titer.is_set()) line.titer.axis.values = {fibers.has_units ? line_unit(UnitKind::titer).size : 1};
  if (line.sizes.of_clouds.empty())
    line.sizes.of_clouds = {DefaultSizes::times(4, line.cell), DefaultSizes::times(40, line.cell)};
  line.sizes.have_units = fibers.has_units;
  if (line.v_follows()) fibers.v.clear();
}

// The stored file names the default too, which a small sample may not show.
void check_cloud_sizes(const StudyText& text, const ProductionLine& line) {
  const std::vector<double>& sizes = line.sizes.of_clouds;
  const double longest = std::max(line.length, line.narrowest().width());
  if (sizes[0] == DefaultSizes::times(4, line.cell) || (sizes[1] >= 2 * line.cell && sizes[0] <= longest))
    return;
  throw InputError(
      fmt::format("{}: web.cloud_sizes lies outside the wavelengths of the map, from {} to {}. Change it, or "
                  "web.cell or web.length.",
                  text.find("web.cloud_sizes")->place, spell_length(2 * line.cell, text.has_units),
                  spell_length(longest, text.has_units)));
}

bool names_fibers(const StudyText& text) {
  const Setting* model = text.find("study.model");
  return model == nullptr || std::ranges::count(names_of<LayDown>, lower_case(trim(model->value))) > 0;
}

// A file with both [path] and [web] serves both commands.
bool means_webs(const StudyText& text) {
  return text.has_section("web.") && (!text.has_section("path.") || !names_fibers(text));
}

// The names of these two keys suggest another kind of value.
void refuse_mistaken_units(const StudyText& text) {
  if (const Setting* stagger = text.find("web.stagger");
      stagger != nullptr && trim(stagger->value).ends_with('m')) {
    throw InputError(fmt::format(
        "{}: web.stagger is a fraction of web.spacing, not a length. Write 0.5 for half the spacing.",
        stagger->place));
  }
  if (const Setting* period = text.find("web.swing_period");
      period != nullptr && trim(period->value).ends_with('s')) {
    throw InputError(
        fmt::format("{}: web.swing_period is the length of fiber laid in one oscillation, not a time. Give "
                    "web.swing_frequency instead, as 2 Hz for a period of 0.5 s, and web.spin_speed.",
                    period->place));
  }
}

void check_web_sections(const StudyText& text) {
  if (!names_fibers(text)) {
    throw InputError(
        "A web is laid by the fiber models. Set study.model to smooth or basic, or remove [web] and use "
        "`monorun run`.");
  }
  refuse_equations(text);
  refuse_mistaken_units(text);
  for (const char* section : {"path.", "analysis."}) {
    if (const Setting* unused = first_with(text.overrides, section)) {
      throw InputError(fmt::format(
          "--{} is not for webs, whose step and burn-in are chosen for you. --web.refine=2 halves the step.",
          unused->key));
    }
  }
}

std::shared_ptr<const Task> read_web_task(const StudyText& text, std::uint64_t seed) {
  ProductionLine line;
  read_keys(text, web_keys, line);
  check_keys_fit(text, line);
  line.fibers = read_fiber_grid(text);
  fill_in_defaults(line);
  check_cloud_sizes(text, line);
  return make_web_task(std::move(line), seed);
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
          .unit_kinds = unit_kinds_of_keys(),
          .rival_keys = {{"grid.v", "web.basis_weight", "web.belt_speed"},
                         {"web.swing_period", "web.swing_frequency"},
                         {"web.nozzles", "web.width"}},
          .is_meant = means_webs,
          .check_sections = check_web_sections};
}

}  // namespace monorun
