#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace monorun {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// The trimmed pieces between separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);

// The trimmed pieces between those commas that no round bracket holds.
std::vector<std::string> split_outside_brackets(std::string_view text);

// The whole text as a number, whatever the locale. Infinity and NaN count as numbers.
std::optional<double> to_number(std::string_view text);

// Users' text as it can safely stand in a message: in quotes, cut short, control characters replaced.
std::string in_quotes(std::string_view text);

// The whole of it, with a question mark for each control character.
std::string printable(std::string_view text);

// Its start, of at most so many bytes, and never cut inside a UTF-8 character.
std::string_view first_bytes(std::string_view text, std::size_t most);

// The text as one word of a POSIX shell command.
std::string shell_word(std::string_view text);

// How many letters must be added, dropped or replaced to turn one into the other.
std::size_t edit_distance(std::string_view a, std::string_view b);

// The candidate that the word may be a misspelling of, if any. Letter case is ignored, and so is a section,
// as in path.dt, except to choose among equals.
std::optional<std::string> nearest(std::string_view word, std::span<const std::string> candidates);

// "Did you mean ...?" with that candidate after the prefix, or else the other advice.
std::string did_you_mean(std::string_view word, std::span<const std::string> candidates,
                         std::string_view otherwise, std::string_view prefix = "");

std::string format_bytes(double bytes);
std::string format_duration(double seconds);

}  // namespace monorun
