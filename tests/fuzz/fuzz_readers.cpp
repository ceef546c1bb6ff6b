// Any bytes must give a result or an InputError. The first byte picks the reader and its options.
#include <cstdint>

#include "base/errors.hpp"
#include "cli/study_text.hpp"
#include "fiber/calibration.hpp"
#include "input/series.hpp"

namespace monorun {
namespace {

void read_as_series(Table& table, unsigned choice) {
  SeriesRequest request;
  if ((choice & 1U) != 0) request.column = "2";
  if ((choice & 2U) != 0) request.dt = 1;
  if ((choice & 4U) != 0) request.period = 1;
  const Series series = read_series(table, request);
  estimate_series(series.values, series.dt, {default_k_max(series.values.size())});
}

void read_as_fiber(Table& table, unsigned choice) {
  Points points = read_points(table, std::nullopt);
  const Frame frame = (choice & 1U) != 0 ? Frame::belt : Frame::nozzle;
  EvenFiber fiber = space_evenly(points.x, points.y, frame, (choice & 2U) != 0 ? 1 : 0.1, std::nullopt);
  calibrate(fiber, 0.1, std::nullopt, {default_k_max(fiber.xi1.size() - 1)});
}

void read(unsigned choice, const std::string& content) {
  auto bytes = bytes_in_memory("input", content);
  if (choice % 4 == 0) {
    make_study(parse_study_text(read_study_text(std::move(bytes)), "input"), {});
    return;
  }
  const auto table = open_table(std::move(bytes), std::nullopt);
  (choice % 4 == 1 ? read_as_fiber : read_as_series)(*table, choice / 4);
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
