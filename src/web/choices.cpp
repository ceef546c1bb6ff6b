#include "web/choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "task/task.hpp"

namespace monorun {
namespace {

// As a person would choose it: with one digit.
double round_size(double size) { return to_number(fmt::format("{:.0e}", size)).value(); }

}  // namespace

void WebChoices::fill_in_defaults(double sigma1, double sigma2) {
  if (!cell) cell = round_size(std::min(sigma1, sigma2));
  if (!length) length = to_number(fmt::format("{:.12g}", 100 * *cell));
  if (spacing.empty()) spacing = {round_size(sigma2) / 2};
}

std::string WebChoices::main_lines() const {
  return fmt::format("[web]\nnozzles = {}\n{}length = {}\ncell = {}\ntiter = {}\n", nozzles,
                     list_line("spacing", spacing), *length, *cell, titer);
}

std::string web_lines_for(double sigma1, double sigma2) {
  WebChoices choices;
  choices.fill_in_defaults(sigma1, sigma2);
  return choices.main_lines();
}

}  // namespace monorun
