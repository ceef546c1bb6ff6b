#pragma once

#include <set>

#include "input/text/text_start.hpp"

namespace monorun {

// The lines between and below a table's rows: comments, repeated headers, a program's warnings, and a footer.
class Interruptions {
 public:
  explicit Interruptions(const TextStart& start);

  // True for a line that is known to be no row. Throws InputError if it changes the columns.
  bool takes(std::string_view line, std::size_t number, Rows& rows);
  // Takes a line of text that failed as a row for that reason.
  void take_text(std::string_view line, std::size_t number, const Message& reason, Rows& rows);

  // Other text is a footer if no data follow it, and else a fault.
  [[nodiscard]] bool has_footer() const { return footer_line_ > 0; }
  [[nodiscard]] std::optional<Message> fault(std::size_t number, bool was_row) const;
  [[nodiscard]] const std::optional<StatedSpacing>& spacing() const { return spacing_; }
  void report(Findings& findings) const;

 private:
  struct SkippedLines {
    std::size_t count = 0, first_line = 0;
    std::string first;

    void add(std::string_view line, std::size_t number);
  };

  void check_comment(std::string_view line, Rows& rows) const;
  void check_spacing(std::string_view line) const;
  void take_header(std::string_view line, std::size_t number, Rows& rows);

  std::optional<StatedSpacing> spacing_;
  std::set<std::string, std::less<>> preamble_,
      keys_;  // its lines, and the first words of those with no names
  std::vector<std::string> commented_names_;
  SkippedLines headers_, messages_;
  std::string footer_;
  Message footer_fault_;
  std::size_t footer_line_ = 0;
};

}  // namespace monorun
