#pragma once

#include <string>
#include <vector>

#include "study/study.hpp"

namespace monorun {

inline constexpr std::string_view command_line = "the command line";

// The tasks that study files can ask for. A program may add its own before it runs a command.
std::vector<TaskKind>& task_kinds();

std::vector<std::string> study_key_names();
// Whether the key lies in a section whose names some task leaves to the user.
bool is_in_open_section(std::string_view key);
// A table of the keys of these sections, for --help. `own` replaces the general help of a key.
std::string describe_keys(const std::vector<std::string_view>& sections,
                          const std::vector<KeyHelp>& own = {});

// The task that the text means to this command. Throws InputError for an unknown model.
const TaskKind& kind_of(const StudyText& text, std::string_view command = "run");

// The checked study that a file describes, with the command line's settings taking precedence.
Study make_study(const StudyText& text, std::string_view command = "run");

}  // namespace monorun
