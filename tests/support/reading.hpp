#pragma once

#include <fmt/format.h>

#include "input/formats.hpp"
#include "input/tracks/recording.hpp"
#include "support/testing.hpp"

namespace monorun::testing {

inline Source source_of(const std::string& content) {
  return open_source(bytes_in_memory("data", content), {});
}

inline Recording recording_of(const std::string& content, const Request& request = {}) {
  return read_recording(source_of(content), request);
}

inline Values values_of(const Pool& pool) {
  Values values(pool.coordinates);
  pool.load(0, pool.pieces.size(), values);
  return values;
}

inline Request with_dt(double dt, const std::optional<std::string>& column = std::nullopt) {
  Request request;
  request.dt = dt;
  request.column = column;
  return request;
}

}  // namespace monorun::testing
