#include "input/text/xyz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/errors.hpp"
#include "base/text.hpp"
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

double number_after(std::string_view comment, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    const std::vector<std::string> words = words_after(comment, key);
    if (const auto number = words.size() == 1 ? to_number(words[0]) : std::nullopt) return *number;
  }
  return missing;
}

class Xyz : public AtomLines {
 public:
  explicit Xyz(std::unique_ptr<Bytes> text) : AtomLines(std::move(text), "XYZ") {}

  bool next(Snapshot& frame) override {
    do {
      if (!next_words()) return false;
    } while (words.empty());
    frame.line = reader.line_number();
    take_count();
    need_words();
    frame.time = number_after(line, {"time", "t"});
    frame.step = number_after(line, {"step", "frame", "i"});
    // LAMMPS counts the steps under the name that others give their length.
    if (trim(line).starts_with("Atoms.")) frame.step = number_after(line, {"timestep"});
    frame.box = read_box();
    read_atoms(read_layout(), frame);
    return true;
  }

 private:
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
    AtomLayout layout;
    for (std::size_t i = 0; i + 2 < parts.size(); i += 3) {
      const std::string property = lower_case(parts[i]);
      const double count = to_number(parts[i + 2]).value_or(0);
      if (!(count >= 1 && count < 10000))
        refuse("the Properties are damaged. Write them as species:S:1:pos:R:3");
      if ((property == "pos" || property == "positions") && count == 3)
        layout.position = {layout.width, layout.width + 1, layout.width + 2};
      if (property == "species" || property == "type" || property == "z")
        layout.types.push_back(layout.width);
      if (property == "id") layout.id = layout.width;
      layout.width += static_cast<std::size_t>(count);
    }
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

std::unique_ptr<Trajectory> open_xyz(std::unique_ptr<Bytes> text) {
  return std::make_unique<Xyz>(std::move(text));
}

}  // namespace monorun
