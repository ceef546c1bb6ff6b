#include "input/text/lammps_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/bytes/text_reader.hpp"
#include "input/text/cells.hpp"
#include "input/text/lammps_units.hpp"

namespace monorun {
namespace {

bool announces_run(std::string_view line) {
  return line.starts_with("Per MPI rank memory") || line.starts_with("Memory usage per processor");
}

struct Run {
  std::vector<std::size_t> columns;  // of the table
  std::vector<double> cells;         // row by row
  std::vector<std::size_t> lines;
  double time_step = missing, thermo_interval = missing;  // as the echoed commands set them
  bool minimizes = false;
};

class LammpsLog : public Table {
 public:
  explicit LammpsLog(std::unique_ptr<Bytes> text) {
    TextReader reader(std::move(text), longest_line);
    name = reader.name();
    format = "LAMMPS log";
    while (const auto line = reader.next_line()) {
      if (!split_cells(*line, blanks, words_) || words_.empty()) continue;
      take(trim(*line), reader.line_number(), reader.lacks_line_end());
    }
    std::erase_if(runs_, [](const Run& run) { return run.lines.empty(); });
    if (runs_.empty()) {
      throw InputError(
          fmt::format("{} is a LAMMPS log with no table of thermodynamic output. Write one with `thermo N` "
                      "and `thermo_modify line one`.",
                      name));
    }
    if (unread_runs_ > 0) {
      warn(findings, "runs_not_read",
           "{} run(s) print no table, and were passed over, the first above line {}. `thermo_modify line "
           "one` prints one.",
           unread_runs_, first_unread_line_);
    }
    if (passed_ > 0) {
      warn(findings, "text_between_rows",
           "{} line(s) between the rows were passed over, the first at line {}: {}.", passed_,
           first_passed_line_, in_quotes(first_passed_));
    }
  }

  Rows read(const Selection& selection) override {
    Rows rows;
    rows.values.resize(selection.values.size());
    StampOrigin origin;
    const std::vector<const Run*> used = runs_with(selection.values[0]);
    for (const Run* own : used) {
      const Run& run = *own;
      const auto cell = [&](std::size_t row, std::size_t column) {
        const auto place =
            static_cast<std::size_t>(std::ranges::find(run.columns, column) - run.columns.begin());
        return place < run.columns.size() ? run.cells[row * run.columns.size() + place] : missing;
      };
      // A run starts by printing the last row of the one before, which a clock would show.
      const bool repeats = !selection.time && rows.size() > 0 &&
                           cell(0, selection.values[0]) == rows.values[0][rows.size() - 1];
      if (rows.size() > 0) {
        rows.headers.push_back(rows.size());
        rows.seams.push_back(rows.size());
      }
      for (std::size_t row = repeats ? 1 : 0; row < run.lines.size(); ++row) {
        rows.lines.note(rows.size(), run.lines[row]);
        for (std::size_t i = 0; i < rows.values.size(); ++i)
          rows.values[i].edit().push_back(cell(row, selection.values[i]));
        if (selection.time) origin.append(cell(row, *selection.time), rows);
        if (selection.label) rows.labels.append(cell(row, *selection.label));
      }
    }
    if (runs_.size() > 1) {
      warn(findings, "several_runs",
           "The log has {} runs, of which {} print this column and were read. Cut out any that only "
           "equilibrate.",
           runs_.size(), used.size());
    }
    check_spacing(used, selection);
    return rows;
  }

 private:
  // The iterations of a minimisation are no time, so they count only where there is nothing else.
  std::vector<const Run*> runs_with(std::size_t column) {
    std::vector<const Run*> found;
    for (const Run& run : runs_) {
      if (std::ranges::count(run.columns, column) > 0) found.push_back(&run);
    }
    if (std::ranges::all_of(found, &Run::minimizes)) return found;
    if (const auto count = std::erase_if(found, std::mem_fn(&Run::minimizes)))
      warn(findings, "runs_not_read", "{} run(s) minimise the energy, and were left out.", count);
    return found;
  }

  void check_spacing(std::vector<const Run*> used, const Selection& selection) {
    if (selection.time && columns[*selection.time].name == "Time") return;
    std::erase_if(used, [](const Run* run) { return run->lines.size() < 2; });
    for (std::size_t i = 1; i < used.size(); ++i) {
      const auto changes = [&](double Run::*setting) {
        return std::abs(used[i]->*setting - used[i - 1]->*setting) > 0;
      };
      if (!changes(&Run::time_step) && (selection.time || !changes(&Run::thermo_interval))) continue;
      return doubt(
          findings, "spacing_changes",
          "The run at line {} has another `{}` than the one before, and its rows are taken as equally far "
          "apart. Print the time, and name it with <time-column=Time>; or cut out the runs that differ.",
          used[i]->lines[0], changes(&Run::time_step) ? "timestep" : "thermo");
    }
  }

