#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "input/bytes/bytes.hpp"

namespace monorun {

inline constexpr std::uint64_t most_zip_bytes = std::uint64_t{4} << 30U;  // as it is held in memory

struct ZipMember {
  std::string name;
  std::function<std::unique_ptr<Bytes>()> open;  // its bytes bear the archive's name
};

// The name of the first member, if these are the first bytes of a zip archive.
std::string_view first_zip_member(std::string_view start);

// Throws InputError, as does a damaged member when it is read to its end.
std::vector<ZipMember> read_zip(Bytes& bytes);

}  // namespace monorun
