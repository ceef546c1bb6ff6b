#include "task/points.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

#include "base/numbers.hpp"

namespace monorun {
namespace {

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

std::size_t hash_of(Point point) {
  std::uint64_t hash = 0;
  for (const double value : point) hash = mix_bits(hash + bits_of(value));
  return hash;
}

}  // namespace

bool same_values(Point a, Point b) { return std::ranges::equal(a, b, {}, bits_of, bits_of); }

std::vector<std::optional<std::uint32_t>> places_among(const Points& points, const Points& others) {
  std::unordered_map<Point, std::uint32_t, std::size_t (*)(Point), bool (*)(Point, Point)> places(
      others.size(), hash_of, same_values);
  for (std::uint32_t i = 0; i < others.size(); ++i) places.emplace(others[i], i);
  std::vector<std::optional<std::uint32_t>> result(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (const auto found = places.find(points[i]); found != places.end()) result[i] = found->second;
  }
  return result;
}

}  // namespace monorun
