#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/study_sensitivity.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

int sensitivity(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const auto expression = arguments.text("of");
  if (!expression)
    throw InputError("--of is missing. Name a result or an expression, as in --of 'A_star / A'.");
  const StudySensitivity found =
      sensitivity_of_study(study_path(study_directory(arguments.operand())), *expression);
  fmt::print("{}", arguments.has("json") ? found.json() + '\n' : found.table());
  return exit_done;
}

}  // namespace

std::string StudySensitivity::json() const {
  return nlohmann::ordered_json{{"expression", expression},
                                {"names", names},
                                {"ranges", ranges},
                                {"S1", indices.first},
                                {"S1_conf", half_widths.first},
                                {"ST", indices.total},
                                {"ST_conf", half_widths.total},
                                {"noise_share", noise_share},
                                {"unexplained_share", unexplained_share},
                                {"points", points},
                                {"paths", paths},
                                {"notes", notes}}
      .dump();
}

std::string StudySensitivity::table() const {
  const std::size_t width = std::max<std::size_t>(9, std::ranges::max(names, {}, &std::string::size).size());
  std::string text = fmt::format(
      "Sobol indices of the mean of {}, from {} paths at {} points\n\n{:<{}}  {:<16}{:<16}range\n",
      expression, paths, points, "parameter", width, "S1", "ST");
  for (std::size_t i = 0; i < names.size(); ++i) {
    text += fmt::format("{:<{}}  {:.3f} +- {:.3f}  {:.3f} +- {:.3f}  {}\n", names[i], width, indices.first[i],
                        half_widths.first[i], indices.total[i], half_widths.total[i], ranges[i]);
  }
  text += fmt::format(
      "\nS1 is the share of the variance that a parameter explains alone, and ST with its interactions. +- "
      "is half the 95% interval.\n"
      "Noise makes {:.1f}% of the variance of single paths, and is kept out of the indices. The fit misses "
      "{:.1f}% of the rest.\n",
      100 * noise_share, 100 * unexplained_share);
  for (const std::string& note : notes) text += note + '\n';
  return text;
}

Command sensitivity_command() {
  return {"sensitivity",
          "DIR",
          "Find which parameters of a study matter: Sobol indices, with their intervals.",
          {{"of", "EXPRESSION", "a formula of the results, parameters and settings (required)"},
           {"json", "", "print names, S1, S1_conf, ST, ST_conf and noise_share as JSON"}},
          "monorun sensitivity results/paper-rule --of 'A_star / A'",
          "",
          sensitivity};
}

}  // namespace monorun
