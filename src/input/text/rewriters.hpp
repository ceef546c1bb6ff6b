#pragma once

#include "input/bytes/bytes.hpp"

namespace monorun {

// Makes a plain table of a text whose rows hold vectors in brackets, or of a LabVIEW measurement file. Any
// other text stays as it is.
std::unique_ptr<Bytes> as_plain_table(std::unique_ptr<Bytes> text);

}  // namespace monorun
