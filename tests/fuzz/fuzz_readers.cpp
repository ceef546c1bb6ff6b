// Any bytes must give a result or an InputError. The first byte picks the reader and its options.
#include <unistd.h>

#include <cstdint>
#include <fstream>

#include "analysis/answer.hpp"
#include "analysis/json.hpp"
#include "analysis/tracks.hpp"
#include "base/errors.hpp"
#include "batch/path_pattern.hpp"
#include "cli/study_text.hpp"
#include "design/point_table.hpp"
#include "fiber/calibration.hpp"
#include "hdf5/handle.hpp"
#include "hdf5_input/any_file.hpp"
#include "input/bytes/encoding.hpp"
#include "input/tracks/points.hpp"
#include "slices/expression.hpp"

namespace monorun {
namespace {

void read_as_tracks(Source source, unsigned choice) {
  Request request;
  if ((choice & 1U) != 0) request.column = "2";
  if ((choice & 2U) != 0) request.dt = 1;
  if ((choice & 4U) != 0) request.period = 1;
  if ((choice & 8U) != 0 && !request.column) request.columns = "1,2";
  if ((choice & 16U) != 0) request.turns_back = TurnBack::track;
  const Recording recording = read_recording(std::move(source), request);
  const Pool& pool = recording.pool;
  // An estimate takes far longer than reading, so only some inputs go on to one.
  for_each_batch(pool, [](const PoolBatch&) {});
  if (recording.read.samples % 8 != 5) return;
  const std::size_t k_max = std::min<std::size_t>(default_k_max(pool), 20);
  const PoolEstimate found = estimate_pool(pool, recording.dt, {k_max}, {(choice & 32U) != 0});
  CommandResults reported;
  add_tracks(recording, found, reported);
  add_drawings(recording, found, reported);
}

void read_as_fiber(Source source, unsigned choice) {
  FiberPoints points = read_points(std::move(source), {});
  std::vector<Trace> traces;
  for (Values& fiber : points.fibers) traces.push_back({std::move(fiber[0]), std::move(fiber[1])});
  calibrate(std::move(traces),
            {(choice & 1U) != 0 ? Frame::nozzle : Frame::belt, (choice & 2U) != 0 ? 1 : 0.1},
            [](std::size_t places, std::size_t /*samples*/) { return Analysis{default_k_max(places)}; });
}

// HDF5 reads only files.
Source open_as_file(const std::string& content) {
  static const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("monorun-fuzz-" + std::to_string(getpid()));
  hdf5::start_library();
  std::ofstream(path, std::ios::binary) << content;
  const std::unique_ptr<const char, int (*)(const char*)> removal(path.c_str(), unlink);
  static const SourceOptions options;
  return open_source(path, options);
}

// Lines of flag=value, a NUL, and the file.
void answer_with_options(Answer (*answer_of)(const Options&, const Inputs&), std::string_view content) {
  const std::size_t end = std::min(content.find('\0'), content.size());
  Options asked{{"input"}, {}};
  for (const std::string_view line : split(content.substr(0, end), '\n'))
    asked.flags[std::string(line.substr(0, line.find('=')))] = line.substr(line.find('=') + 1);
  for (const char* names_a_file : {"per-track", "write-study", "topology"}) asked.flags.erase(names_a_file);
  const std::string file(content.substr(std::min(end + 1, content.size())));
  const Answer answer = answer_of(asked, {.open = [&](std::size_t, const SourceOptions& options) {
                                    return open_source(bytes_in_memory("input", file), options);
                                  }});
  static_cast<void>(to_json(answer.reported, Audience::command_line) + answer.text.for_terminal() +
                    answer.study());
}

// What users type beside their files.
void read_typed(unsigned kind, const std::string& content) {
  if (kind < 2) return answer_with_options(kind == 0 ? answer_of_series : answer_of_fibers, content);
  const std::string text = to_utf8(content.substr(0, content.find('\0')));
  if (kind == 2) return static_cast<void>(read_point_table("input", text));
  if (kind == 3)
    return static_cast<void>(
        PathPattern(text.substr(0, 60), PathPattern::Fit::end).match("cells/300K/mon/1.csv"));
  static const Study study = make_study({parse_study_text("[grid]\nA = 1, 2\n", "study"), {}});
  static_cast<void>(Expression{"columns", text}.as_formula(study.task->schema()));
}

void read(unsigned choice, const std::string& content) {
  constexpr unsigned first_typed = 251;
  if (choice >= first_typed) return read_typed(choice - first_typed, content);
  auto bytes = bytes_in_memory("input", content);
  if (choice % 4 == 0) {
    const Study study = make_study({parse_study_text(read_study_text(std::move(bytes)), "input"), {}});
    // A pilot compiles the programs of an ensemble, and runs them for a moment.
    if (study.kind->rows == "ensembles")
      static_cast<void>(study.task->plan(study.design->points[0], [] { return false; }));
    return;
  }
  (choice % 4 == 1 ? read_as_fiber : read_as_tracks)(
      content.starts_with("\x89HDF") ? open_as_file(content) : open_source(std::move(bytes), {}), choice / 4);
}

}  // namespace
}  // namespace monorun

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) monorun::read(data[0], {data + 1, data + size});
  } catch (const monorun::InputError&) {  // a refusal is a right answer
  }
  return 0;
}
