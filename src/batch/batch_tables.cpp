#include "batch/batch_tables.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/digits.hpp"
#include "base/files.hpp"
#include "batch/file_task.hpp"
#include "slices/slice_tables.hpp"
#include "study/table_rows.hpp"
#include "task/escapes.hpp"

namespace monorun {
namespace {

constexpr std::size_t most_groups_on_terminal = 60;

// Long texts come last, and each row stays one line.
void add_file_row(const Overview& overview, std::size_t file, const Results& results, std::size_t row,
                  CsvLine line) {
  line.add("file", csv_cell(overview.names().at(file)));
  for (const Label* key : overview.keys()) {
    if (key->role == Label::Role::group) line.add(key->named.name, csv_cell(key->at(file)));
  }
  const Fields fields = results.fields();
  const auto add_text = [&](std::size_t i) {
    line.add(fields[i].name, csv_cell(printable(replace_all(results.text(i, row), "\n", " "))));
  };
  const auto is_last = [&](std::size_t i) { return fields[i].name == "reason" || fields[i].name == "notes"; };
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].is_text && !is_last(i)) add_text(i);
    if (fields[i].is_array()) continue;
    const double value = results.at(i, row)[0];
    fields[i].words.empty() ? line.add(fields[i].name, value)
                            : line.add(fields[i].name, fields[i].word(value));
  }
  line.add("is_outlier", overview.is_outlier(file) ? "1" : "0");
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (is_last(i)) add_text(i);
  }
  if (overview.is_partial()) line.add("partial", "1");
  line.end();
}

void write_estimates(const Overview& overview, TextFile& table) {
  std::string text;
  add_file_row(overview, 0, Results(overview.file().schema().fields, 1), 0, {text, true});
  table.write(text);
  in_blocks(overview.done(), 256, [&](Paths paths) {
    const Results results = overview.file().read_results(paths, Results::Part::texts_and_numbers);
    text.clear();
    for (std::size_t row = 0; row < paths.size(); ++row)
      add_file_row(overview, paths[row], results, row, {text, false});
    table.write(text);
  });
}

std::string group_row(const Overview& overview, const Overview::Group& group, bool is_header) {
  std::string text;
  CsvLine line(text, is_header);
  for (const Label* key : overview.keys()) line.add(key->named.name, csv_cell(key->at(group.first_file)));
  line.add("files", std::to_string(group.files));
  line.add("failed", std::to_string(group.failed));
  for (std::size_t i = 0; i < group.verdicts.size(); ++i)
    line.add(names_of<Verdict>[i], std::to_string(group.verdicts[i]));
  line.add("averaged", group.moments[0].count());
  for (std::size_t i = 0; i < group.moments.size(); ++i) {
    const std::string& name = overview.file().schema().fields[overview.averaged()[i]].name;
    line.add(name, group.moments[i].mean(), "_mean");
    line.add(name, group.moments[i].standard_error(), "_se");
    line.add(name, group.moments[i].sd(), "_sd");
  }
  if (overview.is_partial()) line.add("partial", "1");
  line.end();
  return text;
}

std::string as_list(const std::vector<std::string>& notes, std::string (*escape)(std::string_view)) {
  std::string text;
  for (const std::string& note : notes) text += "- " + escape(note) + "\n";
  return text;
}

std::string write_all(const Overview& overview, const std::filesystem::path& directory) {
  TextFile estimates(directory / table_names[TablePiece::estimates]);
  TextFile csv(directory / table_names[TablePiece::csv]);
  TextFile markdown(directory / table_names[TablePiece::markdown]);
  TextFile latex(directory / table_names[TablePiece::latex]);
  write_estimates(overview, estimates);
  csv.write(group_row(overview, overview.groups()[0], true));
  for (const Overview::Group& group : overview.groups()) csv.write(group_row(overview, group, false));
  Slice slice = overview.slice();
  const std::vector<std::string> notes = overview.notes();
  markdown.write("# Batch summary\n\n" + table_of(slice, TableFormat::md, {}) + "\n" +
                 as_list(notes, escape_markdown));
  latex.write(table_of(slice, TableFormat::latex, {"", "tab:groups"}));
  for (TextFile* file : {&estimates, &csv, &markdown, &latex}) file->commit();
  if (slice.rows.size() > most_groups_on_terminal) {
    slice.notes.push_back(
        fmt::format("{} more groups are in summary.csv.", slice.rows.size() - most_groups_on_terminal));
    slice.rows.resize(most_groups_on_terminal);
  }
  return table_of(slice, TableFormat::text, {}) + as_list(notes, printable);
}

}  // namespace

std::optional<std::string> write_batch_tables(const World& world, const TableOrder& order) {
  std::string table;
  bool is_sound = false;
  world.on_root([&] {
    const StudyFile file = StudyFile::open(order.study, hdf5::Access::read, *order.layout.schema);
    const Overview overview(file, order.task.labels(), shape_of_stored(read_study_attributes(order.study)));
    is_sound = overview.digest() == order.digest;
    if (is_sound) table = write_all(overview, order.study.parent_path());
  });
  world.broadcast(is_sound);
  return is_sound ? std::optional(table) : std::nullopt;
}

std::string report_content(const Overview& overview) {
  using Json = nlohmann::json;
  const Slice slice = overview.slice();
  Json content{{"notes", overview.notes()}, {"unfinished", slice.notes},
               {"keys", Json::array()},     {"failures", Json::array()},
               {"outliers", Json::array()}, {"unit_name", overview.keys().back()->named.name}};
  for (const Label* key : overview.keys()) {
    if (key->role == Label::Role::group) content["keys"].push_back(key->named.name);
  }
  for (const Expression& column : slice.columns) content["results"].push_back(column.text);
  for (std::size_t i = 0; i < slice.rows.size(); ++i) {
    const Overview::Group& group = overview.groups()[i];
    Json own{{"files", group.files},    {"failed", group.failed}, {"verdicts", group.verdicts},
             {"values", Json::array()}, {"is_ok", Json::array()}, {"is_outlier", Json::array()}};
    for (const Label* key : overview.keys()) own["labels"].push_back(key->at(group.first_file));
    for (const Average& cell : slice.rows[i].cells)
      own["cells"].push_back(
          {{"mean", cell.mean},
           {"reach", student_95(cell.freedom) * cell.error},
           {"text", cell.values == 0 ? "none" : RoundedValue(cell.mean, cell.error).plain("±")}});
    for (const std::uint32_t file : group.measured) {
      const auto [value, error] = overview.main_of(file);
      own["values"].push_back(value);
      own["is_ok"].push_back(overview.is_ok(file));
      own["is_outlier"].push_back(overview.is_outlier(file));
      if (overview.is_outlier(file))
        content["outliers"].push_back({overview.names().at(file), RoundedValue(value, error).plain("±"), i});
    }
    content["groups"].push_back(std::move(own));
  }
  for (const auto& [file, message] : overview.failures())
    content["failures"].push_back({overview.names().at(file), message});
  return content.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace monorun
