#include "input/text/lammps_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "input/bytes/text_reader.hpp"
#include "input/text/cells.hpp"

namespace monorun {
namespace {

bool announces_run(std::string_view line) {
  return line.starts_with("Per MPI rank memory") || line.starts_with("Memory usage per processor");
}

struct Run {
  std::vector<std::size_t> columns;  // of the table
  std::vector<double> cells;         // row by row
  std::vector<std::size_t> lines;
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
    std::size_t lacking = 0;
    for (const Run& run : runs_) {
      const auto cell = [&](std::size_t row, std::size_t column) {
        const auto place =
            static_cast<std::size_t>(std::ranges::find(run.columns, column) - run.columns.begin());
        return place < run.columns.size() ? run.cells[row * run.columns.size() + place] : missing;
      };
      if (std::ranges::count(run.columns, selection.values[0]) == 0) {
        ++lacking;
        continue;
      }
      if (rows.size() > 0) {
        rows.headers.push_back(rows.size());
        rows.seams.push_back(rows.size());
      }
      for (std::size_t row = 0; row < run.lines.size(); ++row) {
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
           runs_.size(), runs_.size() - lacking);
    }
    return rows;
  }

 private:
  void take(std::string_view line, std::size_t number, bool is_cut) {
    const auto is_name = [](std::string_view word) { return !to_number(word) && word.back() != ':'; };
    if (words_[0] == "units" && words_.size() > 1)
      time_unit_ = words_[1] == "real" ? "fs" : (words_[1] == "metal" ? "ps" : "");
    if (announces_run(line) || line.starts_with("Loop time of") || line.starts_with("LAMMPS (")) {
      awaits_header_ = announces_run(line);
      is_in_run_ = false;
    } else if ((awaits_header_ || words_[0] == "Step") && std::ranges::all_of(words_, is_name)) {
      start_run();
    } else if (is_in_run_ && (is_cut || !add_row(number)) && passed_++ == 0) {
      first_passed_ = line;
      first_passed_line_ = number;
    }
  }

  void start_run() {
    Run& run = runs_.emplace_back();
    for (const std::string_view word : words_) {
      run.columns.push_back(
          static_cast<std::size_t>(std::ranges::find(columns, word, &Column::name) - columns.begin()));
      if (run.columns.back() < columns.size()) continue;
      if (columns.size() == 10000)
        throw InputError(fmt::format("{} has over 10000 columns, which is the limit. Print fewer.", name));
      columns.emplace_back().name = word;
      if (word == "Time") columns.back().unit = time_unit_;
    }
    is_in_run_ = true;
    awaits_header_ = false;
  }

  bool add_row(std::size_t number) {
    Run& run = runs_.back();
    if (words_.size() != run.columns.size() ||
        !std::ranges::all_of(words_, [](std::string_view word) { return to_number(word).has_value(); }))
      return false;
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
  bool awaits_header_ = false, is_in_run_ = false;
  std::string time_unit_, first_passed_;
  std::size_t passed_ = 0, first_passed_line_ = 0;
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
