#include "batch/file_row.hpp"

#include <algorithm>

#include "analysis/shared_options.hpp"
#include "analysis/stored_form.hpp"
#include "input/bytes/encoding.hpp"
#include "task/task.hpp"

namespace monorun {
namespace {

// The lags of 10^9 samples, and the most bins of states.
constexpr std::size_t most_msd_lags = 104;
constexpr std::size_t most_state_bins = 60;

struct Fact {
  enum Scope { all, series, by_state };

  const char *name, *description;
  std::size_t bytes = 0;  // of a text
  Scope scope = all;
};

// Stored checksums depend on this list and its order.
constexpr std::array facts{
    Fact{"D_unit", "Unit of D; empty if the file names none", 64, Fact::series},
    Fact{"A_unit", "Unit of A", 64, Fact::series},
    Fact{"unit", "Unit of the values", 32},
    Fact{"time_unit", "Unit of dt", 32, Fact::series},
    Fact{"dt", "Spacing of the samples; their mean step where it is uneven"},
    Fact{"sampling", "even or uneven", 8, Fact::series},
    Fact{"samples", "Values that were read"},
    Fact{"missing", "Values that are missing"},
    Fact{"gaps", "Stretches of missing values"},
    Fact{"k_max", "Largest lag of the file's own curves; NaN fills the rest"},
    Fact{"ties", "The rule for zero increments", 8},
    Fact{"indicator", "The run-length statistic that A_star used", 16},
    Fact{"scale", "Which diffusive scale was asked for", 16},
    Fact{"format", "What the file was read as", 128},
    Fact{"column", "The columns that were read", 256},
    Fact{"by_state_coordinate", "The coordinate that by_state describes", 128, Fact::by_state},
    Fact{"by_state_equation", "The simplest equation that fits", 1024, Fact::by_state},
    Fact{"finding_codes", "The codes of the warnings, one a line", 512},
    Fact{"reason", "Why the verdict was given", 1024},
    Fact{"notes", "The warnings, one a line", 2048},
};

Field text_field(std::string name, const std::string& description, std::size_t bytes) {
  return {.name = std::move(name),
          .description = description + ". UTF-8, filled up with zeros",
          .dimensions = {{fmt::format("byte_{}", bytes), "Place in a text", bytes}},
          .is_text = true};
}

CommandResults outline_of(FileCommand command, const Options& asked) {
  return command == FileCommand::estimate ? outline_of_series(asked) : outline_of_fibers(asked);
}

void add_lists(const CommandResults& outline, std::vector<Field>& fields) {
  const Dimension lag{"msd_lag", "Number of a lag of msd; NaN past the last", most_msd_lags};
  const Dimension bin{"state_bin", "Number of a bin of states; NaN past the last", most_state_bins};
  const Dimension coordinate{"coordinate", "Number of a pooled column; NaN past the last", most_coordinates};
  for (const Listed& list : outline.msd) fields.push_back({list.name, list.description, {lag}});
  for (const Listed& list : outline.by_state)
    fields.push_back({"by_state_" + list.name, list.description, {bin}});
  if (outline.msd.empty()) return;
  fields.push_back({"coordinates_A", "A of each coordinate alone", {coordinate}});
  fields.push_back({"coordinates_A_se", "Its standard error", {coordinate}});
}

void copy_into(std::span<const double> values, std::span<double> room) {
  std::ranges::copy(values.first(std::min(values.size(), room.size())), room.begin());
}

}  // namespace

RowShape RowShape::of(FileCommand command, const Options& asked) {
  outline_of(command, asked);
  return {command, SharedOptions(asked, ScaleChoice::automatic).largest_k(), asked.has("by-state")};
}

Schema RowShape::schema() const {
  const bool is_series = command == FileCommand::estimate;
  Options asked{{}, {{"v", "0"}}};
  if (is_by_state) asked.flags["by-state"] = "";
  const CommandResults outline = outline_of(command, asked);
  std::vector<Field> fields{
      text_field("error", "Why the file has no results; empty if it has", 2048),
      {"failure", "What kind of error that is; flag_meanings names the codes", {}, names_of<Failure>}};
  for (const Quantity& quantity : outline.quantities) fields.push_back({quantity.name, quantity.description});
  for (const auto& [name, description, bytes, scope] : facts) {
    if ((scope == Fact::series && !is_series) || (scope == Fact::by_state && !is_by_state)) continue;
    fields.push_back(bytes == 0 ? Field{name, description} : text_field(name, description, bytes));
  }
  add_lists(outline, fields);
  std::ranges::move(series_fields(k_max, outline.fields), std::back_inserter(fields));
  for (std::size_t i = 0; i + 1 < fields.size(); ++i) {
    const std::string& name = fields[i].name;
    fields[i].has_error =
        !fields[i].is_array() && fields[i + 1].name == (name == "A_corrected" ? "A" : name) + "_se";
  }
  return {
      .axes = {{"file_code", "Stands for the file's path and topology, and for the estimator's version",
                "batch.file_code"},
               {"file_size", "The file's size in bytes when it was listed", "batch.file_size"},
               {"file_modified", "When it was last changed, in seconds since 1970", "batch.file_modified"}},
      .fields = std::move(fields),
      .format_version = format_of_designs,
      .row_name = "file",
      .is_list = true};
}

std::vector<std::string> RowShape::headline() const {
  if (command == FileCommand::estimate) return {"D", "A_corrected"};
  return {"A_corrected", "sigma1", "sigma2"};
}

void record_answer(const CommandResults& reported, ResultRow row) {
  row.set("failure", static_cast<double>(Failure::none));
  for (const Quantity& quantity : reported.quantities) row.set(quantity.name, quantity.value);
  for (const auto& [name, fact] : stored_attributes(reported)) {
    if (std::ranges::count(row.fields(), name, &Field::name) == 0) continue;  // a setting of the whole batch
    if (const auto* text = std::get_if<std::string>(&fact)) row.set(name, to_utf8(*text));
    if (const auto number = FixedSetting{name, fact}.number()) row.set(name, *number);
  }
  for (const Listed& list : stored_lists(reported)) copy_into(list.values, row.at(list.name));
  for (std::size_t i = 0; i < std::min(reported.coordinates.size(), most_coordinates); ++i) {
    row.at("coordinates_A")[i] = reported.coordinates[i].A;
    row.at("coordinates_A_se")[i] = reported.coordinates[i].A_se;
  }
  const std::vector<Field> own = reported.all_fields();
  const Results results = reported.results(own);
  const std::size_t first = row.fields().size() - own.size();
  for (std::size_t i = 0; i < own.size(); ++i) copy_into(results.at(i, 0), row.at(first + i));
}

void record_failure(Failure failure, std::string_view message, ResultRow row) {
  row.set("failure", static_cast<double>(failure));
  row.set("error", to_utf8(message));
}

}  // namespace monorun
