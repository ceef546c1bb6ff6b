#pragma once

#include <string>
#include <utility>
#include <vector>

#include "base/wording.hpp"

namespace monorun {

// The answer as a person reads it: labelled rows, with blank lines and drawings between them.
class Printout {
 public:
  // A row without a label goes on with the one before.
  void add(std::string label, Message text) { parts_.push_back({std::move(label), std::move(text), {}}); }
  // Whole lines, which only a terminal shows.
  void draw(std::string lines) { parts_.push_back({{}, {}, std::move(lines)}); }

  [[nodiscard]] std::string for_terminal() const;
  // Each label with its text, which is wrapped to the terminal's usual width.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> rows(Audience audience) const;

 private:
  struct Part {
    std::string label;
    Message text;
    std::string drawing;
  };

  std::vector<Part> parts_;
};

// A label and its text, wrapped to the terminal's usual width.
std::string labelled(std::string_view label, std::string_view text);

}  // namespace monorun
