#include "input/text/atom_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "input/bytes/encoding.hpp"
#include "input/table/number_text.hpp"
#include "input/text/cells.hpp"

namespace monorun {

AtomLines::AtomLines(std::unique_ptr<Bytes> text, const std::string& file_format,
                     const SourceOptions& options)
    : reader(std::move(text), longest_line) {
  name = reader.name();
  format = file_format;
  holds_positions = !options.wants_velocities;
}

bool AtomLines::next_words() {
  const auto next = reader.next_line();
  words.clear();
  if (!next) return false;
  line = *next;
  if (!is_ascii(line)) line = plain_ = plain_punctuation(line);
  for (const char* at = line.begin(); at != line.end();) {
    const char* const start = at;
    while (at != line.end() && *at != ' ' && *at != '\t') ++at;
    if (at != start) words.emplace_back(start, at);
    while (at != line.end() && (*at == ' ' || *at == '\t')) ++at;
  }
  return true;
}

void AtomLines::need_words() {
  if (!next_words())
    refuse(fmt::format("frame {} is cut short. Remove that frame, or wait until the run has written it",
                       frames_ + 1));
}

double AtomLines::number(std::size_t word) const {
  const auto value = word < words.size() ? cell_number(words[word], Decimal::point) : std::nullopt;
  if (!value || !(std::abs(*value) <= 1e300))
    refuse(
        fmt::format("word {} of {} is no finite number. The frame is damaged or cut short: mend or remove it",
                    word + 1, in_quotes(line)));
  return *value;
}

void AtomLines::refuse(std::string_view fault) const {
  throw InputError(fmt::format("{}, line {}: {}.", name, reader.line_number(), fault));
}

void AtomLines::take_count() {
  const double count = words.size() == 1 ? to_number(words[0]).value_or(0) : 0;
  if (!(count >= 1 && count == std::floor(count)))
    refuse(fmt::format(
        "{} should be the number of atoms. A frame is cut short, empty or too long: mend or remove it",
        in_quotes(line)));
  if (frames_ > 0 && count != static_cast<double>(count_)) {
    refuse(
        fmt::format("the number of atoms changes from {} to {}. Write only atoms that stay, or give a table "
                    "with a column of ids",
                    count_, count));
  }
  check_trajectory_size(name, count, static_cast<double>(frames_ + 1), 3);
  count_ = static_cast<std::size_t>(count);
}

void AtomLines::stamp(const FrameClock& clock, double value) {
  constexpr std::size_t most_clocks = 30;
  auto known = std::ranges::find(clocks, clock.name, &FrameClock::name);
  if (known == clocks.end()) {
    if (clock.kind == FrameClock::Kind::other && (frames_ > 0 || clocks.size() >= most_clocks)) return;
    if (clocks.size() >= 2 * most_clocks) refuse("the frames have too many kinds of time stamps. Write one");
    known = clocks.insert(known, clock);
  }
  if (known->unit != clock.unit && known->kind == FrameClock::Kind::time)
    refuse("the unit of the time changes here. Split the file at this frame");
  known->stamps.resize(frames_, missing);
  known->stamps.push_back(value);
}

void AtomLines::check_types(const AtomLayout& layout, std::size_t place) {
  for (std::size_t i = 0; i < std::min(types.size(), layout.types.size()) && !has_changed_type_; ++i) {
    if (types[i][place] == words[layout.types[i]]) continue;
    has_changed_type_ = true;
    if (layout.id) {
      warn(findings, "types_change",
           "Atom {} changes its type at line {}. Each keeps that of the first frame.", particles[place],
           reader.line_number());
    } else {
      doubt(
          findings, "types_change",
          "Atom {} has another type at line {} than in the first frame, so the atoms may have changed their "
          "order. Write them with ids.",
          particles[place], reader.line_number());
    }
  }
}

std::size_t AtomLines::place_of(const AtomLayout& layout, std::size_t row) {
  const auto id = layout.id ? static_cast<std::int64_t>(std::clamp(number(*layout.id), -9e18, 9e18))
                            : static_cast<std::int64_t>(row) + 1;
  if (frames_ == 0) {
    places_.emplace(id, row);
    particles.push_back(std::to_string(id));
    seen_in_.push_back(0);
    types.resize(layout.types.size());
    for (std::size_t i = 0; i < types.size(); ++i) types[i].emplace_back(words[layout.types[i]]);
  }
  if (!layout.id) return row;
  const auto found = places_.find(id);
  if (found == places_.end())
    refuse(fmt::format("atom {} is not in the first frame. Write the same atoms in each", id));
  if (std::exchange(seen_in_[found->second], frames_ + 1) > frames_)
    refuse(fmt::format("atom {} is twice in this frame. Remove one line, or give each atom its own id", id));
  return found->second;
}

Vector3 AtomLines::position_in(const AtomLayout& layout, const std::optional<Box>& box) const {
  Vector3 position{};
  Vector3 shares{};
  for (std::size_t c = 0; c < dimensions; ++c) position[c] = number(layout.position[c]);
  if (!box || (!layout.is_scaled && layout.image.empty())) return position;
  for (std::size_t c = 0; c < layout.image.size(); ++c) shares[c] = number(layout.image[c]);
  for (std::size_t c = 0; layout.is_scaled && c < 3; ++c)
    shares[c] += std::exchange(position[c], box->origin()[c]);
  const Vector3 shift = box->vector_of(shares);
  return {position[0] + shift[0], position[1] + shift[1], position[2] + shift[2]};
}

void AtomLines::read_atoms(const AtomLayout& layout, Snapshot& frame) {
  if (frames_ > 0 && layout.position.size() != dimensions)
    refuse("the coordinates change here. Split the file at this frame");
  dimensions = layout.position.size();
  for (std::size_t row = 0; row < count_; ++row) {
    need_words();
    if (layout.width == 0 ? words.size() <= layout.position.back() : words.size() != layout.width) {
      refuse(fmt::format("{} should be atom {} of {}. The frame is cut short or damaged: mend or remove it",
                         in_quotes(line), row + 1, count_));
    }
    const Vector3 position = position_in(layout, frame.box);
    const std::size_t place = place_of(layout, row);
    check_types(layout, place);
    if (frames_ == 0) frame.positions.resize((row + 1) * dimensions);
    std::copy_n(position.begin(), dimensions, &frame.positions[place * dimensions]);
    if (reader.lacks_line_end() && words.back().size() + 2 < last_word_size_)
      warn_of_no_line_end(words.back(), findings);
    last_word_size_ = words.back().size();
  }
  if (frames_++ == 0 && layout.id) sort_first_frame(frame);
  for (FrameClock& clock : clocks) clock.stamps.resize(frames_, missing);
}

// So that the result does not depend on the order in which the first frame came.
void AtomLines::sort_first_frame(Snapshot& frame) {
  std::vector<std::pair<std::int64_t, std::size_t>> by_id(places_.begin(), places_.end());
  std::ranges::sort(by_id);
  const std::vector<double> positions = frame.positions;
  const auto kinds = types;
  for (std::size_t place = 0; place < count_; ++place) {
    const auto [id, row] = by_id[place];
    places_[id] = place;
    particles[place] = std::to_string(id);
    for (std::size_t i = 0; i < types.size(); ++i) types[i][place] = kinds[i][row];
    std::copy_n(&positions[row * dimensions], dimensions, &frame.positions[place * dimensions]);
  }
}

}  // namespace monorun
