#include "base/digits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace monorun {
namespace {

// After rounding to so many digits.
int power_of_ten(double value, int digits) {
  const std::string text = fmt::format("{:.{}e}", value, digits - 1);
  return static_cast<int>(to_number(text.substr(text.find('e') + 1)).value_or(0));
}

}  // namespace

RoundedValue::RoundedValue(double exact, double its_error) {
  if (!std::isfinite(exact)) return;
  const bool has_error = its_error > 1e-12 * std::abs(exact) && std::isfinite(its_error);
  const int last = has_error ? power_of_ten(its_error, 2) - 1 : power_of_ten(exact, 4) - 3;
  const int first = std::max(exact == 0 && has_error ? last : power_of_ten(exact, 4), last + 1);
  if (first < -3 || first > 5 || last > 1) power = first;
  const auto spell = [&](double number) {
    const double rounded = std::round(number / std::pow(10, last)) * std::pow(10, last - power);
    return fmt::format("{:.{}f}", rounded + 0.0, std::max(0, power - last));  // -0 is 0
  };
  value = spell(exact);
  if (has_error) error = spell(its_error);
}

std::string RoundedValue::plain(std::string_view sign) const {
  return error.empty() ? plain_value() : fmt::format("{} {} {}", plain_value(), sign, plain_error());
}

std::string RoundedValue::latex() const {
  const std::string both = error.empty() ? value : fmt::format(R"({} \pm {})", value, error);
  return power == 0 ? both
                    : fmt::format(R"({} \times 10^{{{}}})", error.empty() ? both : "(" + both + ")", power);
}

}  // namespace monorun
