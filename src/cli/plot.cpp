#include <map>
#include <nlohmann/json.hpp>

#include "base/digits.hpp"
#include "base/messages.hpp"
#include "cli/commands.hpp"
#include "cli/python_part.hpp"
#include "cli/sliced_studies.hpp"
#include "input/bytes/encoding.hpp"
#include "slices/curve_fit.hpp"
#include "slices/slice_tables.hpp"
#include "slices/symbols.hpp"

namespace monorun {
namespace {

using Json = nlohmann::ordered_json;

double parse_millimetres(std::string_view text) {
  const std::string lower = lower_case(text);
  for (const auto& [unit, length] : {std::pair("mm", 1.0), {"cm", 10}, {"in", 25.4}, {"pt", 25.4 / 72.27}}) {
    if (lower.ends_with(unit))
      return length * parse_real(trim(text.substr(0, text.size() - 2)), {40 / length, 600 / length});
  }
  throw InputError(fmt::format("{} is no width. Give it with its unit, as in 85mm, 17cm, 3.4in or 246pt.",
                               in_quotes(text)));
}

std::string parse_logarithmic(std::string_view text) {
  std::string axes = replace_all(replace_all(lower_case(text), "color", "c"), ",", "");
  if (axes.find_first_not_of("xyc") == std::string::npos) return axes;
  throw InputError(fmt::format("{} names no axes. Use x, y or xy, and c for the colour.", in_quotes(text)));
}

Json json_of_value(const Value& value) {
  return std::visit([](const auto& own) { return Json(own); }, value);
}

Json json_of_names(std::span<const Expression> expressions, const UnitKinds& unit_kinds) {
  Json names = Json::array();
  for (const Expression& one : expressions) {
    const auto kind = unit_kinds.find(one.text);
    names.push_back({{"text", one.text},
                     {"symbols", symbols_of(one.text)},
                     {"unit", kind == unit_kinds.end() ? "" : kept_unit(kind->second).name}});
  }
  return names;
}

Json json_of_fit(FitLaw law, const CurveFit& fit) {
  const bool is_line = law == FitLaw::line;
  const double factor = std::exp(fit.offset);
  return {{is_line ? "slope" : "exponent", fit.slope},
          {is_line ? "slope_se" : "exponent_se", fit.slope_error},
          {is_line ? "intercept" : "factor", is_line ? fit.offset : factor},
          {is_line ? "intercept_se" : "factor_se", fit.offset_error * (is_line ? 1 : factor)},
          {"reduced_chi2", fit.misfit},
          {"points", fit.points}};
}

// The rows of a slice whose first keys are the same make a curve, or a map.
class Plot {
 public:
  Plot(Slice slice, std::size_t by_keys, std::optional<FitLaw> law)
      : slice_(std::move(slice)), by_keys_(by_keys), law_(law) {
    for (std::span<const SliceRow> rest = slice_.rows; !rest.empty();) {
      const auto end =
          std::ranges::find_if(rest, [&](const SliceRow& row) { return by_of(row) != by_of(rest[0]); });
      const std::span<const SliceRow> rows(rest.begin(), end);
      for (std::size_t column = 0; column < slice_.columns.size(); ++column) add_curve(rows, column);
      rest = rest.subspan(rows.size());
    }
  }

  [[nodiscard]] Json json() const {
    const std::span<const Expression> keys = slice_.keys;
    std::vector<Expression> averaged;
    for (const std::string& name : slice_.averaged) averaged.push_back({"", name});
    return {{"fits", fits_},
            {"curves", curves_},
            {"averaged_over", slice_.averaged},
            {"notes", notes()},
            {"names",
             {{"by", json_of_names(keys.first(by_keys_), slice_.unit_kinds)},
              {"axes", json_of_names(keys.subspan(by_keys_), slice_.unit_kinds)},
              {"values", json_of_names(slice_.columns, slice_.unit_kinds)},
              {"averaged", json_of_names(averaged, slice_.unit_kinds)}}},
            {"has_warning", !slice_.warnings.empty()},
            {"is_partial", !slice_.notes.empty()}};
  }

  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> notes = remarks_on(slice_);
    if (lacking_ > 0) notes.push_back(fmt::format("{} point(s) have no value, and are not drawn.", lacking_));
    notes.insert(notes.end(), of_fits_.begin(), of_fits_.end());
    return notes;
  }

