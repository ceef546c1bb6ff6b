#pragma once

#include <memory>

#include "task/keys.hpp"
#include "task/task.hpp"

namespace monorun {

// How a study file asks for a task, and how it is run. The program has a list of these.
struct TaskKind {
  std::string_view rows;                 // what its rows are, for messages: "paths"
  std::vector<std::string_view> models;  // the values of study.model that choose it
  std::vector<KeyHelp> keys;             // beside those under [study], [output] and [run]
  // Throws InputError. Each key is known and stands once by then.
  std::shared_ptr<const Task> (*make)(const StudyText& text, std::uint64_t seed);

  std::string_view command = "run";
  std::string_view job_script = "jobs/study.sbatch";
  std::optional<std::size_t> stored_paths = {};  // the default of output.paths; empty: all

  // Sections, written as "name.", whose keys the user names; and the advice for a key that may belong there.
  std::vector<std::string_view> open_sections = {};
  std::string_view advice_on_unknown_keys = {};
  // Sections that a file may hold for another command.
  std::vector<std::string_view> ignored_sections = {};

  // The keys that take a unit.
  UnitKinds unit_kinds = {};
  // Keys that say the same in different ways. One from the command line replaces those of the file.
  std::vector<std::vector<std::string_view>> rival_keys = {};

  // Where kinds share their models: whether `monorun run` means this one.
  bool (*is_meant)(const StudyText& text) = nullptr;
  // Throws InputError for a mistake that would else be reported as an unknown key.
  void (*check_sections)(const StudyText& text) = nullptr;
};

}  // namespace monorun
