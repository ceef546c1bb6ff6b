#include "input/text/xyz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/wording.hpp"
#include "input/table/units.hpp"
#include "input/text/atom_lines.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

// The words after `key=` or `key:` in a frame's comment line: one, or several in quotes or brackets.
std::vector<std::string> words_after(std::string_view comment, std::string_view key) {
  const std::string lower = lower_case(comment);
  for (std::size_t at = 0; (at = lower.find(key, at)) != std::string::npos; ++at) {
    std::string_view rest = trim(comment.substr(at + key.size()));
    const bool starts_word =
        at == 0 || (std::isalnum(static_cast<unsigned char>(lower[at - 1])) == 0 && lower[at - 1] != '_');
    if (!starts_word || !(rest.starts_with('=') || rest.starts_with(':'))) continue;
    rest = trim(rest.substr(1));
    const bool is_list = rest.starts_with('"') || rest.starts_with('\'') || rest.starts_with('[');
    const std::size_t end =
        rest.starts_with("[[") ? rest.find("]]") : rest.find_first_of(is_list ? "\"']" : " \t,", 1);
    std::string text(rest.substr(0, end));
    std::ranges::replace_if(
        text, [](char c) { return std::string_view("\"'[],").find(c) != std::string_view::npos; }, ' ');
    std::vector<std::string_view> words;
    split_cells(text, blanks, words);
    return {words.begin(), words.end()};
  }
  return {};
}

// A number that starts the line has no name of its own.
void name_first_number(std::vector<std::string_view>& words) {
  if (words.empty() || words[0].find_first_of("0123456789") != 0) return;
  const std::string_view unit = words[0].substr(words[0].find_last_of("0123456789.") + 1);
  const bool is_time = seconds_in(unit.empty() && words.size() > 1 ? words[1] : unit).has_value();
  words.insert(words.begin(), is_time ? "time" : "comment");
}

// The numbers that follow a name, as in `Time=0.5`, `time (ps): 0.5`, `t = 0.5 ps` and `Frame 3`.
std::vector<std::pair<FrameClock, double>> named_numbers(std::string_view comment) {
  std::string text(comment);
  std::ranges::replace_if(
      text, [](char c) { return std::string_view("=:,;|\"'#").find(c) != std::string_view::npos; }, ' ');
  std::vector<std::string_view> words;
  split_cells(text, blanks, words);
  name_first_number(words);
  std::vector<std::pair<FrameClock, double>> found;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::size_t end = words[i].find_last_of("0123456789.") + 1;
    const auto number = to_number(words[i].substr(0, end));
    if (!number || to_number(words[i - 1])) continue;
    std::string_view unit = words[i].substr(end);
    if (!unit.empty() && !seconds_in(unit)) continue;
    // A word that has a number of its own is the next name, as h in `t=1 h=2`.
    if (unit.empty() && i + 1 < words.size() && !(i + 2 < words.size() && to_number(words[i + 2])))
      unit = words[i + 1];
    const bool has_unit_between = i > 1 && words[i - 1].find_first_of("([") == 0;
    if (has_unit_between) unit = words[i - 1];
    const std::string key(words[i - (has_unit_between ? 2 : 1)]);
    FrameClock clock = clock_named(seconds_in(unit) ? fmt::format("{} ({})", key, plain_unit(unit)) : key);
    clock.name = key;
    if (key == "i") clock.kind = FrameClock::Kind::frames;  // as CP2K calls the step
    found.emplace_back(std::move(clock), *number);
  }
  return found;
}

// As in `box: 10 10 10`, and i-PI's `CELL(abcABC): 10 10 10 90 90 90`.
bool names_box(std::string_view key) {
  const std::string lower = lower_case(key);
  return lower.starts_with("box") || lower.starts_with("cell") || lower == "unitcell";
}

class Xyz : public AtomLines {
 public:
  Xyz(std::unique_ptr<Bytes> text, const SourceOptions& options)
      : AtomLines(std::move(text), "XYZ", options) {}