 private:
  [[nodiscard]] Json by_of(const SliceRow& row) const {
    Json by = Json::object();
    // NaN would differ from itself.
    for (std::size_t i = 0; i < by_keys_; ++i)
      by[slice_.keys[i].text] = spell(row.keys[i]).empty() ? Json() : json_of_value(row.keys[i]);
    return by;
  }

  void add_curve(std::span<const SliceRow> rows, std::size_t column) {
    const bool is_map = slice_.keys.size() - by_keys_ == 2;
    Json curve{{"by", by_of(rows[0])}, {"expression", slice_.columns[column].text}};
    for (const SliceRow& row : rows) {
      curve["x"].push_back(json_of_value(row.keys[by_keys_]));
      if (is_map) curve["y"].push_back(json_of_value(row.keys.back()));
      curve["mean"].push_back(row.cells[column].mean);
      curve["se"].push_back(row.cells[column].error);
      curve["n"].push_back(row.cells[column].values);
      curve["few"].push_back(row.is_thin(column));
      curve["doubted"].push_back(2 * row.doubted > row.paths);
      curve["mark"].push_back(row.cells[column].mark);
      lacking_ += row.cells[column].values == 0 && !is_map ? 1 : 0;
    }
    if (law_) add_fit(*law_, rows, column);
    curves_.push_back(std::move(curve));
  }

  [[noreturn]] void refuse_labels(std::span<const SliceRow> rows) const {
    constexpr std::size_t most = 8;
    std::vector<std::string> labels;
    for (const SliceRow& row : rows.first(std::min(most, rows.size())))
      labels.push_back(in_quotes(spell(row.keys.back())));
    if (rows.size() > most) labels.emplace_back("...");
    throw InputError(
        fmt::format("--fit needs numbers along --x, but {} has the labels {}. Labels count as numbers only "
                    "if all have the same text around the number, as 0.5mM and 2mM do. Rename them, choose "
                    "another --x, or drop --fit.",
                    slice_.keys.back().text, fmt::join(labels, ", ")));
  }

  void add_fit(FitLaw law, std::span<const SliceRow> rows, std::size_t column) {
    std::vector<double> x;
    std::vector<Average> y;
    for (const SliceRow& row : rows) {
      if (!std::holds_alternative<double>(row.keys.back())) refuse_labels(rows);
      x.push_back(std::get<double>(row.keys.back()));
      y.push_back(row.cells[column]);
    }
    const CurveFit fit = fit_curve(law, x, y);
    fits_.push_back({{"by", by_of(rows[0])}, {"expression", slice_.columns[column].text}});
    fits_.back().update(json_of_fit(law, fit));
    std::string note = slice_.columns[column].text;
    for (std::size_t i = 0; i < by_keys_; ++i)
      note += fmt::format("{} {} = {}", i == 0 ? " at" : ",", slice_.keys[i].text, spell(rows[0].keys[i]));
    note += std::isnan(fit.slope) ? " has too few points for a fit."
                                  : fmt::format(" has the {} {}.", law == FitLaw::line ? "slope" : "exponent",
                                                RoundedValue(fit.slope, fit.slope_error).plain());
    if (fit.points < rows.size())
      note += fmt::format(" {} point(s) without a {}value are left out.", rows.size() - fit.points,
                          law == FitLaw::line ? "" : "positive ");
    // Three standard deviations of chi-squared, and more for the errors' own roughness.
    if (fit.misfit > 2 + 3 * std::sqrt(2 / (static_cast<double>(fit.points) - 2)))
      note += fmt::format(
          " The fit misses the points by {:.2g} times their errors, so it holds only roughly; its quoted "
          "error allows for that.",
          std::sqrt(fit.misfit));
    of_fits_.push_back(note);
  }

