#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Points in the unit cube, as a column for each of its dimensions. Each dimension has a seed of its own.
namespace monorun {

using UnitColumns = std::vector<std::vector<double>>;

// Sobol's sequence with Owen's scrambling. More points leave the first ones as they are.
UnitColumns sobol_points(std::span<const std::uint64_t> seeds, std::size_t count);

// Each column has one value in each of `count` equal intervals.
UnitColumns latin_hypercube(std::span<const std::uint64_t> seeds, std::size_t count);

}  // namespace monorun
