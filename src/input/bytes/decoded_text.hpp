#pragma once

#include <memory>

#include "input/bytes/bytes.hpp"

namespace monorun {

// The file as valid UTF-8 without a byte-order mark, so that no reader meets another encoding. Throws
// InputError for a file that is no text.
std::unique_ptr<Bytes> as_text(std::unique_ptr<Bytes> bytes);

}  // namespace monorun
