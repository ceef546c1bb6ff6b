#pragma once

#include "input/columns/request.hpp"
#include "input/grid/grouping.hpp"

namespace monorun {

// Follows the time through rows in the order of their file. It may run backwards, repeat a row, go back to a
// checkpoint, or start again for another track.
class TimeFollower {
 public:
  // `counts` says that the clock counts frames, so that no two samples can share a stamp.
  TimeFollower(const Rows& rows, bool counts, TurnBack choice)
      : rows_(rows), counts_(counts), choice_(choice) {}

  // Appends one track or more. Throws InputError for rows in no order, or of several tracks in turn.
  void add(std::vector<std::size_t> rows, const std::string& name, Grouping& to);
  // What was dropped and assumed.
  void report(Findings& findings) const;

 private:
  struct Tally {
    std::size_t count = 0, first_row = 0;

    void add(std::size_t row, std::size_t more = 1) {
      if (count == 0) first_row = row;
      count += more;
    }
  };
  // What one pass over the rows shows.
  struct Pattern {
    Steps usual;
    double usual_time = 0;
    std::size_t falls = 0, repeats = 0, copies = 0, ties = 0;
  };

  [[nodiscard]] double time(std::size_t row) const { return rows_.times[row]; }
  [[nodiscard]] bool are_alike(std::size_t a, std::size_t b) const;
  [[nodiscard]] Pattern pattern_of(std::span<const std::size_t> rows) const;
  [[nodiscard]] bool leaps(std::size_t from, std::size_t to, const Pattern& pattern) const;
  void drop_repeats(std::vector<std::size_t>& rows, const Pattern& pattern, bool are_stacked);
  void check_no_interleaving(std::span<const std::size_t> rows) const;
  void check_no_shuffle(std::span<const std::size_t> rows, const Pattern& pattern) const;
  [[nodiscard]] bool are_stacked_tracks(std::span<const std::size_t> rows, const Pattern& pattern) const;

  const Rows& rows_;
  bool counts_;
  TurnBack choice_;
  bool is_reversed_ = false;
  Tally repeated_, restarts_, replaced_, new_tracks_;
};

}  // namespace monorun
