#pragma once

#include "input/grid/own_times.hpp"
#include "input/grid/spacing.hpp"
#include "input/tracks/recording.hpp"

namespace monorun {

// What the times of some Rows are.
struct Stamps {
  std::string name;  // such as "column 1 'time'"
  std::string word;  // that names them in the option time-column
  bool counts = false;
  bool is_asked = false;
  bool is_guessed = false;                // may be no clock at all
  bool is_optional = false;               // not needed for the spacing, so a fault in them is no error
  std::vector<double> times_beside = {};  // of a count, by row
  std::string time_name = {};             // of those, or else of the stamps
  std::string time_unit = {};
  std::size_t particles = 0;  // in each row of a trajectory
};

// Puts the rows of a table, or the frames of a trajectory, at their times: on an even grid with gaps where
// one suits them, and else where the stamps say. Stamps are used, or named in a finding. Faults throw
// InputError.
class Clock {
 public:
  // Without stamps the rows follow each other evenly. Clears the rows' times if it can't use them.
  Clock(std::optional<Stamps> stamps, Rows& rows, const Request& request, Findings& findings);

  // The grid of rows that are one track in the order of time, which spares a long series a copy. Empty where
  // that takes a closer look. Nothing is settled until `accept` is called.
  [[nodiscard]] std::optional<Spacing> grid_as_rows_stand(bool may_have_gaps) const;
  // Returns the number of rows that its gaps lack.
  double accept(const Spacing& spacing);

  Frames place(const Grouping& grouping);

  // Once the rows are placed, and the recording has its pool: gives it dt, and any uneven `times` of its
  // frames.
  void tell_time(const std::optional<StatedSpacing>& stated, std::vector<double> times, Recording& out) const;

 private:
  void give_up(const Message& reason, bool may_move_A);
  [[nodiscard]] std::optional<Message> fault_in(const Grouping& grouping) const;
  [[nodiscard]] Frames frames_by_stamps(const Grouping& grouping) const;
  void heed_times_beside(const Grouping& grouping, Frames& frames);
  void give_up_if_contradicted(const Grouping& grouping, const Frames& frames);
  void carry_increments(const Grouping& grouping, Frames& frames);
  void choose_uneven_step(const Grouping& grouping);
  [[nodiscard]] bool dt_agrees_with(double step, std::string_view unit) const;
  void hold_dt_against_stated(const StatedSpacing& stated) const;
  void hold_dt_against_stamps() const;
  void warn_of_skipped_frames() const;

  std::optional<Stamps> stamps_;
  Rows& rows_;
  const Request& request_;
  Findings& findings_;
  std::optional<double> dt_;  // as asked for, unless the stamps leave it no meaning
  std::optional<double> even_step_;
  double step_ = 1;                  // of the stamps, for which dt stands
  std::optional<double> time_step_;  // the time that it takes, where the file tells
};

}  // namespace monorun