  void take_command() {
    if (words_.size() < 2) return;
    if (words_[0] == "units") time_step_ = (units_ = lammps_units(words_[1])).default_time_step;
    if (words_[0] == "timestep") time_step_ = to_number(words_[1]).value_or(time_step_);
    if (words_[0] == "thermo") thermo_interval_ = to_number(words_[1]).value_or(thermo_interval_);
  }

  void take(std::string_view line, std::size_t number, bool is_cut) {
    take_command();
    if (line.starts_with("Minimization stats") && ended_table_) runs_.back().minimizes = true;
    if (announces_run(line) || line.starts_with("Loop time of") || line.starts_with("LAMMPS (")) {
      ended_table_ = is_in_run_ && !runs_.back().lines.empty();
      if (line.starts_with("Loop") && !ended_table_ && unread_runs_++ == 0) first_unread_line_ = number;
      awaits_header_ = announces_run(line);
      is_in_run_ = false;
      names_above_.clear();
      return;
    }
    const bool has_names = std::ranges::all_of(
        words_, [](std::string_view word) { return !to_number(word) && !word.ends_with(':'); });
    if (has_names && (awaits_header_ || words_[0] == "Step"))
      return start_run({words_.begin(), words_.end()});
    // After `run N pre no`, nothing announces the table but its first row.
    if (!is_in_run_ && holds_row_of(names_above_.size())) start_run(names_above_);
    if (!is_in_run_ && !line.starts_with("WARNING"))
      names_above_.assign(words_.begin(), has_names ? words_.end() : words_.begin());
    if (is_in_run_ && (is_cut || !add_row(number)) && passed_++ == 0) {
      first_passed_ = line;
      first_passed_line_ = number;
    }
  }

  [[nodiscard]] bool holds_row_of(std::size_t width) const {
    return words_.size() == width &&
           std::ranges::all_of(words_, [](std::string_view word) { return to_number(word).has_value(); });
  }

  void start_run(const std::vector<std::string>& names) {
    Run& run = runs_.emplace_back();
    run.time_step = time_step_;
    run.thermo_interval = thermo_interval_;
    for (const std::string& word : names) {
      run.columns.push_back(
          static_cast<std::size_t>(std::ranges::find(columns, word, &Column::name) - columns.begin()));
      if (run.columns.back() < columns.size()) continue;
      if (columns.size() == 10000)
        throw InputError(fmt::format("{} has over 10000 columns, which is the limit. Print fewer.", name));
      columns.emplace_back().name = word;
      if (word == "Time") columns.back().unit = units_.time;
    }
    is_in_run_ = true;
    awaits_header_ = false;
  }

  bool add_row(std::size_t number) {
    Run& run = runs_.back();
    if (!holds_row_of(run.columns.size())) return false;
    for (std::size_t i = 0; i < words_.size(); ++i) {
      run.cells.push_back(to_number(words_[i]).value_or(missing));
      std::vector<double>& first = columns[run.columns[i]].first_values;
      if (first.size() < first_rows && words_.size() > 1 && columns[run.columns[i]].name == "Step")
        first.push_back(run.cells.back());
    }
    run.lines.push_back(number);
    return true;
  }

  std::vector<std::string_view> words_;
  std::vector<Run> runs_;
  std::vector<std::string> names_above_;
  bool awaits_header_ = false, is_in_run_ = false, ended_table_ = false;
  LammpsUnits units_;
  double time_step_ = lammps_units("lj").default_time_step, thermo_interval_ = missing;
  std::string first_passed_;
  std::size_t passed_ = 0, first_passed_line_ = 0, unread_runs_ = 0, first_unread_line_ = 0;
};

}  // namespace

bool is_lammps_log(std::span<const std::string> first_lines) {
  return std::ranges::any_of(first_lines, [](std::string_view line) {
    return line.starts_with("LAMMPS (") || announces_run(line) || line.starts_with("Loop time of");
  });
}

std::unique_ptr<Table> open_lammps_log(std::unique_ptr<Bytes> text) {
  return std::make_unique<LammpsLog>(std::move(text));
}

}  // namespace monorun
