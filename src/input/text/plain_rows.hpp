#pragma once

#include "input/text/time_cells.hpp"

namespace monorun {

// A column of values, and its decimal mark.
using Wanted = std::pair<std::size_t, Decimal>;

// The fast lane of the text reader: rows of the full width, with no quotes and with plain numbers where they
// are read. It stops at any other line, and leaves that to the careful reader.
class PlainRows {
 public:
  PlainRows(const Dialect& dialect, std::span<const Wanted> wanted, TimeCells* time,
            std::optional<std::size_t> label);

  // `lines` ends with a line feed. Takes the rows that it reads off its start, and returns their number.
  // The whole text is `times_as_long` as what came before, or that is 0.
  std::size_t read(std::string_view& lines, Rows& rows, double times_as_long);

 private:
  struct Role {
    std::size_t slot;  // 0 is the time, and the values follow
    char mark;
  };
  static constexpr std::size_t time_slot = 0;
  static constexpr std::size_t no_slot = ~std::size_t{0};

  template <bool between_blanks>
  const char* read_row(const char* at, const char* end, double* numbers);
  template <bool between_blanks>
  std::size_t read_all(std::string_view& lines, Rows& rows);

  char separator_;
  bool starts_with_text_;
  std::vector<Role> roles_;
  std::array<bool, 256> ends_cell_{};
  TimeCells* time_;
  std::optional<double> time_origin_;
  std::optional<std::size_t> label_;
  std::vector<double> numbers_;
  Cells cells_;
};

}  // namespace monorun
