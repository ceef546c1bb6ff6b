#include "cli/study_keys.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <map>

#include "base/values.hpp"
#include "cli/custom_keys.hpp"
#include "web/web_model.hpp"

namespace monorun {
namespace {

using Text = std::string_view;

constexpr Range positive{1e-12, 1e12};

std::uint64_t count_up_to(Text text, double most) {
  return parse_whole(text, 1, static_cast<std::uint64_t>(most));
}

bool is_auto(Text text) { return lower_case(text) == "auto"; }

std::optional<std::size_t> parse_stored_paths(Text text) {
  if (lower_case(text) == "all") return std::nullopt;
  if (lower_case(text) == "none") return 0;
  if (!to_number(text))
    throw InputError(
        fmt::format("{} is not a choice. Use all, none, or a number of replicates.", in_quotes(text)));
  return parse_whole(text, 0, static_cast<std::uint64_t>(most_paths));
}

hdf5::Hints parse_hints(Text text) {
  hdf5::Hints hints;
  const std::string words = replace_all(replace_all(replace_all(text, " =", "="), "= ", "="), ",", " ");
  for (const Text word : split(words, ' ')) {
    if (word.empty()) continue;
    const auto parts = split(word, '=');
    // The least that MPI libraries take, past which they abort.
    if (parts.size() != 2 || parts[0].empty() || parts[1].empty() || parts[0].size() > 32 ||
        parts[1].size() > 255) {
      throw InputError(
          fmt::format("{} is no hint. Write key=value for each, with at most 32 and 255 characters: "
                      "romio_ds_write=disable.",
                      in_quotes(word)));
    }
    hints[std::string(parts[0])] = parts[1];
  }
  return hints;
}

struct Draft {
  Study study;
  FiberChoices fiber;
  WebChoices web;
  std::optional<CustomChoices> custom;
};

void set_model(Draft& draft, Text text) try {
  if (!draft.custom) draft.fiber.model = parse_choice<LayDown>(text);
} catch (const InputError&) {
  throw InputError(fmt::format("{} is not a choice. Use one of: {}, custom.", in_quotes(text),
                               fmt::join(names_of<LayDown>, ", ")));
}

void set_scheme(Draft& draft, Text text) {
  if (is_auto(text)) return;
  if (draft.custom) {
    draft.custom->scheme = parse_choice<equations::Scheme>(text);
  } else {
    draft.fiber.scheme = parse_choice<Scheme>(text);
  }
}

void set_angles(Draft& draft, Text text) {
  if (draft.custom)
    throw InputError(
        "only the fiber models have angles. Remove the key, and name the series with model.observe.");
  draft.fiber.angles = parse_choice<Angles>(text);
}

struct Key {
  std::string_view name;
  std::string_view usual;  // in brackets where it is no value to type
  std::string_view meaning;
  void (*set)(Draft& draft, Text text);
};

// Applied in this order, so that sigma1 and sigma2 refine sigma.
constexpr std::array keys{
    Key{"study.model", "smooth", "smooth or basic, the fiber models; or custom, for equations under [model]",
        set_model},
    Key{"study.seed", "1", "picks the random numbers",
        [](Draft& s, Text t) {
          s.study.recipe.seed = parse_whole(t, 0, std::numeric_limits<std::int64_t>::max());
        }},
    Key{"study.replicates", "1", "independent paths, or webs, at each point",
        [](Draft& s, Text t) { s.study.replicates = count_up_to(t, most_paths); }},
    Key{"grid.A", "(required)", "diffusion constant of the angle; each [grid] key takes a list",
        [](Draft& s, Text t) { s.fiber.grid.A = parse_list(t, positive); }},
    Key{"grid.v", "0.1", "belt speed over production speed, from 0 to 1",
        [](Draft& s, Text t) {
          s.fiber.grid.v = parse_list(t, {0, 1});
        }},
    Key{"grid.epsilon", "0.02", "scale separation of the smooth model",
        [](Draft& s, Text t) { s.fiber.grid.epsilon = parse_list(t, positive); }},
    Key{"grid.sigma", "1", "both throwing ranges",
        [](Draft& s, Text t) { s.fiber.grid.sigma1 = parse_list(t, positive); }},
    Key{"grid.sigma1", "1", "throwing range along the belt, instead of sigma",
        [](Draft& s, Text t) {
          s.fiber.grid.sigma2 = std::exchange(s.fiber.grid.sigma1, parse_list(t, positive));
        }},
    Key{"grid.sigma2", "1", "throwing range across the belt, instead of sigma",
        [](Draft& s, Text t) { s.fiber.grid.sigma2 = parse_list(t, positive); }},
    Key{"grid.R", "(sqrt A)", "stiffness of the smooth model",
        [](Draft& s, Text t) { s.fiber.grid.R = parse_list(t, positive); }},
    Key{"path.dt", "5e-4", "time between samples",
        [](Draft& s, Text t) { s.study.recipe.dt = parse_real(t, positive); }},
    Key{"path.samples", "800000", "length of a path, in samples",
        [](Draft& s, Text t) {
          s.study.recipe.samples = parse_whole(t, 3, static_cast<std::uint64_t>(most_samples));
        }},
    Key{"path.scheme", "auto", "euler; or auto, the better one that the model allows", set_scheme},
    Key{"path.substeps", "auto", "steps of the integrator for each sample",
        [](Draft& s, Text t) {
          s.study.recipe.substeps = is_auto(t) ? std::nullopt : std::optional(count_up_to(t, most_substeps));
        }},
    Key{"path.burn_in", "0", "time dropped before the first sample, or auto",
        [](Draft& s, Text t) {
          s.study.recipe.burn_in =
              is_auto(t) ? std::nullopt : std::optional(parse_real(t, {0, positive.high}));
        }},
    Key{"analysis.k_max", "400", "largest lag of the paper's curves, in samples",
        [](Draft& s, Text t) { s.study.recipe.analysis.k_max = count_up_to(t, largest_k_max); }},
    Key{"analysis.angles", "reconstructed", "from the fiber's points, or simulated", set_angles},
    Key{"analysis.indicator", "mean", "the paper's measure of runs: mean, remaining, variance, frequency",
        [](Draft& s, Text t) { s.study.recipe.analysis.indicator = parse_choice<Indicator>(t); }},
    Key{"analysis.ties", "skip", "leaves zero increments out; strict is the paper's rule",
        [](Draft& s, Text t) { s.study.recipe.analysis.ties = parse_choice<Ties>(t); }},
    Key{"analysis.scale", "finest", "the scale to quote: finest, coarsest, or auto (for custom models)",
        [](Draft& s, Text t) { s.study.recipe.analysis.scale = parse_choice<ScaleChoice>(t); }},
    Key{"web.nozzles", "100", "in a row across the belt",
        [](Draft& s, Text t) { s.web.nozzles = count_up_to(t, most_nozzles); }},
    Key{"web.spacing", "(sigma2 / 2)", "between the nozzles; takes a list",
        [](Draft& s, Text t) { s.web.spacing = parse_list(t, positive); }},
    Key{"web.length", "(100 cells)", "of the sample, along the belt",
        [](Draft& s, Text t) { s.web.length = parse_real(t, positive); }},
    Key{"web.cell", "(sigma)", "side of the squares that are weighed",
        [](Draft& s, Text t) { s.web.cell = parse_real(t, positive); }},
    Key{"web.titer", "1", "a fiber's mass for each unit of length",
        [](Draft& s, Text t) { s.web.titer = parse_real(t, positive); }},
    Key{"web.refine", "1", "divides the step", [](Draft& s, Text t) { s.web.refine = count_up_to(t, 1000); }},
    Key{"web.patch_points", "50000", "room for the fibers of the picture",
        [](Draft& s, Text t) {
          s.web.patch_points = parse_whole(t, 100, static_cast<std::uint64_t>(most_patch_points));
        }},
    Key{"output.paths", "all", "replicates that keep their path: all, none or a number (webs: 1)",
        [](Draft& s, Text t) { s.study.stored_paths = parse_stored_paths(t); }},
    Key{"run.memory", "1G", "for each rank", [](Draft& s, Text t) { s.study.memory = parse_bytes(t); }},
    Key{"run.batch", "32", "most paths that a rank simulates at once",
        [](Draft& s, Text t) { s.study.batch = count_up_to(t, most_in_a_batch); }},
    Key{"run.hints", "(none)", "key=value pairs for MPI-IO",
        [](Draft& s, Text t) { s.study.hints = parse_hints(t); }},
};

using Chosen = std::map<std::string_view, const Setting*>;

// A known key under the wrong section is likelier than a misspelling.
std::string suggestion_for(const std::string& key) {
  const std::string last = lower_case(key.substr(key.rfind('.') + 1));
  for (const Key& known : keys) {
    if (lower_case(known.name).ends_with(fmt::format(".{}", last))) return std::string(known.name);
  }
  return nearest(key, study_key_names());
}

bool may_belong_to_model(const std::string& key) {
  const std::string meant = suggestion_for(key);
  return is_own_key(meant) || edit_distance(lower_case(key.substr(key.rfind('.') + 1, 100)),
                                            meant.substr(meant.find('.') + 1)) > 1;
}

bool asks_for_custom(const Settings& file, const Settings& overrides) {
  for (const Settings* settings : {&overrides, &file}) {
    for (const Setting& setting : *settings) {
      if (lower_case(setting.key) == "study.model") return lower_case(trim(setting.value)) == "custom";
    }
  }
  return false;
}

// Before any other key, as the parameters of these equations would all be unknown keys.
void refuse_equations(const Settings& settings) {
  for (const Setting& setting : settings) {
    if (lower_case(setting.key).starts_with("model."))
      throw InputError(fmt::format(
          "{}: [model] is for your own equations. Set `model = custom` under [study].", setting.place));
  }
}

Chosen by_key(const Settings& settings, bool is_custom) {
  if (!is_custom) refuse_equations(settings);
  Chosen chosen;
  for (const Setting& setting : settings) {
    if (is_custom && is_own_key(setting.key)) continue;
    const auto* key = std::ranges::find(keys, lower_case(setting.key),
                                        [](const Key& known) { return lower_case(known.name); });
    if (key == keys.end()) {
      if (is_custom && may_belong_to_model(setting.key)) {
        throw InputError(
            fmt::format("{}: unknown key {}. Give equations, start, let, observe and truth under [model], "
                        "and parameters under [grid].",
                        setting.place, in_quotes(setting.key)));
      }
      const std::string meant = suggestion_for(setting.key);
      const auto parts = split(meant, '.');
      throw InputError(fmt::format("{}: unknown key {}. Did you mean {}{} ({} under [{}])?", setting.place,
                                   in_quotes(setting.key), setting.place == command_line ? "--" : "", meant,
                                   parts[1], parts[0]));
    }
    if (const auto [earlier, is_new] = chosen.emplace(key->name, &setting); !is_new) {
      throw InputError(fmt::format("{}: {} is set twice, first at {}. Keep one.", setting.place, key->name,
                                   earlier->second->place));
    }
  }
  if (chosen.contains("grid.sigma") && (chosen.contains("grid.sigma1") || chosen.contains("grid.sigma2"))) {
    throw InputError(
        fmt::format("{}: grid.sigma sets both throwing ranges. Use it alone, or use sigma1 and sigma2.",
                    chosen["grid.sigma"]->place));
  }
  return chosen;
}

const Setting* first_in(const Chosen& chosen, std::string_view section) {
  const auto found = chosen.lower_bound(section);
  return found != chosen.end() && found->first.starts_with(section) ? found->second : nullptr;
}

// A file's keys for the other kind of study are there for the other command. An override would be lost.
bool lays_webs(const Chosen& file, const Chosen& overrides, Kind kind, bool is_custom) {
  const Setting* of_web = first_in(overrides, "web.");
  const bool has_web = of_web != nullptr || first_in(file, "web.") != nullptr;
  if (is_custom && (has_web || kind == Kind::web))
    throw InputError(
        "A web is laid by the fiber models. Set study.model to smooth or basic, or remove [web] and use "
        "`monorun run`.");
  const bool has_path = first_in(file, "path.") != nullptr || first_in(overrides, "path.") != nullptr;
  const bool is_web = kind == Kind::web || (has_web && !has_path);
  if (!is_web && of_web != nullptr)
    throw InputError(fmt::format("--{} is for webs. Use `monorun web`.", of_web->key));
  for (const std::string_view section : {"path.", "analysis."}) {
    const Setting* unused = first_in(overrides, section);
    if (!is_web || unused == nullptr) continue;
    throw InputError(fmt::format(
        "--{} is not for webs, whose step and run-in are chosen for you. --web.refine=2 halves the step.",
        unused->key));
  }
  return is_web;
}

}  // namespace

std::vector<std::string> study_key_names() {
  std::vector<std::string> names(keys.size());
  std::ranges::transform(keys, names.begin(), &Key::name);
  return names;
}

std::string describe_keys(const std::vector<std::string_view>& sections) {
  std::string text = fmt::format("  {:<22}{:<15}{}", "key", "default", "meaning");
  for (const Key& key : keys) {
    if (std::ranges::count(sections, key.name.substr(0, key.name.find('.'))) > 0)
      text += fmt::format("\n  --{:<20}{:<15}{}", key.name, key.usual, key.meaning);
  }
  return text;
}

Study make_study(const Settings& file, const Settings& overrides, Written written, Kind kind) {
  const bool is_custom = asks_for_custom(file, overrides);
  Chosen from_file = by_key(file, is_custom);
  Chosen chosen = by_key(overrides, is_custom);
  const bool is_web = lays_webs(from_file, chosen, kind, is_custom);
  if (chosen.contains("grid.sigma"))
    std::erase_if(from_file, [](const auto& entry) { return entry.first.starts_with("grid.sigma"); });
  chosen.merge(from_file);
  Draft draft;
  if (is_web) draft.study.stored_paths = 1;
  draft.study.recipe.analysis.scale = is_custom ? ScaleChoice::automatic : ScaleChoice::finest;
  if (is_custom) {
    draft.custom = read_custom_keys(file, overrides);
    draft.custom->may_leave_parameters_unused = written == Written::by_study;
  }
  for (const Key& key : keys) {
    const auto found = chosen.find(key.name);
    if (found == chosen.end()) continue;
    naming(fmt::format("{}: {}", found->second->place, key.name),
           [&] { key.set(draft, trim(found->second->value)); });
  }
  if (draft.custom) {
    draft.study.model = make_custom_model(std::move(*draft.custom));
  } else {
    draft.study.model = is_web ? make_web_model(draft.fiber, std::move(draft.web), draft.study.recipe)
                               : make_fiber_model(std::move(draft.fiber));
  }
  check_study(draft.study);
  return draft.study;
}

}  // namespace monorun
