#include "store/history.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.hpp"
#include "hdf5/attributes.hpp"

namespace monorun {

std::optional<std::string> read_history(const hdf5::Handle& file) {
  const auto history = hdf5::read_attribute(file, "history");
  return history ? std::optional(hdf5::to_text(*history)) : std::nullopt;
}

void write_history(const hdf5::Handle& file, const std::string& history) {
  hdf5::write_padded_text(file, "history", history, history_room);
}

std::string history_with(const std::string& history, const std::string& line) {
  constexpr std::string_view left_out = " run(s) are left out here";
  std::string whole = history.empty() ? line : history + '\n' + line;
  if (whole.size() <= history_room) return whole;
  const auto lines = split(whole, '\n');
  double count = 0;
  std::size_t next = 1;
  for (std::size_t size = whole.size() + 50; size > history_room && next + 1 < lines.size(); ++next) {
    count += lines[next].ends_with(left_out) ? to_number(split(lines[next], ' ')[0]).value_or(1) : 1;
    size -= lines[next].size();
  }
  return fmt::format("{}\n{}{}\n{}", lines[0], count, left_out,
                     fmt::join(std::span(lines).subspan(next), "\n"));
}

}  // namespace monorun
