#pragma once

#include <string>

// Users' text, as text in a document.
namespace monorun {

std::string escape_markdown(std::string_view text);
std::string escape_latex(std::string_view text);

}  // namespace monorun
