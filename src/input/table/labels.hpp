#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace monorun {

// A column of names, such as those of tracks, as a number for each row.
class Labels {
 public:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  void append(std::string_view name);
  void append(long double number);
  // Numbers the names in rising order, by value if all are numbers. Empty cells, NaN and -1 become `none`.
  void finish();

  std::vector<std::uint32_t> of_row;
  std::vector<std::string> names;

 private:
  std::unordered_map<std::string, std::uint32_t> known_;
  long double latest_number_ = 0;
};

}  // namespace monorun
