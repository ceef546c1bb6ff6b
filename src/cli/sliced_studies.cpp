#include "cli/sliced_studies.hpp"

#include "cli/study_text.hpp"
#include "input/bytes/encoding.hpp"

namespace monorun {

Flag where_flag() { return {"where", "CONDITIONS", "keep only these points, as in v=0.2,scheme=euler,A>1"}; }

std::vector<Expression> expressions_in(const Arguments& arguments, const std::string& flag) {
  std::vector<Expression> expressions;
  if (const auto text = arguments.text(flag)) {
    for (std::string& part : split_outside_brackets(*text))
      expressions.push_back({"--" + flag, std::move(part)});
  }
  return expressions;
}

Slice slice_of_operands(const Arguments& arguments, std::optional<std::vector<Expression>> keys,
                        std::vector<Expression> columns) {
  Studies studies;
  std::vector<std::filesystem::path> paths;
  for (const std::string& operand : arguments.operands) {
    const std::filesystem::path directory = study_directory(operand);
    const std::filesystem::path path = study_path(directory);
    // As it was typed, but for a slash that a shell has added.
    std::string name = to_utf8(directory.string());
    while (name.size() > 1 && name.ends_with('/')) name.pop_back();
    studies.emplace_back(name, stored_study(path), path);
    for (const std::filesystem::path& earlier : paths) {
      if (std::filesystem::equivalent(earlier, path))
        throw InputError(fmt::format("{} is named twice. Name it once.", directory.string()));
    }
    paths.push_back(path);
  }
  return make_slice(studies, std::move(keys), std::move(columns), arguments.text("where").value_or(""));
}

}  // namespace monorun
