// The library behind the Python module, which calls it through ctypes: so it needs no Python to build, serves
// every version of it, and runs without the GIL. scripts/monorun/native.py mirrors the two structs.
#include <cstdlib>
#include <cstring>
#include <nlohmann/json.hpp>

#include "analysis/answer.hpp"
#include "analysis/json.hpp"
#include "analysis/stored_form.hpp"
#include "analysis/surrogate.hpp"
#include "input/bytes/in_memory.hpp"
#include "input/formats.hpp"
#include "input/molecular/frame_stream.hpp"
#include "input/molecular/python_reader.hpp"
#include "python/given_columns.hpp"

extern "C" {

// A file by its name; an array as the two parts of a .npy file; or columns, with a description in JSON. A
// trajectory has both an array and a description, or else a stream of frames.
struct MonorunInput {
  const char* name;
  const char* header;
  std::size_t header_size;
  const char* data;
  std::size_t data_size;
  const char* description;
  const void* const* columns;
  std::size_t (*read_stream)(char* buffer, std::size_t size);
};

struct MonorunFlag {
  const char *name, *value;
};
}

namespace monorun {
namespace {

constexpr std::size_t most_drawn_points = 50000;

std::vector<double> thinned(const std::vector<double>& values) {
  std::vector<double> kept;
  for (std::size_t n = 0; n < values.size(); n += divide_up(values.size(), most_drawn_points))
    kept.push_back(values[n]);
  return kept;
}

class CallerBytes : public Bytes {
 public:
  explicit CallerBytes(const MonorunInput& input) : Bytes(input.name), input_(input) {}

 private:
  std::size_t read_some(std::span<char> buffer) override {
    return input_.read_stream(buffer.data(), buffer.size());
  }

  const MonorunInput& input_;
};

bool is_file(const MonorunInput& input) {
  return input.header == nullptr && input.description == nullptr && input.read_stream == nullptr;
}

Source open_input(const MonorunInput& input, const SourceOptions& options, const PythonModule& module) {
  if (input.read_stream != nullptr) return {nullptr, open_frame_stream(std::make_unique<CallerBytes>(input))};
  if (is_file(input)) {
    if (auto trajectory = open_molecular(input.name, options, module))
      return {nullptr, std::move(trajectory)};
    return open_source(open_bytes(input.name), options);
  }
  if (input.header == nullptr)
    return {table_of_columns(input.name, input.description, input.columns, options)};
  auto bytes = array_in_memory(input.name, {input.header, input.header_size}, {input.data, input.data_size});
  if (input.description == nullptr) return open_source(std::move(bytes), options);
  Source array = open_source(std::move(bytes), {options.dataset, options.decimal, false});
  if (!array.trajectory) throw std::logic_error("an array with a description must be a trajectory");
  return {nullptr, with_description(std::move(array.trajectory), input.description, input.columns)};
}

// What a report needs beyond the results. As text, which Python parses only for a report.
std::string rest_of_file(const CommandResults& reported) {
  nlohmann::json rest{{"lists", nlohmann::json::object()}};
  for (const auto& [name, fact] : stored_attributes(reported))
    rest["attributes"][name] = std::visit([](const auto& held) { return nlohmann::json(held); }, fact);
  rest["attributes"]["kind"] = reported.kind;
  rest["attributes"]["version"] = MONORUN_VERSION;
  rest["attributes"]["xi_step"] = divide_up(reported.xi1.size(), most_drawn_points);
  for (const Listed& list : stored_lists(reported)) rest["lists"][list.name] = list.values;
  for (const Field& field : reported.all_fields()) {
    if (!does_not_apply(field.name, reported.result.estimate))
      rest["descriptions"][field.name] = field.description;
  }
  for (const Quantity& quantity : reported.quantities)
    rest["descriptions"][quantity.name] = quantity.description;
  return rest.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

nlohmann::json reply_to(const std::string& command, std::span<const MonorunInput> given,
                        std::span<const MonorunFlag> flags) {
  Options options;
  for (const MonorunInput& input : given) options.operands.emplace_back(input.name);
  for (const auto& [name, value] : flags) options.flags[name] = value;
  const PythonModule module{{options.flags["python"]}, options.flags["module-folder"]};
  Inputs inputs{[&](std::size_t i, const SourceOptions& how) { return open_input(given[i], how, module); },
                is_file(given[0]), true};

  const Answer answer = (command == "calibrate" ? answer_of_fibers : answer_of_series)(options, inputs);
  if (const auto study = options.text("write-study"))
    naming(Message("<write-study>"), [&] { write_own_study(*study, command, answer.study()); });
  Printout text = answer.text;
  for (const Finding& finding : answer.warnings) text.add("warning", finding.text);
  return {{"results", to_json(answer.reported, Audience::python)},
          {"rows", text.rows(Audience::python)},
          {"notebook_rows", text.rows(Audience::notebook)},
          {"rest_of_file", rest_of_file(answer.reported)},
          {"tracks", answer.tracks},
          {"xi", {thinned(answer.reported.xi1), thinned(answer.reported.xi2)}}};
}

}  // namespace
}  // namespace monorun

// Returns JSON, for monorun_free, or null for want of memory. There is an input at least.
extern "C" [[gnu::visibility("default")]] char* monorun_answer(const char* command,
                                                               const MonorunInput* inputs,
                                                               std::size_t input_count,
                                                               const MonorunFlag* flags,
                                                               std::size_t flag_count) try {
  nlohmann::json reply;
  try {
    reply = monorun::reply_to(command, {inputs, input_count}, {flags, flag_count});
  } catch (const monorun::InputError& error) {
    reply = {{"bad_input", error.message().text(monorun::Audience::python)}};
  } catch (const std::bad_alloc&) {
    return nullptr;
  } catch (const std::exception& error) {
    reply = {{"failure", error.what()}};
  }
  return strdup(reply.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace).c_str());
} catch (const std::exception&) {
  return nullptr;
}

extern "C" [[gnu::visibility("default")]] void monorun_free(char* reply) { std::free(reply); }
