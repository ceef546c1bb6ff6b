#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "random/stream.hpp"

namespace monorun {

inline constexpr std::size_t normals_per_block = 4;
inline constexpr std::size_t max_lanes = 16;

// The smallest uniform is 2^-32, so no normal exceeds sqrt(64 ln 2) in size.
inline constexpr double largest_normal = 6.661;

// The normals of one stream in order, with blocks across the vector lanes. `out` holds a multiple of 32.
void draw_along(const Stream& stream, std::int64_t first_block, std::span<float> out);

// The same normals with streams across the lanes: out[i * max_lanes + s] is normal i of stream s.
// `out` holds whole blocks. Lanes past the last stream get unspecified normals, or are left alone.
void draw_across(std::span<const Stream> streams, std::int64_t first_block, std::span<float> out);
// The same, with each stream at a block of its own. There are 8 or 16 streams.
void draw_apart(std::span<const Stream> streams, std::span<const std::uint64_t> first_blocks,
                std::span<float> out);

}  // namespace monorun
