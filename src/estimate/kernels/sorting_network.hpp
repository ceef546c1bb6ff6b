#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace monorun {

// A pass takes up to 16 rows of 16 items.
inline constexpr std::size_t fewest_network_items = 129;
// More would leave the nearest cache, and too few bits for a key.
inline constexpr std::size_t most_network_items = 8192;

// Whether the processor's vectors are wide enough for a network to beat a radix sort of so many items.
bool suits_network(std::size_t items);

// Gives the items from the lowest up. An item has its place in as few of the lowest bits as all places need,
// and its key above them. `room` is working memory.
void sort_by_network(std::span<const std::uint32_t> keys, std::vector<std::uint32_t>& room,
                     std::vector<std::uint32_t>& items);

}  // namespace monorun
