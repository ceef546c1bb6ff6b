#include "cli/study_text.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include "base/values.hpp"
#include "batch/file_task.hpp"
#include "input/bytes/text_reader.hpp"
#include "store/study_file.hpp"

namespace monorun {
namespace {

namespace po = boost::program_options;

constexpr std::size_t largest_study_file = 32U << 20U;

std::string_view without_comment(std::string_view line) {
  line = trim(line.substr(0, line.find('#')));
  const std::size_t semicolon = line.find(';');
  if (semicolon == std::string_view::npos) return line;
  // Where the comma is decimal, people separate lists with semicolons.
  const std::string_view rest = trim(line.substr(semicolon + 1));
  if (semicolon > 0 && !rest.empty() && to_number(trim(rest.substr(0, rest.find_first_of(";,"))))) {
    throw InputError(
        fmt::format("a semicolon starts a comment, but a number follows it in {}. Separate values with ', ', "
                    "and start comments with #.",
                    in_quotes(line)));
  }
  return trim(line.substr(0, semicolon));
}

// In an equation, people separate statements with semicolons.
void refuse_second_statement(std::string_view line) {
  line = trim(line.substr(0, line.find('#')));
  const std::size_t semicolon = line.find(';');
  if (semicolon == 0 || semicolon == std::string_view::npos) return;
  const auto sides = split(line.substr(semicolon + 1), '=');
  if (sides.size() < 2 || sides[0].find(' ') != std::string_view::npos) return;
  throw InputError(
      fmt::format("a semicolon starts a comment, but a setting follows it in {}. Give one a line, and start "
                  "comments with #.",
                  in_quotes(line)));
}

// A formula goes on where its line ends, or the next begins, with an operator or inside brackets.
bool continues(std::string_view formula, std::string_view line) {
  const auto is_operator = [](char c) {
    return std::string_view("+-*/^,(").find(c) != std::string_view::npos;
  };
  const bool is_open =
      formula.empty() || is_operator(formula.back()) || formula.find('(') != std::string_view::npos;
  const std::size_t equals = line.find('=');
  const bool has_key = equals != std::string_view::npos &&
                       line.substr(0, equals).find_first_of("<>!(") == std::string_view::npos &&
                       !line.substr(equals).starts_with("==");
  return !has_key && (is_open || is_operator(line[0]));
}

std::string without_quotes(const std::string& value) {
  const bool is_quoted =
      value.size() >= 2 && value.front() == value.back() && (value[0] == '"' || value[0] == '\'');
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

// Boost reads a line at a time here, as it reports no line numbers itself.
po::option parse_line(std::string_view section, std::string_view line) {
  std::istringstream stream(fmt::format("{}\n{}", section, line));
  const po::options_description any_key;
  try {
    const po::parsed_options parsed = po::parse_config_file(stream, any_key, true);
    if (parsed.options.size() == 1 && !line.starts_with('=')) return parsed.options[0];
  } catch (const po::error&) {  // reported below
  }
  throw InputError(
      fmt::format("cannot read {}. Write `key = value`, `[section]` or a # comment.", in_quotes(line)));
}

}  // namespace

std::string read_study_text(std::unique_ptr<Bytes> bytes) {
  std::string text;
  TextReader reader(std::move(bytes), largest_study_file);
  while (const auto line = reader.next_line()) {
    (text += plain_punctuation(*line)) += '\n';
    if (text.size() > largest_study_file) {
      throw InputError(fmt::format("{} is over {}, the limit for a study file. Is it the right file?",
                                   reader.name(), format_bytes(largest_study_file)));
    }
  }
  return text;
}

Settings parse_study_text(const std::string& text, const std::string& name) {
  Settings settings;
  std::string section;
  std::istringstream lines(text);
  std::size_t number = 0;
  std::size_t section_start = 0;
  for (std::string whole_line; std::getline(lines, whole_line);) {
    const std::string place = fmt::format("{}, line {}", name, ++number);
    naming(place, [&] {
      const std::string_view line = without_comment(whole_line);
      const bool in_model = lower_case(section) == "[model]";
      if (in_model) refuse_second_statement(whole_line);
      if (line.starts_with('[') && line.ends_with(']')) {
        section = fmt::format("[{}]", trim(line.substr(1, line.size() - 2)));
        section_start = settings.size();
      } else if (in_model && !line.empty() && settings.size() > section_start &&
                 continues(settings.back().value, line)) {
        (settings.back().value += ' ') += line;
      } else if (!line.empty()) {
        const po::option option = parse_line(section, line);
        settings.push_back({option.string_key, without_quotes(option.value.at(0)), place});
      }
    });
  }
  if (settings.empty())
    throw InputError(fmt::format("{} holds no settings. Start from config/demo.ini.", name));
  return settings;
}

std::string stored_configuration(const std::filesystem::path& path) {
  Attributes stored = read_study_attributes(path);
  if (is_batch(stored))
    throw InputError(fmt::format("{} holds a batch of files, and no simulation. Choose another directory.",
                                 path.string()));
  return hdf5::to_text(stored["configuration"]);
}

Study stored_study(const std::filesystem::path& path) {
  if (is_batch(read_study_attributes(path))) return stored_batch(path);
  return make_study({parse_study_text(stored_configuration(path), path.string()), {}, true});
}

}  // namespace monorun
