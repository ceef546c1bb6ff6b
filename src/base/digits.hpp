#pragma once

#include <string>

namespace monorun {

// A value and its error, both down to the error's second digit, and with a power of ten in common where they
// would be long. Without an error, the value has four digits and the error is empty.
struct RoundedValue {
  RoundedValue(double exact, double its_error);

  std::string value, error;
  int power = 0;

  // As in "1.250 +- 0.031" and "1.25e-7 +- 0.31e-7".
  [[nodiscard]] std::string plain(std::string_view sign = "+-") const;
  [[nodiscard]] std::string plain_value() const { return value + plain_power(); }
  [[nodiscard]] std::string plain_error() const { return error + plain_power(); }
  [[nodiscard]] std::string latex() const;

 private:
  [[nodiscard]] std::string plain_power() const { return power == 0 ? "" : "e" + std::to_string(power); }
};

}  // namespace monorun