  bool next(Snapshot& frame) override {
    do {
      if (!next_words()) return false;
    } while (words.empty());
    frame.line = reader.line_number();
    take_count();
    need_words();
    frame.box = read_box();
    for (const auto& [clock, value] : named_numbers(line)) {
      stamp(clock, value);
      if (!frame.box && names_box(clock.name)) unread_box = clock.name;
    }
    const AtomLayout layout = read_layout();
    read_atoms(layout, frame);
    // Programs such as CP2K write velocities as a plain file of their own. Further columns could be anything.
    if (!holds_positions && layout.width == 0 && words.size() > 4) refuse_velocities();
    return true;
  }

 private:
  [[noreturn]] void refuse_velocities() const {
    throw InputError(
        Message("{}, line {}: no columns are named as velocities. Name them in the comment line, as in "
                "Properties=species:S:1:pos:R:3:vel:R:3, or drop <velocity>.",
                name, reader.line_number()));
  }

  [[nodiscard]] std::optional<Box> read_box() const {
    const std::vector<std::string> lattice = words_after(line, "lattice");
    if (lattice.empty()) return std::nullopt;
    if (lattice.size() != 9) refuse("the Lattice must have nine numbers. Mend it");
    std::array<Vector3, 3> edges{};
    for (std::size_t i = 0; i < 9; ++i) edges[i / 3][i % 3] = to_number(lattice[i]).value_or(missing);
    std::array is_periodic{true, true, true};
    const std::vector<std::string> flags = words_after(line, "pbc");
    for (std::size_t c = 0; flags.size() == 3 && c < 3; ++c)
      is_periodic[c] = flags[c].find_first_of("Tt1") == 0;
    try {
      return Box(edges, {}, is_periodic);
    } catch (const InputError& error) {
      throw InputError(Message("{}, line {}: {}", name, reader.line_number(), error.message()));
    }
  }

  // Properties=species:S:1:pos:R:3 gives each one's name, type and number of words.
  AtomLayout read_layout() {
    const std::vector<std::string> properties = words_after(line, "properties");
    if (properties.empty()) return {0, {1, 2, 3}, {}, {0}};
    format = "extended XYZ";
    const auto parts = split(properties[0], ':');
    const auto wanted = split(holds_positions ? "pos,positions" : "vel,velo,velocity,velocities", ',');
    AtomLayout layout;
    for (std::size_t i = 0; i + 2 < parts.size(); i += 3) {
      const std::string property = lower_case(parts[i]);
      const double count = to_number(parts[i + 2]).value_or(0);
      if (!(count >= 1 && count < 10000))
        refuse("the Properties are damaged. Write them as species:S:1:pos:R:3");
      if (std::ranges::count(wanted, property) > 0 && count == 3)
        layout.position = {layout.width, layout.width + 1, layout.width + 2};
      if (property == "species" || property == "type" || property == "z")
        layout.types.push_back(layout.width);
      if (property == "id") layout.id = layout.width;
      layout.width += static_cast<std::size_t>(count);
    }
    if (layout.position.empty() && !holds_positions) refuse_velocities();
    if (layout.position.empty()) refuse("the Properties have no pos:R:3. Write the positions");
    return layout;
  }
};

}  // namespace

bool is_xyz(std::span<const std::string> first_lines) {
  while (!first_lines.empty() && trim(first_lines[0]).empty()) first_lines = first_lines.subspan(1);
  if (first_lines.size() < 3) return false;
  const std::string_view count = trim(first_lines[0]);
  std::vector<std::string_view> words;
  split_cells(first_lines[2], blanks, words);
  if (count.size() > 15 || count.find_first_not_of("0123456789") != std::string_view::npos ||
      words.size() < 4)
    return false;
  if (!words_after(first_lines[1], "properties").empty()) return true;
  if (!std::all_of(&words[1], &words[1] + 3,
                   [](std::string_view word) { return to_number(word).has_value(); }))
    return false;
  // A table may start with its number of rows, but does not repeat it.
  const auto next = static_cast<std::size_t>(to_number(count).value_or(0)) + 2;
  if (next < first_lines.size() && trim(first_lines[next]) == count) return true;
  return !to_number(words[0]) || trim(first_lines[1]).starts_with("Atoms.") ||
         !words_after(first_lines[1], "lattice").empty();
}

std::unique_ptr<Trajectory> open_xyz(std::unique_ptr<Bytes> text, const SourceOptions& options) {
  return std::make_unique<Xyz>(std::move(text), options);
}

}  // namespace monorun
