#pragma once

#include "input/bytes/text_reader.hpp"
#include "input/text/header.hpp"

namespace monorun {

// The first lines of a text table, and how they are best read. `dialect` points into `lines`.
struct TextStart {
  // Throws InputError if there is no table, or if it reads in two ways that `decimal` does not decide.
  TextStart(TextReader& reader, std::optional<Decimal> decimal);
  TextStart(const TextStart&) = delete;
  TextStart& operator=(const TextStart&) = delete;
  ~TextStart() = default;

  std::vector<std::string> lines;
  Dialect dialect;
  Header header;
};

}  // namespace monorun
