#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/sliced_studies.hpp"
#include "slices/slice_tables.hpp"

namespace monorun {
namespace {

std::string parse_label(std::string_view text) {
  if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:-_.") ==
      std::string_view::npos)
    return std::string(text);
  throw InputError(
      fmt::format("{} is no label. Use letters, digits and the signs : - _ . alone.", in_quotes(text)));
}

int table(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  if (!arguments.has("columns"))
    throw InputError("--columns is missing. Name results or expressions, as in --columns 'A_star / A, D'.");
  const auto format = arguments.parsed("format", parse_choice<TableFormat>).value_or(TableFormat::text);
  if (format != TableFormat::latex && (arguments.has("caption") || arguments.has("label")))
    throw InputError("--caption and --label are for LaTeX. Add --format latex.");
  const TableTitles titles{arguments.text("caption").value_or(""),
                           arguments.parsed("label", parse_label).value_or("tab:results")};
  const Slice slice = slice_of_operands(
      arguments, arguments.has("by") ? std::optional(expressions_in(arguments, "by")) : std::nullopt,
      expressions_in(arguments, "columns"));
  fmt::print("{}", table_of(slice, format, titles));
  // The other formats go into a file, unread.
  for (const std::string& remark :
       format == TableFormat::text ? std::vector<std::string>() : remarks_on(slice))
    tell("{}", remark);
  if (format == TableFormat::latex && !fits_a_page(slice))
    tell("The table may not fit a page. Choose fewer --columns, or fewer rows with --where.");
  return exit_done;
}

}  // namespace

Command table_command() {
  return {
      "table",
      "DIR...",
      "Print a table of mean results, or of formulas of them, from one study or several.",
      {{"columns", "EXPRESSIONS", "comma-separated formulas of results, parameters and settings (required)"},
       {"by", "NAMES",
        "one row per value of these parameters; the name study stands for the directory (default: all that "
        "vary)"},
       where_flag(),
       {"format", "FORMAT", "text, csv, md or latex (default: text)"},
       {"caption", "TEXT", "the start of a LaTeX table's caption"},
       {"label", "LABEL", "a LaTeX table's label (default: tab:results)"}},
      "monorun table results/demo --columns 'A_star / A, D' --by A --where v=0.1",
      "",
      table};
}

}  // namespace monorun
