#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "input/bytes/bytes.hpp"

namespace monorun {

// Takes off a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Throws InputError for a file that is
// no text.
std::unique_ptr<Bytes> as_text(std::unique_ptr<Bytes> bytes);

// The text itself if it is UTF-8, and else read as Windows-1252.
std::string to_utf8(std::string_view text);

// to_utf8, with the blanks, minus signs and quotes of word processors made plain.
std::string plain_punctuation(std::string_view text);

}  // namespace monorun