  Slice slice_;
  std::size_t by_keys_, lacking_ = 0;
  std::optional<FitLaw> law_;
  Json curves_ = Json::array(), fits_ = Json::array();
  std::vector<std::string> of_fits_;
};

Expression only_expression(const Arguments& arguments, const std::string& flag) {
  const std::vector<Expression> found = expressions_in(arguments, flag);
  if (found.size() != 1)
    throw InputError(fmt::format("--{} needs one name or expression. See `monorun plot --help`.", flag));
  return found[0];
}

int plot(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const auto out = arguments.text("out");
  if (!out) throw InputError("--out is missing. Name a file that ends in .pdf, .png, .svg or .eps.");
  const bool is_map = arguments.has("color");
  const auto law = arguments.parsed("fit", parse_choice<FitLaw>);
  if (is_map && law) throw InputError("--fit is for curves, and --color draws a map. Keep one.");
  std::vector<Expression> keys = expressions_in(arguments, "by");
  const std::size_t by_keys = keys.size();
  keys.push_back(only_expression(arguments, "x"));
  if (is_map || !arguments.has("y")) keys.push_back(only_expression(arguments, "y"));
  const std::string of_values = is_map ? "color" : "y";
  if (arguments.has(of_values + "-label") && expressions_in(arguments, of_values).size() > 1)
    throw InputError(
        fmt::format("--{0}-label names one expression, and --{0} has several. Drop it.", of_values));
  if (arguments.has("color-label") && !is_map) throw InputError("--color-label is for a map. Add --color.");
  std::vector<std::string> line{
      fmt::format("--width={}", arguments.parsed("width", parse_millimetres).value_or(85)),
      "--log=" + arguments.parsed("log", parse_logarithmic).value_or(""), "--out=" + *out};
  for (const char* flag : {"overwrite", "json"}) {
    if (arguments.has(flag)) line.push_back(fmt::format("--{}", flag));
  }
  const Plot figure(slice_of_operands(arguments, keys, expressions_in(arguments, of_values)), by_keys, law);
  for (const std::string& note : figure.notes()) tell("{}", note);
  Json content = figure.json();
  for (const std::string axis : {"x", "y", "color"})
    content["labels"][axis] = to_utf8(arguments.text(axis + "-label").value_or(""));
  make_standard_input(content.dump());
  become_script("plot.py", "matplotlib", line);
}

}  // namespace

Command plot_command() {
  return {
      "plot",
      "DIR...",
      "Plot mean results, or formulas of them, as curves or a colour map, ready for a journal.",
      {{"x", "EXPRESSION", "the quantity on the horizontal axis (required)"},
       {"y", "EXPRESSIONS", "the quantities on the vertical axis, one panel each (required)"},
       {"by", "NAMES",
        "one curve or map per value of these parameters; the name study stands for the directory"},
       where_flag(),
       {"color", "EXPRESSIONS", "draw a colour map of these quantities over --x and --y"},
       {"log", "AXES", "the logarithmic axes: x, y or xy; add c for the colour scale"},
       {"fit", "LAW", "fit each curve with a straight line (line) or a power law (power)"},
       {"x-label", "TEXT", "your own label for the horizontal axis, for example with a unit"},
       {"y-label", "TEXT", "the same for the vertical axis"},
       {"color-label", "TEXT", "the same for the colour bar"},
       {"width", "WIDTH", "the width of the figure (default: 85mm)"},
       {"out", "FILE", "the file to write: .pdf, .png, .svg or .eps (required)"},
       {"json", "", "print the fits and the curves as JSON"},
       {"overwrite", "", "replace an existing file even if monorun did not draw it"}},
      "monorun plot results/scaling --x epsilon --y 'k_star * dt' --by A --log xy --fit power --out k.pdf",
      "",
      plot};
}

}  // namespace monorun
