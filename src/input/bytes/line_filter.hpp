#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "input/bytes/bytes.hpp"

namespace monorun {

// The whole lines among the first bytes of a text, without consuming them.
std::vector<std::string> peek_lines(Bytes& text, std::size_t bytes);

// The text with each line rewritten. Lines keep their numbers.
std::unique_ptr<Bytes> with_lines_rewritten(std::unique_ptr<Bytes> text, std::size_t longest_line,
                                            std::function<std::string(std::string_view)> rewrite);

}  // namespace monorun
