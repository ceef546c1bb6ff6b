#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/study_text.hpp"
#include "sensitivity/of_design.hpp"
#include "slices/row_formula.hpp"
#include "study/verify.hpp"

namespace monorun {
namespace {

nlohmann::ordered_json json_of_indices(const DesignSensitivity& found) {
  return {{"names", found.names},
          {"ranges", found.ranges},
          {"S1", found.indices.first},
          {"S1_conf", found.half_widths.first},
          {"ST", found.indices.total},
          {"ST_conf", found.half_widths.total},
          {"noise_share", found.noise_share},
          {"unexplained_share", found.unexplained_share},
          {"points", found.points},
          {"paths", found.paths},
          {"notes", found.notes}};
}

nlohmann::ordered_json json_with_means(const Design& design, const std::vector<Moments>& replicates) {
  nlohmann::ordered_json json;
  try {
    json = json_of_indices(sensitivity_of_design(design, replicates));
  } catch (const InputError& error) {
    json["refusal"] = error.what();
  }
  for (const Moments& values : replicates) json["means"].push_back(values.mean());
  return json;
}

std::string table_of_indices(const std::string& expression, const DesignSensitivity& found,
                             const Schema& schema) {
  const std::string_view row_name = schema.row_name;
  const std::size_t width =
      std::max<std::size_t>(9, std::ranges::max(found.names, {}, &std::string::size).size());
  std::string text = fmt::format(
      "Sobol indices of the mean of {}, from {} {}s{} at {} points\n\n{:<{}}  {:<16}{:<16}range\n",
      expression, found.paths, row_name,
      schema.ensemble > 1 ? fmt::format(" of {} paths", schema.ensemble) : "", found.points, "parameter",
      width, "S1", "ST");
  for (std::size_t i = 0; i < found.names.size(); ++i) {
    text += fmt::format("{:<{}}  {:.3f} +- {:.3f}  {:.3f} +- {:.3f}  {}\n", found.names[i], width,
                        found.indices.first[i], found.half_widths.first[i], found.indices.total[i],
                        found.half_widths.total[i],
                        with_unit(found.ranges[i], schema.unit_of(found.names[i]).name));
  }
  text += fmt::format(
      "\n"
      "S1 is the share of the variance that a parameter explains alone, and ST includes its interactions.\n"
      "+- is half the 95% confidence interval. Noise makes {:.1f}% of the variance of single {}s, and is "
      "kept\n"
      "out of the indices. The fit leaves {:.1f}% of the rest unexplained, which the intervals allow for.\n",
      100 * found.noise_share, row_name, 100 * found.unexplained_share);
  for (const std::string& note : found.notes) text += note + '\n';
  if (const std::string note = note_on_ensembles(std::array{Expression{"--of", expression}}, schema);
      !note.empty())
    text += note + '\n';
  return text;
}

int sensitivity(const Command& command, const std::vector<std::string>& words) {
  const Arguments arguments = parse_arguments(command, words);
  const auto expression = arguments.text("of");
  if (!expression)
    throw InputError("--of is missing. Name a result or an expression, as in --of 'A_star / A'.");
  if (arguments.has("by-point") && !arguments.has("json"))
    throw InputError("--by-point is for JSON. Add --json.");
  const std::filesystem::path path = study_path(study_directory(arguments.operand()));
  const Study study = stored_study(path);
  if (study.task->schema().is_list)
    throw InputError(fmt::format(
        "{} holds a batch of files, and no design. `monorun table` compares its groups.", path.string()));
  const StudyFile file = StudyFile::open(path, hdf5::Access::read, study.task->schema());
  if (!same_values(study.design->points.values(), file.layout().points.values()))
    throw InputError(
        fmt::format("The points of {} are not those of its configuration. Run it again with another --out.",
                    path.string()));
  const auto found =
      values_by_point(std::array{Expression{"--of", *expression}}, study, file, flagged(file.read_done()));
  std::vector<Moments> replicates(found[0].size());
  std::ranges::transform(found[0], replicates.begin(), &PointValues::values);
  if (!arguments.has("json")) {
    fmt::print(
        "{}", table_of_indices(*expression, sensitivity_of_design(*study.design, replicates), file.schema()));
    return exit_done;
  }
  nlohmann::ordered_json json = arguments.has("by-point")
                                    ? json_with_means(*study.design, replicates)
                                    : json_of_indices(sensitivity_of_design(*study.design, replicates));
  json["expression"] = *expression;
  fmt::print("{}\n", json.dump());
  return exit_done;
}

}  // namespace

Command sensitivity_command() {
  return {"sensitivity",
          "DIR",
          "Find which parameters of a study matter: Sobol indices, with confidence intervals.",
          {{"of", "EXPRESSION", "a formula of the results, parameters and settings (required)"},
           {"json", "", "print names, S1, S1_conf, ST, ST_conf and noise_share as JSON"},
           {"by-point", "", "add each point's mean to the JSON, even if no indices can be given"}},
          "monorun sensitivity results/paper-rule --of 'A_star / A'",
          "",
          sensitivity};
}

}  // namespace monorun
