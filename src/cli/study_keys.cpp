#include "cli/study_keys.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <map>

#include "cli/custom_keys.hpp"
#include "cli/values.hpp"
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
  void (*set)(Draft& draft, Text text);
};

// Applied in this order, so that sigma1 and sigma2 refine sigma.
constexpr std::array keys{
    Key{"study.model", set_model},
    Key{"study.seed",
        [](Draft& s, Text t) {
          s.study.recipe.seed = parse_whole(t, 0, std::numeric_limits<std::int64_t>::max());
        }},
    Key{"study.replicates", [](Draft& s, Text t) { s.study.replicates = count_up_to(t, most_paths); }},
    Key{"grid.A", [](Draft& s, Text t) { s.fiber.grid.A = parse_list(t, positive); }},
    Key{"grid.v",
        [](Draft& s, Text t) {
          s.fiber.grid.v = parse_list(t, {0, 1});
        }},
    Key{"grid.epsilon", [](Draft& s, Text t) { s.fiber.grid.epsilon = parse_list(t, positive); }},
    Key{"grid.sigma", [](Draft& s, Text t) { s.fiber.grid.sigma1 = parse_list(t, positive); }},
    Key{"grid.sigma1",
        [](Draft& s, Text t) {
          s.fiber.grid.sigma2 = std::exchange(s.fiber.grid.sigma1, parse_list(t, positive));
        }},
    Key{"grid.sigma2", [](Draft& s, Text t) { s.fiber.grid.sigma2 = parse_list(t, positive); }},
    Key{"grid.R", [](Draft& s, Text t) { s.fiber.grid.R = parse_list(t, positive); }},
    Key{"path.dt", [](Draft& s, Text t) { s.study.recipe.dt = parse_real(t, positive); }},
    Key{"path.samples",
        [](Draft& s, Text t) {
          s.study.recipe.samples = parse_whole(t, 3, static_cast<std::uint64_t>(most_samples));
        }},
    Key{"path.scheme", set_scheme},
    Key{"path.substeps",
        [](Draft& s, Text t) {
          s.study.recipe.substeps = is_auto(t) ? std::nullopt : std::optional(count_up_to(t, most_substeps));
        }},
    Key{"path.burn_in",
        [](Draft& s, Text t) {
          s.study.recipe.burn_in =
              is_auto(t) ? std::nullopt : std::optional(parse_real(t, {0, positive.high}));
        }},
    Key{"analysis.k_max",
        [](Draft& s, Text t) { s.study.recipe.analysis.k_max = count_up_to(t, largest_k_max); }},
    Key{"analysis.angles", set_angles},
    Key{"analysis.indicator",
        [](Draft& s, Text t) { s.study.recipe.analysis.indicator = parse_choice<Indicator>(t); }},
    Key{"analysis.ties", [](Draft& s, Text t) { s.study.recipe.analysis.ties = parse_choice<Ties>(t); }},
    Key{"analysis.scale",
        [](Draft& s, Text t) { s.study.recipe.analysis.scale = parse_choice<ScaleChoice>(t); }},
    Key{"web.nozzles", [](Draft& s, Text t) { s.web.nozzles = count_up_to(t, most_nozzles); }},
    Key{"web.spacing", [](Draft& s, Text t) { s.web.spacing = parse_list(t, positive); }},
    Key{"web.length", [](Draft& s, Text t) { s.web.length = parse_real(t, positive); }},
    Key{"web.cell", [](Draft& s, Text t) { s.web.cell = parse_real(t, positive); }},
    Key{"web.titer", [](Draft& s, Text t) { s.web.titer = parse_real(t, positive); }},
    Key{"web.refine", [](Draft& s, Text t) { s.web.refine = count_up_to(t, 1000); }},
    Key{"web.patch_points",
        [](Draft& s, Text t) {
          s.web.patch_points = parse_whole(t, 100, static_cast<std::uint64_t>(most_patch_points));
        }},
    Key{"output.paths", [](Draft& s, Text t) { s.study.stored_paths = parse_stored_paths(t); }},
    Key{"run.memory", [](Draft& s, Text t) { s.study.memory = parse_bytes(t); }},
    Key{"run.batch", [](Draft& s, Text t) { s.study.batch = count_up_to(t, most_in_a_batch); }},
    Key{"run.hints", [](Draft& s, Text t) { s.study.hints = parse_hints(t); }},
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
  const bool is_web = kind == Kind::web || (has_web && first_in(file, "path.") == nullptr);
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
