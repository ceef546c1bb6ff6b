#include "cli/study_keys.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <map>

#include "design/design_keys.hpp"
#include "design/designed_task.hpp"
#include "tasks/kinds.hpp"

namespace monorun {
namespace {

using Text = std::string_view;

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

constexpr std::array<Key<Study>, 7> common_keys{{
    {{"study.model", "smooth", "a fiber model (smooth or basic), or custom: your equations under [model]"},
     [](Study& s, Text t) { s.model = lower_case(t); }},
    {{"study.seed", "1", "seed of the random numbers"},
     [](Study& s, Text t) { s.seed = parse_whole(t, 0, std::numeric_limits<std::int64_t>::max()); }},
    {{"study.replicates", "1", "independent paths, or webs, at each parameter point"},
     [](Study& s, Text t) { s.replicates = parse_count(t, most_paths); }},
    {{"output.paths", "all", "paths to store per point: all, none or a number"},
     [](Study& s, Text t) { s.stored_paths = parse_stored_paths(t); }},
    {{"run.memory", "1G", "memory limit for each MPI rank"},
     [](Study& s, Text t) { s.memory = parse_bytes(t); }},
    {{"run.batch", "32", "largest number of paths that an MPI rank simulates at once"},
     [](Study& s, Text t) { s.batch = parse_count(t, most_in_a_batch); }},
    {{"run.hints", "(none)", "MPI-IO hints, as key=value pairs"},
     [](Study& s, Text t) { s.hints = parse_hints(t); }},
}};

const KeyHelp* find_key(const std::vector<KeyHelp>& keys, Text name) {
  const auto found =
      std::ranges::find(keys, lower_case(name), [](const KeyHelp& key) { return lower_case(key.name); });
  return found == keys.end() ? nullptr : &*found;
}

std::vector<KeyHelp> keys_of_every_task() {
  std::vector<KeyHelp> keys = help_of(common_keys, design_keys());
  keys.push_back(limit_key);
  return keys;
}

// Their keys are named after a task's results or parameters.
bool lies_in_section_of_study(Text key) {
  const std::string lower = lower_case(key);
  return (lower.starts_with("until.") && lower != limit_key.name) || lower.starts_with("points.");
}

// Each once, as the first task describes it.
std::vector<KeyHelp> all_keys() {
  std::vector<KeyHelp> keys = keys_of_every_task();
  for (const TaskKind& kind : task_kinds()) {
    for (const KeyHelp& key : kind.keys) {
      if (std::ranges::count(keys, key.name, &KeyHelp::name) == 0) keys.push_back(key);
    }
  }
  return keys;
}

bool lies_in(const std::vector<Text>& sections, Text key) {
  return std::ranges::any_of(sections,
                             [lower = lower_case(key)](Text section) { return lower.starts_with(section); });
}

[[noreturn]] void refuse_unknown_key(const Setting& setting, const TaskKind& kind) {
  std::vector<std::string> names = study_key_names();
  const std::vector<KeyHelp> common = keys_of_every_task();
  // A user's own name may be like a key of any other task.
  const bool has_own_names = !kind.open_sections.empty();
  std::erase_if(names, [&](const std::string& name) {
    return has_own_names && find_key(common, name) == nullptr && find_key(kind.keys, name) == nullptr;
  });
  std::string advice = has_own_names ? std::string(kind.advice_on_unknown_keys)
                                     : fmt::format("`monorun {} --help` lists the keys.", kind.command);
  if (const auto meant = nearest(setting.key, names)) {
    const auto parts = split(*meant, '.');
    advice = fmt::format("Did you mean {}{} ({} under [{}])?", setting.place == command_line ? "--" : "",
                         *meant, parts[1], parts[0]);
  }
  throw InputError(fmt::format("{}: unknown key {}. {}", setting.place, in_quotes(setting.key), advice));
}

const TaskKind& owner_of(const Setting& known) {
  return *std::ranges::find_if(task_kinds(),
                               [&](const TaskKind& one) { return find_key(one.keys, known.key) != nullptr; });
}

// In a file that serves two commands, [until] may name the results of the other.
std::optional<Until> read_own_until(const StudyText& text, const Study& study) try {
  return read_until(text, study.task->schema(), study.replicates);
} catch (const InputError& error) {
  for (const Text section : study.kind->ignored_sections) {
    if (const Setting* other = first_with(text.file, section)) {
      throw InputError(fmt::format("{} If [until] is meant for {}, use `monorun {}`.", error.what(),
                                   owner_of(*other).rows, owner_of(*other).command));
    }
  }
  throw;
}

// A file may hold keys for another command. An override would be lost.
void check_key_of_another_task(const Setting& setting, const TaskKind& kind) {
  const bool is_ignored = lies_in(kind.ignored_sections, setting.key);
  if (is_ignored && setting.place != command_line) return;
  const TaskKind& owner = owner_of(setting);
  if (is_ignored)
    throw InputError(
        fmt::format("--{} is for {}. Use `monorun {}`.", setting.key, owner.rows, owner.command));
  throw InputError(fmt::format("{}: {} is for study.model = {}. Remove the key, or change the model.",
                               setting.place, setting.key, fmt::join(owner.models, " or ")));
}

void check_keys(const Settings& settings, const TaskKind& kind) {
  const std::vector<KeyHelp> known = all_keys();
  const std::vector<KeyHelp> common = keys_of_every_task();
  std::map<Text, const Setting*> seen;
  for (const Setting& setting : settings) {
    if (lies_in(kind.open_sections, setting.key) || lies_in_section_of_study(setting.key)) continue;
    const KeyHelp* key = find_key(known, setting.key);
    if (key == nullptr) refuse_unknown_key(setting, kind);
    if (find_key(common, key->name) == nullptr && find_key(kind.keys, key->name) == nullptr)
      check_key_of_another_task(setting, kind);
    if (const auto [earlier, is_new] = seen.emplace(key->name, &setting); !is_new) {
      throw InputError(fmt::format("{}: {} is set twice, first at {}. Keep one.", setting.place, key->name,
                                   earlier->second->place));
    }
  }
}

const TaskKind& first_kind_of_model(const Setting* model) {
  if (model == nullptr) return task_kinds().front();
  std::vector<Text> choices;
  for (const TaskKind& kind : task_kinds()) {
    for (const Text name : kind.models) {
      if (name == lower_case(trim(model->value))) return kind;
      if (std::ranges::count(choices, name) == 0) choices.push_back(name);
    }
  }
  throw InputError(fmt::format("{}: study.model: {} is not a choice. Use one of: {}.", model->place,
                               in_quotes(trim(model->value)), fmt::join(choices, ", ")));
}

}  // namespace

std::vector<TaskKind>& task_kinds() {
  static std::vector<TaskKind> kinds = built_in_kinds();
  return kinds;
}

std::vector<std::string> study_key_names() {
  std::vector<std::string> names;
  for (const KeyHelp& key : all_keys()) names.emplace_back(key.name);
  return names;
}

bool is_in_open_section(std::string_view key) {
  return lower_case(key).starts_with("until.") ||
         std::ranges::any_of(task_kinds(),
                             [&](const TaskKind& kind) { return lies_in(kind.open_sections, key); });
}

std::string describe_keys(const std::vector<std::string_view>& sections, const std::vector<KeyHelp>& own) {
  std::string text = fmt::format("  {:<24}{:<15}{}", "key", "default", "meaning");
  const std::vector<KeyHelp> keys = all_keys();
  for (const Text section : sections) {
    for (const KeyHelp& general : keys) {
      const KeyHelp* special = find_key(own, general.name);
      const KeyHelp& key = special != nullptr ? *special : general;
      if (key.name.substr(0, key.name.find('.')) == section)
        text += fmt::format("\n  --{:<22}{:<15}{}", key.name, key.usual, key.meaning);
    }
  }
  text += "\nA default in brackets describes what happens without the key, and may depend on the model.";
  return text;
}

const TaskKind& kind_of(const StudyText& text, std::string_view command) {
  const TaskKind& of_model = first_kind_of_model(text.find("study.model"));
  for (const TaskKind& kind : task_kinds()) {
    if (command == "run" ? kind.is_meant != nullptr && kind.is_meant(text) : kind.command == command)
      return kind;
  }
  return of_model;
}

Study make_study(const StudyText& text, std::string_view command) {
  const TaskKind& kind = kind_of(text, command);
  if (kind.check_sections != nullptr) kind.check_sections(text);
  check_keys(text.file, kind);
  check_keys(text.overrides, kind);
  Study study;
  study.kind = &kind;
  study.model = kind.models.front();
  study.stored_paths = kind.stored_paths;
  read_keys(text, common_keys, study);
  const DesignedTask designed = make_designed_task(kind, text, study.seed);
  study.task = designed.task;
  study.design = designed.design;
  study.warning = designed.warning;
  study.until = read_own_until(text, study);
  check_study(study);
  return study;
}

}  // namespace monorun
