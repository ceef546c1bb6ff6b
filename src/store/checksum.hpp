#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "base/numbers.hpp"
#include "task/fields.hpp"

namespace monorun {

// Finds accidents, not forgery. Each step is a bijection of its chain, so a change to one value always shows.
// Eight chains run at the speed of memory, and the result does not depend on how the values are split.
class Checksum {
 public:
  void add(std::span<const double> values) {
    auto chains = chains_;
    std::size_t n = 0;
    for (; n < values.size() && (count_ + n) % 8 != 0; ++n) absorb(chains[(count_ + n) % 8], values[n]);
    for (; n + 8 <= values.size(); n += 8) {
#pragma GCC unroll 8
      for (std::size_t chain = 0; chain < 8; ++chain) absorb(chains[chain], values[n + chain]);
    }
    for (; n < values.size(); ++n) absorb(chains[(count_ + n) % 8], values[n]);
    chains_ = chains;
    count_ += values.size();
  }

  void add(const Results& results, std::size_t row, Point point) {
    // A row keeps the checksum that it was made with.
    const std::size_t fields = results.fields_in(row).size();
    for (std::size_t field = 0; field < fields; ++field) add(results.without_padding(field, row, point));
  }

  [[nodiscard]] std::uint64_t value() const {
    std::uint64_t sum = count_;
    for (const std::uint64_t chain : chains_) sum = mix_bits(sum + chain);
    return sum;
  }

 private:
  static void absorb(std::uint64_t& chain, double value) {
    chain = std::rotl((chain ^ std::bit_cast<std::uint64_t>(value)) * 0x9e3779b97f4a7c15U, 29);
  }

  std::array<std::uint64_t, 8> chains_{1, 2, 3, 4, 5, 6, 7, 8};
  std::uint64_t count_ = 0;
};

// A checksum of what the tables take from a row, and of its place. The sum over rows has no order, so the
// ranks can add up what they wrote, and then what they gather.
inline std::uint64_t digest_of(const Results& results, std::size_t row, std::size_t path) {
  Checksum checksum;
  const Fields fields = results.fields_in(row);
  for (std::size_t field = 0; field < fields.size(); ++field) {
    if (!fields[field].is_array()) checksum.add(results.at(field, row));
  }
  return mix_bits(checksum.value() + path);
}

}  // namespace monorun
