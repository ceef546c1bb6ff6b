#include "study/latex_table.hpp"

#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "base/text.hpp"

namespace monorun {
namespace {

constexpr std::size_t latex_rows_a_page = 40;
constexpr std::string_view latex_table_end = "\\hline\n\\end{tabular}}\\par\n";

std::string to_latex(std::string_view text) {
  std::string latex(text);
  // LaTeX would join the two hyphens of a flag.
  for (const auto& [plain, marked] : {std::pair("_", "\\_"), {"%", "\\%"}, {"+-", "$\\pm$"}, {"--", "-{}-"}})
    latex = replace_all(latex, plain, marked);
  return latex;
}

std::string symbol_of(std::string_view name) {
  static const std::map<std::string_view, std::string> symbols{{"epsilon", "$\\varepsilon$"},
                                                               {"sigma", "$\\sigma$"},
                                                               {"sigma1", "$\\sigma_1$"},
                                                               {"sigma2", "$\\sigma_2$"},
                                                               {"truth", "true $A$"},
                                                               {"basis_weight", "basis weight"},
                                                               {"cv", "CV"},
                                                               {"md_cd", "MD/CD"},
                                                               {"profile_cv", "CV of the profile"}};
  if (const auto found = symbols.find(name); found != symbols.end()) return found->second;
  return name.size() == 1 && name != "_" ? fmt::format("${}$", name) : to_latex(name);
}

}  // namespace

LatexTable::LatexTable(const Schema& schema, const Points& parameters, const Points& derived)
    : schema_(schema) {
  const std::vector<std::string_view> names = schema.columns();
  for (std::size_t column = 0; column < names.size(); ++column) {
    const bool is_derived = column >= parameters.parameters();
    Moments values;
    for (std::size_t i = 0; i < parameters.size(); ++i)
      values.add(is_derived ? derived[i][column - parameters.parameters()] : parameters[i][column]);
    if (std::isnan(values.mean())) continue;
    has_truth_ = has_truth_ || names[column] == schema.true_A;
    if (values.sd() > 0 || names[column] == schema.true_A) {
      shown_.push_back(column);
      header_.push_back(symbol_of(names[column]));
    } else {
      constants_.push_back(fmt::format("{} = {:.6g}", symbol_of(names[column]), values.mean()));
    }
  }
  if (!schema.estimates_A()) {
    header_.emplace_back("replicates");
    for (const Summarised& own : schema.own_summaries) header_.push_back(symbol_of(own.name));
  } else if (has_truth_) {
    header_.insert(header_.end(), {"ok", "corrected $A$", "bias", "RMSE", "coverage", "$A^*$", "bias"});
  } else {
    header_.insert(header_.end(), {"ok", "corrected $A$", "$A^*$"});
  }
}

// It shrinks only if it is wider than the line.
std::string LatexTable::head() const {
  return fmt::format(
      "\\noindent\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{\\small"
      "\\setlength{{\\tabcolsep}}{{4pt}}\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n",
      std::string(header_.size(), 'r'), fmt::join(header_, " & "));
}

std::string LatexTable::start(const std::string& status) const {
  std::string legend(legend_of_results);
  if (schema_.estimates_A()) {
    legend =
        "Estimates are mean +- standard deviation between paths, and $A^*$ is the paper's. The column ok "
        "counts the paths with that verdict.";
    if (has_truth_)
      legend +=
          " Bias and RMSE are relative to the true $A$, and coverage is the share of 95% intervals that hold "
          "it.";
  }
  return fmt::format(
      "% Compile this file alone, or \\input it into a document that loads graphicx.\n"
      "\\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\\def\\monorunend{{}}\\else\n"
      "\\documentclass{{article}}\\usepackage{{graphicx}}\\usepackage[a4paper,margin=20mm]{{geometry}}\n"
      "\\def\\monorunend{{\\end{{document}}}}\\begin{{document}}\\fi\n\\noindent {} {}{}\\par\\medskip\n{}",
      to_latex(status), to_latex(legend),
      constants_.empty() ? "" : fmt::format(" Throughout, {}.", fmt::join(constants_, ", ")), head());
}

std::string LatexTable::row(const PointSummary& summary, std::size_t number) const {
  TextRow cells;
  for (const std::size_t column : shown_) cells.push_back(rounded("{:.6g}", summary.columns[column]));
  if (schema_.estimates_A()) {
    const Moments& corrected = summary.of("A_corrected");
    const double A = summary.true_A();
    const auto bias = [&](const Moments& moments) {
      return rounded("${:+.2f}$%", 100 * (moments.mean() / A - 1));
    };
    cells.insert(cells.end(),
                 {fmt::format("{}/{}", summary.verdicts[0], summary.paths_done), mean_and_sd(corrected)});
    if (has_truth_) {
      cells.insert(cells.end(), {bias(corrected), rounded("{:.2f}%", 100 * corrected.rmse(A) / A),
                                 rounded("{:.0f}%", 100 * summary.coverage.mean())});
    }
    cells.push_back(mean_and_sd(summary.of("A_star")));
    if (has_truth_) cells.push_back(bias(summary.of("A_star")));
  } else {
    cells.push_back(std::to_string(summary.paths_done));
    for (const Moments& moments : summary.moments)
      cells.push_back(mean_and(moments, moments.standard_error()));
  }
  return (number > 0 && number % latex_rows_a_page == 0 ? std::string(latex_table_end) + head() : "") +
         to_latex(fmt::format("{} \\\\\n", fmt::join(cells, " & ")));
}

std::string LatexTable::end() { return std::string(latex_table_end) + "\\monorunend\n"; }

}  // namespace monorun
